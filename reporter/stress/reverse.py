"""Reverse stress: the devaluation, and the revaluation, that take capital to its minimum."""

from collections.abc import Callable
from functools import cache

import numpy as np

from reporter.base.optimise import root_between
from reporter.config.scenarios import LARGEST_RISE
from reporter.results.stress import Devaluation, Stress
from reporter.stress.hypothetical import currencies_moved
from reporter.stress.tester import StressTester

# How far the price of all foreign currencies is moved at most.
_REACH = {"reverse_devaluation": LARGEST_RISE, "reverse_revaluation": -0.99}
_PAST_STRIKE = 0.1
_CHARTED = np.linspace(0, 1, 11)


def reverse_stresses(tester: StressTester) -> list[Stress]:
    if not _has_currencies(tester):
        return []
    return [_reverse(tester, id, reach) for id, reach in _REACH.items()]


def devaluation(tester: StressTester, reverse: list[Stress]) -> Devaluation | None:
    """Up to a doubling, or to a trebling if the ratio meets its minimum between the two."""
    if tester.funds.total is None:
        return None
    credit, root = tester.credit, next((test.shock for test in reverse[:1]), None)
    sizes = (_CHARTED * (2 if 1 < (root or 0) < 2 else 1)).round(2).tolist() * bool(reverse)
    tests = (tester.test(currencies_moved(size), id="", kind="reverse") for size in sizes)
    return Devaluation.explained(
        "no_foreign_credit",
        basis=credit.basis,
        rwa_fx=credit.rwa_fx,
        capital_fx=tester.funds.capital_fx,
        unhedged_fx_loans=credit.unhedged_loans,
        **(credit.assumption.model_dump() if credit.unhedged_loans else {}),
        sizes=sizes,
        ratios=[test.ratio_after for test in tests],
    )


def _has_currencies(tester: StressTester) -> bool:
    instruments = (holding.instrument for book in tester.books for holding in book.holdings)
    return tester.credit.may_matter or any(
        held.class_of_risk == "fx" or held.currency != tester.rules.currency for held in instruments
    )


def _reverse(tester: StressTester, id: str, reach: float) -> Stress:
    @cache
    def after(shock: float) -> Stress:
        return tester.test(currencies_moved(shock), id=id, kind="reverse", shock=shock)

    def root(ratio: str, minimum: float | None, within: float) -> float | None:
        if minimum is None or getattr(today, ratio) is None:
            return None
        steps = _steps(tester, within)
        return _first_root(lambda size: getattr(after(size), ratio) - minimum, steps)

    today, rules = after(0.0), tester.rules
    if today.ratio_after is None or today.below_minimum:
        reason = "below_minimum_already" if today.below_minimum else "no_capital"
        return Stress.explained(reason, id=id, kind="reverse")
    shock = root("ratio_after", rules.minimum_ratio, reach)
    within = reach if shock is None else shock
    sooner = {
        "tier1_shock": root("tier1_ratio_after", rules.minimum_tier1_ratio, within),
        "cet1_shock": root("cet1_ratio_after", rules.minimum_cet1_ratio, within),
    }
    if shock is not None:
        return after(shock).model_copy(update=sooner)
    end = after(reach)
    reason = end.reasons.get("below_minimum", "out_of_reach")
    seen = end.model_dump(include={"basis", "left_out"})
    return Stress.explained(reason, id=id, kind="reverse", **sooner, **seen)


def _steps(tester: StressTester, reach: float) -> list[float]:
    """Eight, and each percent to beyond options' strikes: there the ratio can dip and recover."""
    options = (
        (one.instrument, one.greeks)
        for book in tester.books
        for one in book.holdings
        if one.greeks and one.instrument.class_of_risk == "fx"
    )
    # The logarithm of the move that takes each to the money. A cross does not move.
    moves = [
        greeks.log_moneyness * (-1 if held.currency == held.home else 1)
        for held, greeks in options
        if len(held.foreign) == 1
    ]
    side = np.sign(reach)
    farthest = max((side * move + _PAST_STRIKE for move in moves), default=0)
    fine = np.expm1(side * np.arange(0.01, farthest, 0.01))
    steps = [*reach * np.linspace(0, 1, 9)[1:] ** 2, *fine[np.abs(fine) < abs(reach)]]
    return sorted(map(float, steps), key=abs)


def _first_root(margin: Callable[[float], float], steps: list[float]) -> float | None:
    """The nearest to zero, as far as `steps` can tell."""
    last = 0.0
    if margin(last) <= 0:
        return last
    for step in steps:
        if margin(step) <= 0:
            return root_between(margin, last, step)
        last = step
    return None
