"""The verdicts of release 0.1.0 that were not true of the whole bank."""

from collections.abc import Callable

from reporter.evidence.correction import EVERYTHING, Correction
from reporter.results import Results

_RATIOS = ("ratio_after", "below_minimum", "tier1_ratio_after", "tier1_below_minimum", "reasons")
_UNDER_STRESS = (
    *(f"{rows}.{key}" for rows in ("stress", "shock.banks") for key in _RATIOS),
    *("stress[reverse]", "episodes_not_covered"),
)
# All that a change in the charge moves.
_CHARGE = (
    *("capital", "pillar3.mr1", "stress.charge_after", "change.charge", "change.ratio"),
    *("banks.charge", "banks.ratio_after", "banks.compliant", "shock.banks.ratio_before"),
    *_UNDER_STRESS,
)
_ON_CAPITAL = (
    *("capital_below_minimum", "tier1_below_minimum", "other_approach_below_minimum"),
    *("inside_buffer", "stress_fails", "unconfirmed_rule"),
)
_NEW_COLUMNS = {"cet1", "rwa_fx", "capital_fx", "unhedged_fx_loans", "asset_rate", "liability_rate"}
_ON_LIMITS = ("limit_breached", "limit_near", "unconfirmed_rule")


def _corrected(
    wrong: str,
    when: str,
    applies: Callable[[Results], object],
    keys: tuple[str, ...],
    findings: tuple[str, ...] = (),
    refusals: tuple[str, ...] = (),
) -> Correction:
    return Correction(
        "0.2.0", wrong, when, lambda results: bool(applies(results)), keys, findings, refusals
    )


def _has_finding(results: Results, *codes: str) -> bool:
    return any(finding.code in codes for finding in results.findings)


def _is_doubted(results: Results, *doubts: str) -> bool:
    model = results.capital.internal_model
    return model is not None and not set(model.indicative_because).isdisjoint(doubts)


def _has_worse_day(results: Results) -> bool:
    model = results.capital.internal_model
    period = model.stress_period if model else None
    return period is not None and not period.start <= period.worst_day <= period.end


OF_VERDICTS = [
    _corrected(
        "A devaluation left the risk-weighted assets as they were, and so could be called safe.",
        "a bank with capital figures, under a scenario that moves currencies",
        lambda r: r.devaluation and (r.devaluation.sizes or r.devaluation.rwa_fx is None),
        _UNDER_STRESS,
        ("stress_fails", "scenario_moves_nothing", "scenario_not_covered"),
    ),
    _corrected(
        "Positions outside the trading book were in no stress test.",
        "a bank that has some",
        lambda r: r.outside,
        ("stress", "shock", "episodes_not_covered"),
        ("stress_fails", "managed_rate", "scenario_moves_nothing", "scenario_not_covered"),
    ),
    _corrected(
        "Economic value left out interest, and the bonds outside the trading book.",
        "a banking book with buckets",
        lambda r: r.repricing,
        (
            *("repricing.economic_value", "repricing.income", "repricing.outlier"),
            *("shock.income_loss", "shock.banks.income_loss"),
        ),
        ("outlier", "no_outlier_test", "unconfirmed_rule"),
    ),
    _corrected(
        "An excess on a day whose positions were not known counted as a breach.",
        "a limit with an estimated breach",
        lambda r: any(limit.estimated_breaches for limit in r.limits),
        ("limits.breached", "limits.breached_today", "limits.breaches"),
        _ON_LIMITS,
    ),
    _corrected(
        "Limits went untested where capital was at or below zero.",
        "a month with such a day",
        lambda r: any(day.value is None for limit in r.limits for day in limit.breaches),
        ("limits",),
        _ON_LIMITS,
    ),
    _corrected(
        "A verdict was given where the inputs leave it open.",
        "a foreign security with no row for its currency, or a loss after the capital's date",
        lambda r: r.other_readings or r.capital.loss_since,
        (
            *("capital.compliant", "limits.breached", "limits.breached_today", "banks.compliant"),
            *("stress.below_minimum", "stress.tier1_below_minimum", "shock.banks"),
        ),
        (*_ON_CAPITAL, *_ON_LIMITS),
    ),
    _corrected(
        "An internal model on few snapshots, or a short or calm history, was not indicative.",
        "such a model",
        lambda r: _is_doubted(r, "sparse_snapshots", "short_history", "no_episode"),
        ("capital.internal_model.indicative", "capital.internal_model.indicative_because"),
        ("indicative_charge",),
    ),
    _corrected(
        "Stressed VaR was held against the worst day of its own period only.",
        "a history whose worst day is outside that period",
        _has_worse_day,
        tuple(f"capital.internal_model.stress_period.worst_day{end}" for end in ("", "_loss")),
        ("worst_day_above_stressed_var",),
    ),
    _corrected(
        "A reported VaR with fewer exceptions cleared the multiplier of the model that is charged.",
        "a bank that gives its own VaR",
        lambda r: r.backtest("reported", 0.99) or r.backtest("reported", 0.99, "actual"),
        (*_CHARGE, "pillar3.mr4"),
        (*_ON_CAPITAL, "raised_multiplier"),
    ),
    _corrected(
        "The buffer was tested on total capital alone.",
        "a rulebook with a buffer",
        lambda r: r.capital.buffer,
        (),
        ("inside_buffer",),
    ),
    _corrected(
        "A qualifying bond below BBB−, or a foreign government's, could bear too low a charge.",
        "a bank with such a bond",
        lambda r: _has_finding(r, "qualifying_below_grade", "government_not_own"),
        _CHARGE,
        _ON_CAPITAL,
    ),
    _corrected(
        "Any government's bond in the reporting currency was called the government's own paper.",
        "a bank with such a bond",
        lambda r: any(one.bond and one.bond.issuer == "government" for one in r.positions),
        (),
        ("own_government_charged",),
    ),
    _corrected(
        "A bond's own value scaled its sensitivities, and a fall in it was no market loss.",
        "bonds with a value or a price",
        lambda r: any(note.code == "spread_from_value" for note in r.notes),
        EVERYTHING,
    ),
    _corrected(
        "CET1, amounts in foreign currencies, and the banking book's own rates were not read.",
        "inputs with such columns",
        lambda r: any(_NEW_COLUMNS.intersection(source.columns) for source in r.sources),
        ("notes", "sources", "capital.compliant"),
    ),
    _corrected(
        "Month-end rows among daily ones were taken to be sold on the other days.",
        "an input that is now refused, with how to give it",
        lambda r: False,
        EVERYTHING,
        refusals=("only_at_month_ends",),
    ),
]
