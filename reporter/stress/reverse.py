"""Reverse stress: the devaluation, and the revaluation, that take capital to its minimum."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.optimize import brentq

from reporter.config.scenarios import LARGEST_RISE
from reporter.results.stress import Stress
from reporter.stress.hypothetical import currencies_moved
from reporter.stress.tester import StressTester

# How far the price of all foreign currencies is moved at most.
_REACH = {"reverse_devaluation": LARGEST_RISE, "reverse_revaluation": -0.99}


def reverse_stresses(tester: StressTester) -> list[Stress]:
    instruments = (holding.instrument for holding in tester.book.holdings)
    if not any(
        held.risk_class == "fx" or held.currency != tester.rules.currency for held in instruments
    ):
        return []
    return [_reverse(tester, id, reach) for id, reach in _REACH.items()]


def _reverse(tester: StressTester, id: str, reach: float) -> Stress:
    @cache
    def after(shock: float) -> Stress:
        levels = currencies_moved(tester.book, shock)
        return tester.test(levels, id=id, kind="reverse", shock=shock)

    today, rules = after(0.0), tester.rules
    if today.ratio_after is None or today.below_minimum:
        reason = "below_minimum_already" if today.below_minimum else "no_capital"
        return Stress.explained(reason, id=id, kind="reverse")
    shock = _first_root(lambda size: (after(size).ratio_after or 0) - rules.minimum_ratio, reach)
    tier1 = None
    if today.tier1_ratio_after is not None:
        tier1 = _first_root(
            lambda size: (after(size).tier1_ratio_after or 0) - rules.minimum_tier1_ratio,
            reach if shock is None else shock,
        )
    if shock is None:
        return Stress.explained("out_of_reach", id=id, kind="reverse", tier1_shock=tier1)
    return after(shock).model_copy(update={"tier1_shock": tier1})


def _first_root(margin: Callable[[float], float], reach: float) -> float | None:
    """The nearest to zero, as far as eight steps can tell."""
    last = 0.0
    if margin(last) <= 0:
        return last
    for step in (reach * np.linspace(0, 1, 9)[1:] ** 2).tolist():
        if margin(step) <= 0:
            return float(brentq(margin, last, step, xtol=1e-14))
        last = step
    return None
