"""Stressed VaR (Basel 2.5): historical simulation on the worst year for today's book."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from reporter.base.arrays import Floats
from reporter.config.rulebook import CAPITAL_CONFIDENCE, CAPITAL_DAYS, CAPITAL_HORIZON
from reporter.portfolio.options import OptionBook
from reporter.portfolio.run import Run, profit
from reporter.results.capital import StressPeriod
from reporter.var.tails import empirical_tail


def find_stress_period(today: Run) -> tuple[slice, StressPeriod]:
    """The rows of the period, and its description."""
    day = today.window_of(-1)
    first = today.first_shared(day.held)
    pnl = day.pnl(today.moves[first:, day.held])
    days = min(CAPITAL_DAYS, len(pnl))
    tail = empirical_tail(sliding_window_view(pnl, days), CAPITAL_CONFIDENCE)
    # Many periods share their third-worst day. Of those take the worst ES, and then the latest.
    start = int(np.lexsort((tail.es, tail.var))[-1])
    worst = int(pnl.argmin())
    dates = today.dates[first:].tolist()
    return slice(first + start, first + start + days), StressPeriod(
        start=dates[start],
        end=dates[start + days - 1],
        days=days,
        searched_from=dates[0],
        searched_to=dates[-1],
        limiting_factors=[today.factors[at] for at in day.held if today.first_moves[at] == first],
        worst_day=dates[worst],
        worst_day_loss=0.0 - pnl[worst],
    )


def stressed_var(moves: Floats, exposures: Floats, options: Sequence[OptionBook | None]) -> Floats:
    """For each row of exposures; NaN if it holds a factor that the period's moves lack."""
    pnl = np.array([profit(moves[:, row != 0], row[row != 0]) for row in exposures])
    for row, book in zip(pnl, options, strict=True):
        row += book.convexity(moves[:, book.columns]) if book else 0.0
    var = 0.0 + empirical_tail(pnl, CAPITAL_CONFIDENCE).var * math.sqrt(CAPITAL_HORIZON)
    return np.where(np.isnan(pnl).any(axis=1), np.nan, var)
