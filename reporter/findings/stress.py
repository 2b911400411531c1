"""Findings on what VaR cannot see."""

from collections.abc import Iterator

from reporter.results import Results
from reporter.results.record import Finding
from reporter.results.stress import RISK_CLASSES, risk_class_of

# The size of the manat's first break in 2015, in round figures.
_HEADLINE_SHOCK = 0.3


def managed_rates(results: Results) -> Iterator[Finding]:
    """Each with the break that goes against the bank, the costliest first."""
    breaks = [
        one
        for one in results.stress
        if one.kind == "peg_break" and one.currency and abs(one.shock or 0) == _HEADLINE_SHOCK
    ]
    seen = set()
    for one in sorted(breaks, key=lambda one: one.loss or 0, reverse=True):
        if one.currency not in seen:
            seen.add(one.currency)
            details = {"shock": one.shock or 0.0, "loss": one.loss or 0.0}
            yield Finding(
                code="managed_rate", severity="warning", subject=str(one.currency), details=details
            )


def below_minimum(results: Results) -> Iterator[Finding]:
    """A bank that is below its minimum already has a finding of its own."""
    failed = [
        one
        for one in results.stress
        if one.kind != "reverse" and (one.below_minimum or one.tier1_below_minimum)
    ]
    if failed and results.capital.compliant:
        # The mildest one says how little it takes.
        mildest = min(failed, key=lambda one: (not one.below_minimum, one.loss or 0))
        details = {"count": len(failed), "scenario": mildest.id}
        yield Finding(code="stress_fails", severity="warning", details=details)


def short_history(results: Results) -> Iterator[Finding]:
    """A class is replayed only whole, so a small position can hide a large one's crises."""
    factors = results.market.factors if results.market else []
    for name in RISK_CLASSES:
        if held := [one for one in factors if risk_class_of(one.type) == name]:
            largest, youngest = held[0], max(held, key=lambda one: one.first_date)
            if (youngest.first_date - largest.first_date).days > 365:
                yield Finding(
                    code="stress_history_short",
                    severity="warning",
                    subject=youngest.name,
                    details={
                        "start": youngest.first_date.isoformat(),
                        "largest": largest.name,
                        "largest_start": largest.first_date.isoformat(),
                    },
                )


def not_replayed(results: Results) -> Iterator[Finding]:
    for episode in results.episodes_not_covered:
        if episode.own:
            yield Finding(code="scenario_not_covered", severity="warning", subject=episode.name)
    for one in results.stress:
        if one.own and not any(one.by_class.values()):
            yield Finding(code="scenario_moves_nothing", severity="warning", subject=str(one.name))
