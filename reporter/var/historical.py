"""Historical simulation: the k-th worst of the window's scenarios."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from reporter.arrays import Floats
from reporter.config.var import VarSettings
from reporter.portfolio.run import Run, profit
from reporter.var.interface import Forecast, Tail, Target
from reporter.var.tails import empirical_tail


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    options = settings.historical

    def tail(target: Target) -> Tail:
        days = target.horizon if options.overlapping else 1
        pnl = run.scenario_pnl if days == 1 else _overlapping_pnl(run, days)
        # Zülfüqarov, Yusifzadə and Məmmədova (2014), formula 6.
        if options.from_mean and not target.zero_mean:
            pnl = pnl - pnl.mean(axis=1, keepdims=True)
        result = empirical_tail(pnl, target.confidence)
        if options.quantile == "interpolated":
            result = result._replace(var=-np.quantile(pnl, 1 - target.confidence, axis=1))
        return result.scaled(math.sqrt(target.horizon / days))

    return Forecast.of(map(tail, targets))


def _overlapping_pnl(run: Run, days: int) -> Floats:
    """The P&L of every run of `days` days that lies within the window."""
    rows = []
    for day in run.windows():
        spans = sliding_window_view(day.moves, days, axis=0)
        moves = np.where(run.absolute[day.held], spans.sum(axis=2), (1 + spans).prod(axis=2) - 1)
        rows.append(profit(moves, day.exposure))
    return np.array(rows)
