"""Tests of how many exceptions there were, and of how soon the first one came."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bdtr, betaincinv, chdtri, ndtr, xlogy

from reporter.backtest.histories import at_least, by_chi_square, judged
from reporter.base.arrays import Bools, Floats
from reporter.results.risk.statistics import SIGNIFICANCE
from reporter.results.risk.var import BacktestResult, Zone

_YELLOW, _RED = 0.95, 0.9999


def zone(exceptions: int, days: int, confidence: float) -> Zone:
    """Basel's traffic light (1996), from the probability of at most that many exceptions."""
    probability = _at_most(days, confidence)[exceptions]
    if exceptions == 0 or probability < _YELLOW:
        return "green"
    return "yellow" if probability < _RED else "red"


def most_green(days: int, confidence: float) -> int:
    """The most exceptions that leave a model in the green zone."""
    return max(int((_at_most(days, confidence) < _YELLOW).sum()) - 1, 0)


def green_if_doubled(days: int, confidence: float) -> float:
    """The chance of the green zone for a model that is exceeded twice as often as it promises."""
    return float(bdtr(most_green(days, confidence), days, 2 * (1 - confidence)))


def rate_interval(exceptions: int, days: int) -> tuple[float, float]:
    """Clopper and Pearson's, at 95%."""
    calm, side = days - exceptions, SIGNIFICANCE / 2
    low = betaincinv(exceptions, calm + 1, side) if exceptions else 0.0
    return float(low), float(betaincinv(exceptions + 1, calm, 1 - side) if calm else 1.0)


def kupiec(exceptions: int, days: int, confidence: float) -> BacktestResult:
    """Kupiec (1995): the likelihood of the promised rate against that of the rate seen."""
    ratios = kupiec_ratio(np.arange(days + 1), days, confidence)
    exact = _chance_of(at_least(ratios, ratios[exceptions]), confidence)
    return by_chi_square(ratios[exceptions], 1, exact_p_value=exact)


def kupiec_range(days: int, confidence: float) -> tuple[int, int]:
    """The least and the most exceptions that Kupiec's test would not reject."""
    ratios = kupiec_ratio(np.arange(days + 1), days, confidence)
    kept = np.flatnonzero(ratios <= chdtri(1, SIGNIFICANCE))
    return int(kept[0]), int(kept[-1])


def binomial(exceptions: int, days: int, confidence: float) -> BacktestResult:
    """The exception rate's distance from the promised one, in standard errors; two-sided."""
    rate = 1 - confidence
    scores = (np.arange(days + 1) / days - rate) / math.sqrt(rate * confidence / days)
    size = abs(scores[exceptions])
    exact = _chance_of(at_least(np.abs(scores), size), confidence)
    return judged(scores[exceptions], 2 * ndtr(-size), exact_p_value=exact)


def first_failure(hits: Bools, confidence: float) -> BacktestResult:
    """Kupiec (1995): did the first exception come too soon, or too late?"""
    if not hits.any():
        return BacktestResult.explained("no_exceptions")
    waits = np.arange(1, len(hits) + 1)
    ratios, chances = kupiec_ratio(1, waits, confidence), confidence ** (waits - 1.0)
    seen = ratios[hits.argmax()]
    exact = chances[at_least(ratios, seen)].sum() / chances.sum()
    return by_chi_square(seen, 1, exact_p_value=min(exact, 1.0))


def kupiec_ratio(exceptions: ArrayLike, days: ArrayLike, confidence: float) -> Floats:
    calm = np.subtract(days, exceptions)
    promised = np.multiply(exceptions, math.log(1 - confidence)) + calm * math.log(confidence)
    return np.asarray(2 * (best_fit(exceptions, days) - promised))


def best_fit(exceptions: ArrayLike, days: ArrayLike) -> Floats:
    """The log-likelihood at the rate that was seen."""
    hit, all_days = np.asarray(exceptions, dtype=float), np.asarray(days, dtype=float)
    calm = all_days - hit
    return np.asarray(xlogy(hit, hit) + xlogy(calm, calm) - xlogy(all_days, all_days))


@lru_cache(maxsize=64)
def _at_most(days: int, confidence: float) -> Floats:
    return np.asarray(bdtr(np.arange(days + 1), days, 1 - confidence))


def _chance_of(counts: Bools, confidence: float) -> float:
    """That a right model has one of the marked counts of exceptions."""
    chances = np.diff(_at_most(len(counts) - 1, confidence), prepend=0.0)
    return min(float(chances[counts].sum()), 1.0)
