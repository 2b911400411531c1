"""Shocks that are set, not seen: the standard ones, and the bank's own."""

import numpy as np

from reporter.base.arrays import Floats
from reporter.config.scenarios import ALL, Listed, Scenario
from reporter.instruments.factors import SPREAD, RiskFactor
from reporter.portfolio.revaluation import MarkShocks, Revaluer
from reporter.results.stress import Stress
from reporter.stress.tester import Move, Moved, StressTester

_LONG_END = 10  # years: a steepening turns about half of this, and is flat beyond it


def shock(tester: StressTester, listed: Listed) -> Stress | None:
    """`None` for a built-in shock that touches nothing held."""

    def move(book: Revaluer) -> Moved:
        scenario = listed.scenario
        marks = MarkShocks(scenario.volatility or 0.0, (scenario.spreads or 0.0) / 1e4)
        return Moved.whole(shocked_levels(book, scenario), marks)

    if not (
        listed.own or tester.is_touched(move) or (listed.scenario.fx and tester.credit.may_matter)
    ):
        return None
    return tester.test(move, kind="hypothetical", **listed.about)


def shocked_levels(book: Revaluer, scenario: Scenario) -> Floats:
    """A size given for one series stands in place of that for its curve or its class."""
    prices, points = scenario.prices, scenario.basis_points
    parallel = points.get(ALL, 0.0)

    def moved(factor: RiskFactor, level: float) -> float:
        if factor.type == SPREAD:
            return level + points.get(factor.key, scenario.spreads or 0.0) / 1e4
        if not factor.is_tenor:
            return level + abs(level) * prices.get(factor.key, getattr(scenario, factor.type) or 0)
        twist = (scenario.steepening or 0) * (min(factor.years, _LONG_END) / _LONG_END - 0.5)
        return level + (points.get(factor.key, points.get(factor.currency, parallel)) + twist) / 1e4

    return np.array(list(map(moved, book.factors, book.today)), dtype=float)


def currencies_moved(size: float, only: str | None = None) -> Move:
    """All foreign currencies and gold together, as in a devaluation; or `only` one."""

    def move(book: Revaluer) -> Moved:
        moved = [factor.is_currency and only in (None, factor.key) for factor in book.factors]
        return Moved.whole(np.where(moved, book.today * (1 + size), book.today))

    return move
