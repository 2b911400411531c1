"""The Monte Carlo engine: correlated draws, revalued over each horizon.

A scenario is the last days' centred log returns, summed with standard normal weights. That has
exactly their covariance, however singular it is.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from reporter.base.arrays import Bools, Floats, Ints
from reporter.config.var import VarSettings
from reporter.portfolio.run import Run, Window, columns, convexity
from reporter.var.draws import Draws
from reporter.var.floors import Block, Singles, Span
from reporter.var.interface import Forecast, Target, with_mean
from reporter.var.tails import empirical_tail, rank, with_exact_tail
from reporter.var.var_function import VarFunction

_BLOCK = 16  # days that share the middle of their windows


@dataclass(frozen=True)
class Law:
    """One day's distribution of log returns: the covariance is L′L, for the `loadings` L."""

    day: Window
    mean: Floats
    loadings: Floats  # a row for each of the last days


def window_law(run: Run, at: int = -1) -> Law:
    day = run.window_of(at)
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
    draws = Draws(run, scales, settings.monte_carlo.seed)
    wanted = [(target.horizon, with_mean(target, settings)) for target in targets]
    spans = list(dict.fromkeys(wanted))
    # The worst scenarios, as far as any figure or its standard error looks.
    deepest = max(rank(len(scales), target.confidence) for target in targets)
    depth = deepest + math.ceil(2 * math.sqrt(deepest)) + 2
    days = (
        _by_window(run, draws, spans, depth)
        if laws is None
        else _by_law(run, laws, draws, spans, depth)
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
    shocks = _shocks(law, Draws(run, scales, settings.monte_carlo.seed))
    span = target.horizon, with_mean(target, settings)
    moves = _moves(shocks, law.mean, run.absolute[law.day.held], span)
    band = max(1, rank(len(scales), target.confidence) // 2)
    return VarFunction.in_full(
        moves.T, lambda pnl: empirical_tail(pnl, target.confidence).var, neighbours=band
    )


def _shocks(law: Law, draws: Draws) -> Floats:
    return law.loadings.T @ draws.of(law.day.row + 1 - len(law.loadings), law.day.row + 1)


def _by_law(
    run: Run, laws: Iterable[Law], draws: Draws, spans: Sequence[Span], depth: int
) -> Iterator[Floats]:
    """Each day's P&L: (spans, scenarios). It is exact for the `depth` worst."""

    def pnl(day: Window, moves: Floats) -> Floats:
        if not day.options:
            return moves @ day.exposure
        own = moves[:, np.searchsorted(day.held, day.options.columns)]
        rough = moves @ day.exposure + day.options.rough_convexity(own)
        return with_exact_tail(rough, lambda some: _revalued(day, moves[some]), depth)

    for law in laws:
        shocks, absolute = _shocks(law, draws), run.absolute[law.day.held]
        yield np.array([pnl(law.day, _moves(shocks, law.mean, absolute, s).T) for s in spans])


def _by_window(run: Run, draws: Draws, spans: Sequence[Span], depth: int) -> Iterator[Floats]:
    """As `_by_law` on each day's `window_law`, but revaluing only the scenarios that matter."""
    first, stop = run.rows[0] + 1 - run.window, run.rows[-1] + 1
    singles = np.empty((stop - first, len(draws.scales)), dtype=np.float32)
    by_scenario = np.empty(singles.shape[::-1])
    for at, row in enumerate(draws.each(first, stop)):
        singles[at] = by_scenario[:, at] = row

    def exact(law: Law, span: Span, scenarios: Ints) -> Floats:
        end = law.day.row + 1 - first
        shocks = by_scenario[scenarios, end - run.window : end] @ law.loadings
        return _revalued(law.day, _moves(shocks.T, law.mean, run.absolute[law.day.held], span).T)

    blocks = run.rows // min(_BLOCK, run.window)
    for block in np.unique(blocks):
        days = np.flatnonzero(blocks == block)
        ahead = singles[run.rows[days[0]] - run.rows[0] :]
        for at, rough in zip(days.tolist(), _rough(run, days, ahead, spans), strict=True):
            law = window_law(run, at)
            yield np.array(
                [
                    with_exact_tail(
                        row, partial(exact, law, span), depth, is_floor=not law.day.options
                    )
                    for row, span in zip(rough, spans, strict=True)
                ]
            )


def _rough(run: Run, days: Ints, draws: Singles, spans: Sequence[Span]) -> Floats:
    """(days, spans, scenarios): a floor of the P&L, plus an estimate of the options' convexity."""
    first, stop = run.rows[days[0]] + 1 - run.window, run.rows[days[-1]] + 1
    held = np.flatnonzero(run.exposures[days].any(axis=0))
    exposures, absolute = run.exposures[days][:, held], run.absolute[held]
    # A factor lacks moves only in the windows of days on which it is not held.
    logs = np.nan_to_num(_logs(columns(run.moves[first:stop], held), absolute))
    block = Block(logs, draws[: stop - first], run.rows[days] + 1 - first, run.window)
    pnl = block.floors(exposures, np.maximum(-exposures, 0.0) * ~absolute, spans)

    books = [run.options.get(row) for row in run.rows[days].tolist()]
    if used := [np.searchsorted(held, options.columns) for options in books if options]:
        factors = np.unique(np.concatenate(used))
        for rows, options, shocks, mean in zip(
            pnl, books, block.shocks(factors), block.means, strict=True
        ):
            if options:
                own = np.searchsorted(held, options.columns)
                moved = shocks[np.searchsorted(factors, own)].astype(float)
                for row, span in zip(rows, spans, strict=True):
                    row += options.rough_convexity(_moves(moved, mean[own], absolute[own], span).T)
    return pnl


def _revalued(day: Window, moves: Floats) -> Floats:
    linear = moves @ day.exposure
    return linear + convexity(day.options, moves, day.held) if day.options else linear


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
