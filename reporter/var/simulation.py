"""The Monte Carlo engine: correlated draws, revalued over each horizon.

A scenario is the last days' centred log returns, summed with standard normal weights. That has
exactly their covariance, however singular it is.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from reporter.base.arrays import Bools, Floats
from reporter.config.var import VarSettings
from reporter.portfolio.options import OptionBook
from reporter.portfolio.run import Run, Window, columns
from reporter.var.interface import Forecast, Target, with_mean
from reporter.var.tails import empirical_tail, rank
from reporter.var.var_function import VarFunction

Span: TypeAlias = tuple[int, bool]  # a horizon, and whether prices drift over it
_BLOCK = 16  # days that share the middle of their windows
_AT_ONCE = 500_000  # draws, which bounds the memory


@dataclass(frozen=True)
class Law:
    """One day's distribution of log returns: the covariance is L′L, for the `loadings` L."""

    day: Window
    mean: Floats
    loadings: Floats  # a row for each of the last days


def window_law(run: Run) -> Law:
    """The last day's."""
    day = run.window_of(-1)
    logs = _logs(day.moves, run.absolute[day.held])
    mean = logs.mean(axis=0)
    return Law(day, mean, (logs - mean) / math.sqrt(run.window - 1))


def simulate(
    run: Run,
    laws: Iterable[Law] | None,
    scales: Floats,
    targets: Sequence[Target],
    settings: VarSettings,
) -> Forecast:
    """By default each day's law is its window's. `scales` multiplies each scenario's shocks."""
    weights = _Weights(run, scales, settings)
    wanted = [(target.horizon, with_mean(target, settings)) for target in targets]
    spans = list(dict.fromkeys(wanted))
    # The worst scenarios, as far as any figure or its standard error looks.
    deepest = max(rank(len(scales), target.confidence) for target in targets)
    depth = deepest + math.ceil(2 * math.sqrt(deepest)) + 2
    days = (
        _by_window(run, weights, spans, depth)
        if laws is None
        else _by_law(run, laws, weights, spans, depth)
    )
    var, es, error = np.empty((3, len(run.rows), len(targets)))
    for at, pnl in enumerate(days):
        pnl.sort(axis=1)
        for column, (target, span) in enumerate(zip(targets, wanted, strict=True)):
            ordered = pnl[spans.index(span)]
            var[at, column], es[at, column] = empirical_tail(ordered, target.confidence)
            error[at, column] = _standard_error(ordered, target.confidence)
    return Forecast(var, es, error)


def dissect(
    run: Run, law: Law, scales: Floats, target: Target, settings: VarSettings
) -> VarFunction:
    """One scenario alone would give components that are mostly chance, so a band shares in VaR."""
    shocks = _shocks(law, _Weights(run, scales, settings))
    span = target.horizon, with_mean(target, settings)
    moves = _moves(shocks, law.mean, run.absolute[law.day.held], span)
    band = max(1, rank(len(scales), target.confidence) // 2)
    return VarFunction.in_full(
        moves.T, lambda pnl: empirical_tail(pnl, target.confidence).var, neighbours=band
    )


class _Weights:
    """Normal draws seeded by the date of their row: no factor and no as-of date can move them."""

    def __init__(self, run: Run, scales: Floats, settings: VarSettings) -> None:
        self._days = run.dates.astype(np.int64) - np.datetime64("0001-01-01").astype(np.int64)
        self._seed, self.scales = settings.monte_carlo.seed, scales
        # Rows that are never drawn take no memory.
        self._draws = np.empty((len(run.dates), len(scales)))
        self._drawn = np.zeros(len(run.dates), dtype=bool)

    def of(self, start: int, stop: int) -> Floats:
        draw = _remembered if len(self.scales) <= 20_000 else _drawn
        for new in np.flatnonzero(~self._drawn[start:stop]) + start:
            self._draws[new] = (
                draw(self._seed, int(self._days[new]), len(self.scales)) * self.scales
            )
        self._drawn[start:stop] = True
        return self._draws[start:stop]


def _drawn(seed: int, day: int, count: int) -> Floats:
    return np.random.default_rng([seed, day]).standard_normal(count)


# Both methods, every desk and every bank draw the same: a window and a year of days.
_remembered = lru_cache(maxsize=640)(_drawn)


def _shocks(law: Law, weights: _Weights) -> Floats:
    return law.loadings.T @ weights.of(law.day.row + 1 - len(law.loadings), law.day.row + 1)


def _by_law(
    run: Run, laws: Iterable[Law], weights: _Weights, spans: Sequence[Span], depth: int
) -> Iterator[Floats]:
    """Each day's P&L: (spans, scenarios)."""
    for law in laws:
        shocks, absolute = _shocks(law, weights), run.absolute[law.day.held]
        pnl = np.array([law.day.exposure @ _moves(shocks, law.mean, absolute, s) for s in spans])
        if options := law.day.options:
            own = np.searchsorted(law.day.held, options.columns)
            _revalue(
                pnl,
                options,
                (_moves(shocks[own], law.mean[own], absolute[own], s) for s in spans),
                depth,
            )
        yield pnl


def _revalue(pnl: Floats, options: OptionBook, moves: Iterable[Floats], depth: int) -> None:
    """Adds the options' convexity to each span's P&L, from the moves of their own factors."""
    for row, own in zip(pnl, moves, strict=True):
        row[:] = options.with_exact_tail(row, own.T, depth)


def _by_window(run: Run, weights: _Weights, spans: Sequence[Span], depth: int) -> Iterator[Floats]:
    """As `_by_law` on each day's `window_law`, but summing once what a block's windows share."""
    window, size = run.window, min(_BLOCK, run.window)
    root, width = math.sqrt(window - 1), max(1, _AT_ONCE // len(weights.scales))
    for block in np.unique(run.rows // size):
        days = np.flatnonzero(run.rows // size == block)
        first, stop = run.rows[days[0]] + 1 - window, run.rows[days[-1]] + 1
        held = np.flatnonzero(run.exposures[days].any(axis=0))
        exposures, absolute = run.exposures[days][:, held], run.absolute[held]
        # A factor lacks moves only in the windows of days on which it is not held.
        logs = np.nan_to_num(_logs(columns(run.moves[first:stop], held), absolute)) / root
        drawn = weights.of(first, stop)
        shared = slice((block + 1) * size - window - first, block * size + 1 - first)
        shared_sum, edges = drawn[shared].sum(axis=0), []
        for end in run.rows[days] + 1 - first:
            own = np.r_[end - window : shared.start, shared.stop : end]
            mean = logs[end - window : end].mean(axis=0)
            total = shared_sum + drawn[own].sum(axis=0)
            edges.append((np.vstack([logs[own], -mean]).T, np.vstack([drawn[own], total])))
        pnl = np.zeros((len(days), len(spans), drawn.shape[1]))
        for some in (slice(at, at + width) for at in range(0, len(held), width)):
            middle = logs[shared, some].T @ drawn[shared]
            for at, (loadings, draws) in enumerate(edges):
                shocks = loadings[some] @ draws
                shocks += middle
                for column, span in enumerate(spans):
                    moves = _moves(shocks, -root * loadings[some, -1], absolute[some], span)
                    pnl[at, column] += exposures[at, some] @ moves
        books = [run.options.get(row) for row in run.rows[days].tolist()]
        if used := [np.searchsorted(held, options.columns) for options in books if options]:
            own, middle = np.unique(np.concatenate(used)), np.empty((len(held), drawn.shape[1]))
            middle[own] = logs[shared, own].T @ drawn[shared]
        for day_pnl, options, (loadings, draws) in zip(pnl, books, edges, strict=True):
            if options:
                own = np.searchsorted(held, options.columns)
                shocks, mean = loadings[own] @ draws + middle[own], -root * loadings[own, -1]
                _revalue(
                    day_pnl, options, (_moves(shocks, mean, absolute[own], s) for s in spans), depth
                )
        yield from pnl


def _logs(moves: Floats, absolute: Bools) -> Floats:
    logs: Floats = np.log1p(moves, out=moves.copy(), where=~absolute)
    return logs


def _moves(shocks: Floats, mean: Floats, absolute: Bools, span: Span) -> Floats:
    """(factors, scenarios), over the horizon."""
    horizon, drifts = span
    draws = shocks if horizon == 1 else shocks * math.sqrt(horizon)
    if drifts:
        draws = draws + mean[:, None] * horizon
    # Changes are put back, so it does not matter if a large one overflows here.
    with np.errstate(over="ignore"):
        moves: Floats = np.expm1(draws)
    moves[absolute] = draws[absolute]
    return moves


def _standard_error(ordered: Floats, confidence: float) -> float:
    """Of a quantile, from the scenarios two binomial deviations on either side of it."""
    count = len(ordered)
    at, spread = rank(count, confidence) - 1, math.sqrt(count * confidence * (1 - confidence))
    low, high = max(at - math.ceil(2 * spread), 0), at + math.ceil(2 * spread)
    return float((ordered[high] - ordered[low]) / (high - low) * spread)
