"""Tests of whether exceptions come together, or can be foreseen."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from reporter.backtest.coverage import best_fit, kupiec_ratio
from reporter.backtest.histories import (
    Histories,
    by_chi_square,
    of_a_right_model,
    share_beyond,
    simulated,
)
from reporter.base.arrays import Bools, Floats, Ints, is_constant
from reporter.base.optimise import Slope, minimise
from reporter.results.risk.var import BacktestResult

_LAGS = 4
_LEAST_DAYS = 30
_WEIBULL_SHAPES = (0.001, 10.0)


class _Regression(NamedTuple):
    """Of each history's hits on a constant and the lagged hits."""

    histories: Histories
    inverse: Floats  # (X′X)⁻¹
    slopes: Floats
    explained: Floats


def independence(hits: Bools, confidence: float) -> BacktestResult:
    """Christoffersen (1998): is an exception more likely on the day after one?"""
    return _test(_markov_ratio, 1, hits, confidence, "no_transitions")


def conditional_coverage(hits: Bools, confidence: float) -> BacktestResult:
    """Christoffersen (1998): the right number of exceptions, and independent ones, at once."""
    return _test(_joint_ratio, 2, hits, confidence, "no_transitions")


def duration(hits: Bools, confidence: float) -> BacktestResult:
    """Christoffersen and Pelletier (2004): has the wait for the next exception a memory?"""
    return _test(_weibull_ratio, 1, hits, confidence, "too_few_exceptions")


def dynamic_quantile(hits: Bools, var: Floats, confidence: float) -> BacktestResult:
    """Engle and Manganelli (2004): do the last four days, or the VaR, foretell an exception?"""
    if not hits.any():
        return BacktestResult.explained("no_exceptions")
    if len(hits) < _LEAST_DAYS:
        return BacktestResult.explained("too_few")
    level = np.zeros(len(var))
    if not is_constant(used := var[_LAGS:]):
        level[_LAGS:] = (used - used.mean()) / used.std()
    own = _on_own_past(Histories.seen(hits), confidence)
    seen = _explained(own, level, confidence)[0]
    others = _explained(_right_on_own_past(len(hits), confidence), level, confidence)
    degrees = 1 + _LAGS + int(level.any())
    return by_chi_square(seen, degrees, simulated_p_value=share_beyond(others, seen))


def _test(
    statistic: Callable[[Histories, float], Floats],
    degrees: int,
    hits: Bools,
    confidence: float,
    untestable: str,
) -> BacktestResult:
    """`statistic` is NaN for a history that cannot be tested."""
    if not hits.any():
        return BacktestResult.explained("no_exceptions")
    if np.isnan(seen := statistic(Histories.seen(hits), confidence)[0]):
        return BacktestResult.explained(untestable)
    others = simulated(statistic, len(hits), confidence)
    return by_chi_square(seen, degrees, simulated_p_value=share_beyond(others, seen))


def _markov_ratio(histories: Histories, _: float) -> Floats:
    at, pairs = histories.at, histories.days - 1
    again = ((np.diff(at) == 1) & histories.real[:, 1:]).sum(axis=1)
    after_hit, later = (at < pairs).sum(axis=1), (histories.real & (at > 0)).sum(axis=1)
    apart = best_fit(again, after_hit) + best_fit(later - again, pairs - after_hit)
    testable = (after_hit > 0) & (after_hit < pairs)
    return np.where(testable, 2 * (apart - best_fit(later, pairs)), np.nan)


def _joint_ratio(histories: Histories, confidence: float) -> Floats:
    count = kupiec_ratio(histories.counts, histories.days, confidence)
    return count + _markov_ratio(histories, confidence)


def _weibull_ratio(histories: Histories, _: float) -> Floats:
    """The wait before the first exception and that after the last are cut short by the sample."""
    at, whole = histories.at, histories.real.copy()
    whole[:, 0] = False
    waits = np.diff(np.minimum(at + 1, histories.days), prepend=0)
    waits[at[:, 0] == 0, 0] = 0
    testable = (histories.counts > 1) & ((waits > 0).sum(axis=1) > 1)
    waits, whole = waits[testable], whole[testable]
    logs, counted = np.log(np.maximum(waits, 1)), waits > 0
    count, total = whole.sum(axis=1), (logs * whole).sum(axis=1)

    def misfit(log_shape: Floats, rows: Ints) -> Slope:
        """The negative log-likelihood at the best scale for that shape, less a constant."""
        shape, own, n = np.exp(log_shape[:, 0]), logs[rows], count[rows]
        powers = np.exp(shape[:, None] * own) * counted[rows]
        weight = powers.sum(axis=1)
        mean, square = np.vecdot(powers, own) / weight, np.vecdot(powers, own**2) / weight
        pull = shape * (n * mean - total[rows])
        curvature = pull + n * shape**2 * (square - mean**2)
        value = n * np.log(weight / shape) - shape * total[rows]
        return Slope(value, (pull - n)[:, None], curvature[:, None, None])

    no_memory, ratios = np.zeros((len(count), 1)), np.full(len(at), np.nan)
    best = minimise(misfit, no_memory, *np.log(_WEIBULL_SHAPES)[:, None])
    ratios[testable] = 2 * (misfit(no_memory, np.arange(len(count))).value - best.value)
    return ratios


def _explained(past: _Regression, level: Floats, confidence: float) -> Floats:
    """The statistic: the sum of squares that the regression explains, over the hits' variance.

    `level` is the VaR, centred. It joins the regression last, so that the rest is done once.
    """
    histories, inverse, slopes, explained = past
    sums = histories.hits @ sliding_window_view(np.append(level, np.zeros(_LAGS)), _LAGS + 1)
    with_hits, with_past = sums[:, 0].copy(), sums
    with_past[:, 0] = 0.0
    left = level @ level - np.vecdot(with_past, np.einsum("sij,sj->si", inverse, with_past))
    gain = (with_hits - (with_past * slopes).sum(axis=1)) ** 2
    explained = explained + np.divide(gain, left, out=np.zeros_like(left), where=left > 1e-9)
    return np.where(histories.counts > 0, explained / (confidence * (1 - confidence)), np.nan)


@lru_cache(maxsize=8)
def _right_on_own_past(days: int, confidence: float) -> _Regression:
    return _on_own_past(of_a_right_model(days, confidence), confidence)


def _on_own_past(histories: Histories, confidence: float) -> _Regression:
    at, days, size = histories.at, histories.days, _LAGS + 1
    # For each distance, which exceptions have another that many days later.
    paired = np.zeros((size, *at.shape), dtype=bool)
    paired[0] = True
    for step in range(1, min(size, at.shape[1])):
        gaps = np.where(histories.real[:, step:], at[:, step:] - at[:, :-step], 0)
        paired[1:, :, :-step] |= gaps == np.arange(1, size)[:, None, None]
    products = np.empty((len(at), size, size))
    for far in range(size):
        inside = (at + far >= _LAGS) & (at + far < days)
        for near in range(far + 1):
            products[:, far, near] = products[:, near, far] = (inside & paired[far - near]).sum(1)
    # Lag zero is the hit itself; the constant takes its place among the regressors.
    totals = np.diagonal(products, axis1=1, axis2=2).copy()
    totals[:, 0] = days - _LAGS
    with_hits = products[:, 0] - (1 - confidence) * totals
    products[:, 0], products[:, :, 0] = totals, totals
    inverse = np.linalg.pinv(products, rtol=1e-12, hermitian=True).astype(float)
    slopes = (inverse @ with_hits[:, :, None])[:, :, 0]
    return _Regression(histories, inverse, slopes, (slopes * with_hits).sum(axis=1))
