"""All findings, the gravest first."""

from collections.abc import Iterable

from reporter.findings import capital, data, model
from reporter.results import Results
from reporter.results.document import Reading
from reporter.results.record import Finding

# Findings of one severity keep this order.
_CHECKS = (
    capital.adequacy,
    capital.managed_rates,
    model.own_backtests,
    model.raised_multiplier,
    model.choice_of_model,
    capital.internal_model,
    model.length_of_backtest,
    data.from_book,
    data.from_notes,
    data.from_methods,
)
_GRAVITY = ("breach", "warning", "info")


def find(results: Results) -> list[Finding]:
    return _ranked(finding for check in _CHECKS for finding in check(results))


def find_in_data(reading: Reading) -> list[Finding]:
    return _ranked([*data.from_book(reading), *data.from_notes(reading)])


def _ranked(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: _GRAVITY.index(finding.severity))
