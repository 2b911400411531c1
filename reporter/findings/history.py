"""Findings on earlier reports."""

from collections.abc import Iterator

from reporter.results import Results
from reporter.results.record import Finding


def restatements(results: Results) -> Iterator[Finding]:
    """As grave as a breach, if it brings to light one that was not reported."""
    for one in results.history:
        if one.restated and one.restated.found_on == results.as_of:
            is_new_breach = one.restated.in_breach and one.as_of < results.as_of
            yield Finding(
                code="restated",
                severity="breach" if is_new_breach else "warning",
                details={"date": str(one.as_of)},
            )
