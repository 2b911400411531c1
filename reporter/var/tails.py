"""VaR and ES of a normal distribution, and of a set of scenarios."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from reporter.base.arrays import Floats, Ints
from reporter.var.interface import Tail

# 1 - 0.99 is a hair above 0.01, which must not turn the 10th worst of 1,000 into the 11th.
_ROUNDING = 1e-9


def normal_tail(deviation: Floats, mean: Floats | float, confidence: float, horizon: int) -> Tail:
    """From one day's deviation and mean: the first scales by √h, the second by h."""
    z = float(ndtri(confidence))
    density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    one_day = Tail(z * deviation, density / (1 - confidence) * deviation)
    return one_day.scaled(math.sqrt(horizon), -mean * horizon)


def rank(count: int, confidence: float) -> int:
    """Which worst scenario is the VaR: ⌈n p⌉."""
    return max(1, math.ceil(count * (1 - confidence) - _ROUNDING))


def empirical_tail(pnl: Floats, confidence: float) -> Tail:
    """Along the last axis. ES is the mean of the worst n p scenarios, the last one in part."""
    count = pnl.shape[-1]
    k, mass = rank(count, confidence), count * (1 - confidence)
    losses = -np.sort(np.partition(pnl, k - 1, axis=-1)[..., :k], axis=-1)
    var = losses[..., -1]
    return Tail(var, var + (losses - var[..., None]).sum(axis=-1) / mass)


def weighted_tail(pnl: Floats, weights: Floats, confidence: float) -> Tail:
    """(days, scenarios): from the worst loss on, the first at which the weights reach p."""
    mass = 1 - confidence
    order = np.argsort(pnl, axis=1)
    losses, weight = -np.take_along_axis(pnl, order, axis=1), weights[order]
    at = (np.cumsum(weight, axis=1) >= mass * (1 - _ROUNDING)).argmax(axis=1)
    var = losses[np.arange(len(pnl)), at]
    return Tail(var, var + (weight * np.maximum(losses - var[:, None], 0)).sum(axis=1) / mass)


def with_exact_tail(
    rough: Floats, exact: Callable[[Ints], Floats], count: int, *, is_floor: bool = False
) -> Floats:
    """The scenarios' P&L: `exact` for the `count` worst, and `rough` for most others.

    Every scenario is revalued that could be among the worst. Of a floor that is certain; other
    estimates are trusted to within three times the largest error seen.
    """
    pnl, done, error = rough.copy(), np.zeros(len(rough), dtype=bool), 0.0
    first = min(count if is_floor else count + count // 4 + 16, len(pnl))
    wanted = rough <= np.partition(rough, first - 1)[first - 1]
    while len(more := np.flatnonzero(wanted & ~done)):
        pnl[more], done[more] = exact(more), True
        if not is_floor:
            error = max(error, np.abs(pnl[more] - rough[more]).max())
        wanted = rough < np.sort(pnl[done])[:count][-1] + 3 * error
    return pnl
