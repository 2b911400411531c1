"""All findings, the gravest first."""

from collections.abc import Iterable

from reporter.findings import banking, capital, data, frtb, history, limits, model, returns, stress
from reporter.results import Results
from reporter.results.document import InputSummary
from reporter.results.record import Finding, Severity
from reporter.results.sector import BankSummary

# Findings of one severity keep this order.
_CHECKS = (
    capital.adequacy,
    limits.breaches,
    history.restatements,
    banking.outlier,
    banking.price_falls,
    capital.other_readings,
    stress.devaluation,
    stress.below_minimum,
    stress.managed_rates,
    stress.unrealised_loss,
    model.own_backtests,
    model.raised_multiplier,
    model.desks,
    model.shortfall,
    model.validity,
    model.options,
    model.choice_of_model,
    capital.internal_model,
    banking.gap_var,
    model.length_of_backtest,
    stress.short_history,
    stress.not_replayed,
    limits.unconfirmed_rules,
    capital.issuers,
    capital.thresholds,
    frtb.assumptions,
    returns.corep,
    data.from_book,
    data.from_notes,
    data.from_methods,
    data.from_fits,
)
# Those that need no more than the bank's model, and so can be run on an earlier day.
_CORE = (
    capital.adequacy,
    limits.breaches,
    capital.other_readings,
    stress.devaluation,
    stress.unrealised_loss,
    stress.managed_rates,
    stress.below_minimum,
    stress.short_history,
    model.own_backtests,
)
_GRAVITY = ("breach", "warning", "info")


def find(results: Results) -> list[Finding]:
    return _ranked(finding for check in _CHECKS for finding in check(results))


def find_in_core(results: Results) -> list[Finding]:
    return _ranked(finding for check in _CORE for finding in check(results))


def find_in_data(reading: InputSummary) -> list[Finding]:
    return _ranked([*data.from_book(reading), *data.from_notes(reading)])


def find_in_sector(banks: Iterable[BankSummary]) -> list[Finding]:
    """Each kind of breach or warning once, with the banks that have it."""
    names: dict[tuple[str, Severity], dict[str, None]] = {}
    for bank in banks:
        for finding in bank.findings:
            if finding.severity != "info":
                names.setdefault((finding.code, finding.severity), {})[bank.name] = None
    merged = (
        Finding(code=code, severity=severity, details={"banks": list(found)})
        for (code, severity), found in names.items()
    )
    # Capital leads, as in a bank's own report, whichever bank comes first.
    return _ranked(sorted(merged, key=lambda finding: "below_minimum" not in finding.code))


def _ranked(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: _GRAVITY.index(finding.severity))
