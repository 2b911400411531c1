"""Findings on the banking book."""

from collections.abc import Iterator

from reporter.results import Results
from reporter.results.record import Finding


def gap_var(results: Results) -> Iterator[Finding]:
    if not (book := results.banking_book):
        return
    if book.rate is None:
        yield Finding(code="no_loan_rate", severity="warning")
    for test in results.diagnostics:
        if (test.series, test.basis, test.test) == (
            book.rate,
            "returns",
            "jarque_bera",
        ) and test.rejected:
            yield Finding(code="rate_not_normal", severity="warning", subject=test.series)
    if any(rate.series == book.rate and not rate.deviation for rate in results.rates):
        yield Finding(code="rate_constant", severity="warning", subject=str(book.rate))


def outlier(results: Results) -> Iterator[Finding]:
    if repricing := results.repricing:
        if repricing.outlier:
            yield Finding(code="outlier", severity="breach")
        elif repricing.basis == "depends":
            yield Finding(code="outlier_depends", severity="warning")
        elif repricing.outlier is None:
            yield Finding(code="no_outlier_test", severity="warning")


def price_falls(results: Results) -> Iterator[Finding]:
    if results.price_falls:
        yield Finding(code="price_fall", severity="warning")
