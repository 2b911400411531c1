"""What a report hands on to later ones. Results of any release have these figures."""

from collections.abc import Iterable

from reporter.results.document import Results
from reporter.results.history import KeyFigures


def key_figures(results: Results) -> KeyFigures:
    capital, book = results.capital, results.book
    risk = results.risk() if book else None
    test = results.worst_backtest
    shocks = results.repricing.economic_value if results.repricing else None
    ratios = (one.ratio_after for one in results.stress if one.kind != "reverse")
    severities = [finding.severity for finding in results.findings]
    return KeyFigures(
        as_of=results.as_of,
        approach=capital.approach,
        total_capital=capital.total_capital,
        charge=capital.charge,
        ratio_after=capital.ratio_after,
        minimum=capital.minimum,
        method=results.selected_method,
        confidence=results.parameters.confidence[0],
        horizon=results.parameters.horizon[0],
        var=risk and risk.var,
        es=risk and risk.es,
        fx_open=book and book.fx_open.value,
        peak_use=max(_known(one.peak_use for one in results.limits), default=None),
        exceptions=test and test.exceptions,
        zone=test and test.zone,
        stress_ratio=min(_known(ratios), default=None),
        outlier_share=max(_known(one.share_of_tier1 for one in shocks or ()), default=None),
        in_breach=capital.compliant is False or any(one.breached for one in results.limits),
        breaches=severities.count("breach"),
        warnings=severities.count("warning"),
        fingerprint=results.evidence and results.evidence.fingerprint,
    )


def _known(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None]
