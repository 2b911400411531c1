"""Historical simulation: the k-th worst of the window's scenarios."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from reporter.base.arrays import Floats
from reporter.config.var import VarSettings
from reporter.portfolio.run import Run, Window
from reporter.var.interface import Forecast, Tail, Target
from reporter.var.tails import empirical_tail
from reporter.var.var_function import VarFunction


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    def tail(target: Target) -> Tail:
        days, pnl = _span(target, settings), run.scenario_pnl
        if days > 1:
            pnl = np.array([day.pnl(overlapping(run, day, days)) for day in run.windows()])
        return _tail(_centred(pnl.T, target, settings).T, target, settings).scaled(
            math.sqrt(target.horizon / days)
        )

    return Forecast.of(map(tail, targets))


def var_function(run: Run, target: Target, settings: VarSettings) -> VarFunction:
    days, today = _span(target, settings), run.window_of(-1)
    moves = today.moves if days == 1 else overlapping(run, today, days)
    return VarFunction.in_full(
        moves,
        lambda pnl: _tail(pnl, target, settings).var,
        lambda pnl: _centred(pnl, target, settings) * math.sqrt(target.horizon / days),
        neighbours=1,
    )


def missed_by_deltas(today: Run, settings: VarSettings) -> float | None:
    """The share of today's historical VaR that is lost if options count by deltas and vegas."""
    if not today.window_of(-1).options:
        return None
    both = np.vstack([today.scenario_pnl[-1], today.linear_pnl[-1]])
    full, linear = empirical_tail(both, settings.confidence[0]).var.tolist()
    return abs(full - linear) / abs(full) if full else None


def overlapping(run: Run, day: Window, days: int) -> Floats:
    """The moves over every run of `days` days that lies within the window."""
    spans = sliding_window_view(day.moves, days, axis=0)
    return np.asarray(
        np.where(run.absolute[day.held], spans.sum(axis=2), (1 + spans).prod(axis=2) - 1)
    )


def _span(target: Target, settings: VarSettings) -> int:
    return target.horizon if settings.historical.overlapping else 1


def _centred(scenarios: Floats, target: Target, settings: VarSettings) -> Floats:
    """Zülfüqarov, Yusifzadə and Məmmədova (2014), formula 6."""
    from_mean = settings.historical.from_mean and not target.zero_mean
    centred: Floats = scenarios - from_mean * scenarios.mean(axis=0)
    return centred


def _tail(pnl: Floats, target: Target, settings: VarSettings) -> Tail:
    tail = empirical_tail(pnl, target.confidence)
    if settings.historical.quantile == "interpolated":
        return tail._replace(var=-np.quantile(pnl, 1 - target.confidence, axis=1))
    return tail
