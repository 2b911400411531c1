"""Fits many GARCH models at once, by maximum likelihood with normal errors.

The tests hold the fits to the `arch` package. It is not used here: it fits one series at a time,
and at times gives up where α + β reaches 1, as it does for the Turkish lira.
"""

import hashlib
import itertools
import math
from collections.abc import Sequence

import numpy as np

from reporter.base.arrays import Floats, Ints, is_constant
from reporter.base.optimise import Slope, minimise
from reporter.diagnostics.autoregression import lagged
from reporter.var.garch import likelihood
from reporter.var.garch.model import GarchModel

Lags = tuple[int, ...]
LEAST_MOVES = 100
_TOGETHER = 512  # series, whose slow last steps share their calls
_AT_ONCE = 48  # rows: more leave the processor's cache, and fewer keep other threads waiting
# The search is over log ω, the log of this less α + β, α's share of that sum, and δ / α. In those
# terms every constraint is a plain bound, and the ridge of equal long-run variance is straight.
_CEILING = 1.001
_BOUNDS = [np.log([1e-8, 10]), np.log([_CEILING - 1, _CEILING]), (0.0, 1.0), (-1.0, 1.0)]
_STARTS = np.array(
    [
        (math.log(1 - total), math.log(_CEILING - total), share)
        for total, share in itertools.product((0.5, 0.8, 0.95, 0.99), (0.03, 0.1, 0.3))
    ]
)
# Several methods, and the banks of a sector, ask for the same fits.
_REMEMBERED = 50_000
_known: dict[tuple[bytes, Lags, bool], GarchModel | None] = {}


def unfit(sample: Floats) -> str | None:
    """The code of why no model can be fitted, if none can."""
    # With mostly no move, the likelihood grows without bound as the variance falls to zero.
    if is_constant(sample) or np.count_nonzero(sample) < len(sample) / 2:
        return "constant"
    return "short" if len(sample) < LEAST_MOVES else None


def fit_all(
    samples: Sequence[tuple[Floats, Lags]], *, gjr: bool = False
) -> list[GarchModel | None]:
    """A model for each sample with its lags; `None` where no maximum is found.

    A `gjr` model weighs falls and rises apart, and has no mean: after a devaluation the sample's
    mean is that one day's doing, and would shift every other residual.
    """
    keys = [(hashlib.sha256(moves.tobytes()).digest(), lags, gjr) for moves, lags in samples]
    models = {key: _known.get(key) for key in keys}
    alike: dict[tuple[int, Lags], dict[tuple[bytes, Lags, bool], Floats]] = {}
    for key, (moves, lags) in zip(keys, samples, strict=True):
        if models[key] is None:
            alike.setdefault((len(moves), lags), {})[key] = moves
    for (_, lags), group in alike.items():
        names, rows = list(group), list(group.values())
        for at in range(0, len(rows), _TOGETHER):
            fitted = _fit(np.array(rows[at : at + _TOGETHER]), lags, gjr)
            models.update(zip(names[at : at + _TOGETHER], fitted, strict=True))
    if len(_known) > _REMEMBERED:
        _known.clear()
    _known.update(models)
    return [models[key] for key in keys]


def _fit(moves: Floats, lags: Lags, gjr: bool) -> list[GarchModel | None]:
    # Fitted at unit variance, so that the data's unit cannot matter.
    units = moves.std(axis=1)
    data = [lagged(row, lags) for row in moves / units[:, None]]
    if gjr:
        data = [(values, matrix[:, :0]) for values, matrix in data]
    target, design = np.array([one[0] for one in data]), np.array([one[1].T for one in data])
    mean = np.array([np.linalg.lstsq(matrix, values)[0] for values, matrix in data])
    errors, count = target - (mean[:, None] @ design)[:, 0], len(moves)

    # The likelihood of a series with jumps has several peaks: a second start guards against one.
    # Both are followed to the end: where α is near zero, two that have met may part again.
    tilts = np.zeros((2 * count, int(gjr)))
    starts = np.hstack([np.vstack([mean, mean]), _two_best_starts(errors), tilts])
    low, high = np.transpose([(-10.0, 10.0)] * mean.shape[1] + _BOUNDS[: 3 + gjr])

    def slope_at(points: Floats, rows: Ints) -> Slope:
        return _slope(points, target, design, rows % count)

    found = minimise(slope_at, starts, low, high)
    best = found.value.reshape(2, count).argmin(axis=0) * count + np.arange(count)
    sound = found.found[best] & ((errors**2).mean(axis=1) >= 1e-12)
    terms = _natural(found.point[best, mean.shape[1] :])

    def model(at: int) -> GarchModel:
        unit, (omega, alpha, beta, *tilt) = float(units[at]), terms[at].tolist()
        constant, *coefficients = found.point[best[at], : mean.shape[1]].tolist() or [0.0]
        misfit = float(found.value[best[at]]) + math.log(2 * math.pi * unit**2) / 2
        return GarchModel(
            constant=constant * unit,
            lags=lags,
            coefficients=tuple(coefficients),
            omega=omega * unit**2,
            alpha=alpha - sum(tilt),
            beta=beta,
            gamma=2.0 * sum(tilt),
            level=float(moves[at].mean()),
            start=unit**2,
            log_likelihood=-target.shape[1] * misfit,
        )

    return [model(at) if sound[at] else None for at in range(count)]


def _two_best_starts(errors: Floats) -> Floats:
    """Every series' best, and then every series' second best."""

    def misfits(some: Floats) -> list[Floats]:
        paths = (likelihood.variances(some[:, :-1], terms[None]) for terms in _natural(_STARTS))
        return [likelihood.misfit(some, variances) for variances in paths]

    table = np.hstack([misfits(errors[some]) for some in _batches(len(errors))])
    order = np.argsort(table, axis=0, kind="stable")
    starts: Floats = _STARTS[order[:2].ravel()]
    return starts


def _batches(count: int) -> list[slice]:
    return [slice(at, at + _AT_ONCE) for at in range(0, count, _AT_ONCE)]


def _natural(points: Floats) -> Floats:
    """ω, α, β and perhaps δ, from the terms that are searched."""
    total, share = np.clip(_CEILING - np.exp(points[:, 1:2]), 0.0, 1.0), points[:, 2:3]
    alpha = total * share
    return np.hstack([np.exp(points[:, :1]), alpha, total * (1 - share), alpha * points[:, 3:]])


def _slope(points: Floats, target: Floats, design: Floats, series: Ints) -> Slope:
    """The likelihood's slope, carried by the chain rule to the terms that are searched."""
    at = design.shape[1]
    natural = np.hstack([points[:, :at], _natural(points[:, at:])])
    parts = (
        likelihood.slope(natural[some], target[series[some]], design[series[some]])
        for some in _batches(len(points))
    )
    value, gradient, curvature = map(np.concatenate, zip(*parts, strict=True))
    total, share = natural[:, at + 1] + natural[:, at + 2], points[:, at + 2]
    first, second = np.zeros((2, *curvature.shape))
    first[:, range(at), range(at)] = 1.0
    first[:, at, at] = natural[:, at]
    first[:, at + 1, at + 1], first[:, at + 1, at + 2] = share, total
    first[:, at + 2, at + 1], first[:, at + 2, at + 2] = 1 - share, -total
    second[:, at, at] = natural[:, at] * gradient[:, at] / 2
    second[:, at + 1, at + 2] = gradient[:, at + 1] - gradient[:, at + 2]
    if points.shape[1] > at + 3:
        tilt, by_delta = points[:, -1], gradient[:, -1]
        first[:, -1, at + 1 :] = np.column_stack([share * tilt, total * tilt, total * share])
        second[:, at + 1, at + 2] += tilt * by_delta
        second[:, at + 1, -1], second[:, at + 2, -1] = share * by_delta, total * by_delta
    # So far by α + β itself; both its derivatives by the term searched are α + β less the ceiling.
    first[:, :, at + 1] *= (total - _CEILING)[:, None]
    second[:, at + 1] *= (total - _CEILING)[:, None]
    searched = (gradient[:, None] @ first)[:, 0]
    second[:, at + 1, at + 1] = searched[:, at + 1] / 2
    return Slope(value, searched, first.mT @ curvature @ first + second + second.mT)
