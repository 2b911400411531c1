"""The Monte Carlo engine: correlated draws, revalued over each horizon."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reporter.arrays import Floats
from reporter.config.var import VarSettings
from reporter.portfolio.run import Run, Window
from reporter.var.anatomy import Anatomy
from reporter.var.interface import Forecast, Target, with_mean
from reporter.var.tails import empirical_tail, rank


@dataclass(frozen=True)
class Law:
    """One day's distribution of log returns: the covariance is L′L, for the `loadings` L.

    L has a row for each of the last days. A scenario is those rows summed with standard normal
    weights, which is exact for any covariance, however singular.
    """

    day: Window
    mean: Floats
    loadings: Floats


def window_laws(run: Run) -> Iterator[Law]:
    for day in run.windows():
        logs = np.log1p(day.moves, out=day.moves.copy(), where=~run.absolute[day.held])
        mean = logs.mean(axis=0)
        yield Law(day, mean, (logs - mean) / math.sqrt(run.window - 1))


def simulate(
    run: Run, laws: Iterable[Law], scales: Floats, targets: Sequence[Target], settings: VarSettings
) -> Forecast:
    """`scales` multiplies all the shocks of each scenario."""
    weights = _Weights(run, settings)
    var, es, error = np.empty((3, len(run.rows), len(targets)))
    for at, law in enumerate(laws):
        shocks = (law.loadings.T @ weights.ending(law.day.row, len(law.loadings))) * scales
        outcomes: dict[tuple[int, bool], Floats] = {}
        for column, target in enumerate(targets):
            key = target.horizon, with_mean(target, settings)
            if key not in outcomes:
                outcomes[key] = np.sort(law.day.exposure @ _moves(run, law, shocks, *key))
            var[at, column], es[at, column] = empirical_tail(outcomes[key], target.confidence)
            error[at, column] = _standard_error(outcomes[key], target.confidence)
    return Forecast(var, es, error)


def dissect(run: Run, law: Law, scales: Floats, target: Target, settings: VarSettings) -> Anatomy:
    """One scenario alone would give components that are mostly chance, so a band shares in VaR."""
    weights = _Weights(run, settings).ending(law.day.row, len(law.loadings))
    moves = _moves(
        run, law, law.loadings.T @ weights * scales, target.horizon, with_mean(target, settings)
    )
    band = max(1, rank(len(scales), target.confidence) // 2)
    return Anatomy(moves.T, lambda pnl: empirical_tail(pnl, target.confidence).var, band)


def _moves(run: Run, law: Law, shocks: Floats, horizon: int, drifts: bool) -> Floats:
    """(factors, scenarios), over the horizon."""
    draws: Floats = shocks * math.sqrt(horizon) + law.mean[:, None] * (horizon * drifts)
    np.expm1(draws, out=draws, where=~run.absolute[law.day.held, None])
    return draws


class _Weights:
    """Normal draws seeded by the date of their row: no factor and no as-of date can move them."""

    def __init__(self, run: Run, settings: VarSettings) -> None:
        self._days = run.dates.astype(np.int64) - np.datetime64("0001-01-01").astype(np.int64)
        self._seed = settings.monte_carlo.seed
        # Rows that are never drawn take no memory.
        self._draws = np.empty((len(run.dates), settings.monte_carlo.scenarios))
        self._drawn = np.zeros(len(run.dates), dtype=bool)

    def ending(self, row: int, count: int) -> Floats:
        rows = slice(row + 1 - count, row + 1)
        for new in np.flatnonzero(~self._drawn[rows]) + rows.start:
            generator = np.random.default_rng([self._seed, int(self._days[new])])
            generator.standard_normal(out=self._draws[new])
        self._drawn[rows] = True
        return self._draws[rows]


def _standard_error(ordered: Floats, confidence: float) -> float:
    """Of a quantile, from the scenarios two binomial deviations on either side of it."""
    count = len(ordered)
    at, spread = rank(count, confidence) - 1, math.sqrt(count * confidence * (1 - confidence))
    low, high = max(at - math.ceil(2 * spread), 0), at + math.ceil(2 * spread)
    return float((ordered[high] - ordered[low]) / (high - low) * spread)
