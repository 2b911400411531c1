"""A generalised Pareto tail on the worst tenth of the filtered P&L (McNeil and Frey 2000)."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import boxcox

from reporter.base.arrays import Bools, Floats
from reporter.base.optimise import bisect
from reporter.config.var import VarSettings
from reporter.portfolio.run import Run
from reporter.var.garch import filtering
from reporter.var.interface import Forecast, Tail, Target, note_days
from reporter.var.methods import filtered_historical
from reporter.var.tails import rank
from reporter.var.var_function import VarFunction

_BODY = 0.9
_LEAST_LOSSES = 10
# Below the first shape the likelihood has no regular maximum; near one, ES has no bound.
_LIGHTEST, _HEAVIEST = -0.5, 0.9


class Pareto(NamedTuple):
    """The law of the `share` of losses that lie above `threshold`."""

    threshold: Floats
    share: Floats
    shape: Floats
    scale: Floats
    found: Bools

    def tail(self, confidence: float) -> Tail:
        var = self.threshold + self.scale * boxcox(self.share / (1 - confidence), self.shape)
        return Tail(var, (var + self.scale - self.shape * self.threshold) / (1 - self.shape))


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    days, notes = filtering.filter_days(run, "evt", settings)
    residuals = filtering.residuals_of(days, settings)
    pareto = _fit_tenths(residuals)
    varied = np.array([one.any() for one in residuals])
    notes += note_days("quantile_stands_in", "evt", run, varied & ~pareto.found)
    tail_at = _tails_of(residuals, pareto)
    return replace(filtering.rescale(days, tail_at, targets), notes=notes)


def var_function(run: Run, target: Target, settings: VarSettings) -> VarFunction:
    return filtering.dissect(run, lambda each: _tails_of(each, _fit_tenths(each)), target, settings)


def fit(losses: Sequence[Floats], thresholds: Floats, counts: Sequence[int]) -> Pareto:
    """By maximum likelihood, on the losses above each threshold, of `counts` losses in all."""
    sizes = np.array([len(one) for one in losses], dtype=float)
    excess = np.zeros((len(losses), max(map(len, losses))))
    for row, one, threshold in zip(excess, losses, thresholds, strict=True):
        row[: len(one)] = one - threshold
    usable = (sizes >= _LEAST_LOSSES) & ((excess > 1e-9).sum(axis=1) > sizes / 2)
    excess[~usable] = 1.0
    largest = excess.max(axis=1)
    excess /= largest[:, None]

    # For a given ratio of shape to scale the best shape is a mean, which leaves one unknown.
    def shape_at(ratio: Floats) -> Floats:
        logs = np.log1p(ratio[:, None] * excess)
        return np.asarray(np.clip(logs.sum(axis=1) / sizes, _LIGHTEST, _HEAVIEST))

    def slope(logged: Floats) -> Floats:
        ratio = np.expm1(logged)
        pull = (excess / (1 + ratio[:, None] * excess)).sum(axis=1) / sizes
        return np.asarray((1 + 1 / shape_at(ratio)) * pull - 1 / ratio)

    ratio = np.expm1(bisect(slope, np.full(len(sizes), -20.0), np.full(len(sizes), 20.1), 52))
    shape = shape_at(ratio)
    found = usable & (shape < _HEAVIEST)
    return Pareto(thresholds, sizes / counts, shape, shape / ratio * largest, found)


def _fit_tenths(residuals: list[Floats]) -> Pareto:
    worst = [-np.sort(one)[: rank(len(one), _BODY) + 1] for one in residuals]
    thresholds = np.array([one[-1] for one in worst])
    return fit([one[:-1] for one in worst], thresholds, [len(one) for one in residuals])


def _tails_of(residuals: list[Floats], pareto: Pareto) -> Callable[[float], Tail]:
    """The residuals' own quantile serves short of the threshold, and where there is no fit."""
    plain = filtered_historical.tails_of(residuals)

    def tail_at(confidence: float) -> Tail:
        fitted = pareto.found & (1 - confidence <= pareto.share)
        own = pareto.tail(confidence)
        return own if fitted.all() else Tail(*np.where(fitted, own, plain(confidence)))

    return tail_at
