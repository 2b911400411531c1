"""Findings on what VaR cannot see."""

from collections.abc import Iterator

from reporter.results import Results
from reporter.results.record import Finding
from reporter.results.stress import RISK_CLASSES, risk_class_of

# The size of the manat's first break in 2015, in round figures.
_HEADLINE_SHOCK = 0.3
_SEEN_DEVALUATION = 1.0  # the dollar doubled against the manat in that year
_LARGE_UNREALISED = 0.15  # of Tier 1, as in the outlier test


def managed_rates(results: Results) -> Iterator[Finding]:
    """Each with the break that goes against the bank, the costliest first."""
    breaks = [
        one
        for one in results.stress
        if one.kind == "peg_break" and one.currency and abs(one.shock or 0) == _HEADLINE_SHOCK
    ]
    # Only an open position has a VaR to be misled by.
    held = {factor.name for factor in results.market.factors} if results.market else set()
    seen = set[str | None]()
    for one in sorted(breaks, key=lambda one: one.loss or 0, reverse=True):
        if one.currency in held - seen:
            seen.add(one.currency)
            details = {"shock": one.shock or 0.0, "loss": one.loss or 0.0}
            yield Finding(
                code="managed_rate", severity="warning", subject=str(one.currency), details=details
            )


def below_minimum(results: Results) -> Iterator[Finding]:
    """A bank that is below its minimum already has a finding of its own."""
    failed = [one for one in results.stress if one.kind != "reverse" and one.fails]
    if failed and results.capital.compliant is not False:
        # The mildest one says how little it takes.
        mildest = min(failed, key=lambda one: (not one.below_minimum, -(one.ratio_after or 0)))
        details = {"count": len(failed), "scenario": mildest.id}
        yield Finding(code="stress_fails", severity="warning", details=details)


def devaluation(results: Results) -> Iterator[Finding]:
    if not (credit := results.devaluation) or not credit.sizes:
        return
    reverse = next(one for one in results.stress if one.id == "reverse_devaluation")
    sizes = [size for size in (reverse.shock, reverse.tier1_shock, reverse.cet1_shock) if size]
    is_whole = results.capital.compliant is not False and "priced_elsewhere" not in reverse.left_out
    if is_whole and sizes and min(sizes) <= _SEEN_DEVALUATION:
        yield Finding(code="devaluation_fails", severity="warning", details={"shock": min(sizes)})
    if credit.basis == "not_tested":
        yield Finding(code="no_foreign_credit", severity="warning")
    elif credit.basis == "estimated":
        yield Finding(code="foreign_credit_estimated", severity="info")


def unrealised_loss(results: Results) -> Iterator[Finding]:
    tests = [one for one in results.stress if one.kind != "reverse" and one.unrealised_loss]
    base = results.capital.tier1 or results.capital.total_capital
    if tests and base is not None:
        worst = max(tests, key=lambda one: one.unrealised_loss or 0)
        if (worst.unrealised_loss or 0) + results.below_par > _LARGE_UNREALISED * max(base, 0):
            details = {"scenario": worst.id}
            yield Finding(code="unrealised_loss", severity="warning", details=details)


def short_history(results: Results) -> Iterator[Finding]:
    """A class is replayed only whole, so a small position can hide a large one's crises."""
    factors = results.market.factors if results.market else []
    for name in RISK_CLASSES:
        if held := [
            one for one in factors if one.type != "volatility" and risk_class_of(one.type) == name
        ]:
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
        if one.own and not (any(one.by_class.values()) or one.unrealised_loss or one.fx_move):
            yield Finding(code="scenario_moves_nothing", severity="warning", subject=str(one.name))
