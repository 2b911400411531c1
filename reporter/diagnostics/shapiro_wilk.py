"""The Shapiro–Wilk test, with Royston's (1995) approximations for up to 5,000 values.

The tests hold it to SciPy's, whose import alone takes a fifth of a small build.
"""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import ndtr

from reporter.base.arrays import Floats
from reporter.results.risk.statistics import TestResult

# Pairs of polynomials, lowest power first.
_OUTER_WEIGHTS = np.transpose(
    [
        (0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633),
        (0, 0.221157, -0.147981, -2.07119, 4.434685, -2.706056),
    ]
)
_OF_FEW = np.transpose(
    [(0.544, -0.39978, 0.025054, -0.0006714), (1.3822, -0.77857, 0.062767, -0.0020322)]
)
_OF_MANY = np.transpose(
    [(-1.5861, -0.31082, -0.083751, 0.0038915), (-0.4803, -0.082676, 0.0030302, 0)]
)
_CENTRE = np.transpose(
    [
        (2.50662823884, -18.61500062529, 41.39119773534, -25.44106049637, 0),
        (1, -8.4735109309, 23.08336743743, -21.06224101826, 3.13082909833),
    ]
)
_TAIL = np.transpose(
    [
        (-2.78718931138, -2.29796479134, 4.85014127135, 2.32121276858),
        (1, 3.54388924762, 1.63706781897, 0),
    ]
)


def shapiro_wilk(values: Floats) -> TestResult:
    count = len(values)
    scores = _normal_scores((np.arange(count) + 0.625) / (count + 0.25))
    outer = scores[-2:] / np.linalg.norm(scores) + polyval(count**-0.5, _OUTER_WEIGHTS)
    inner = scores[2:-2] / np.linalg.norm(scores[2:-2]) * math.sqrt(1 - 2 * outer @ outer)
    weights = np.concatenate([-outer[::-1], inner, outer])
    ordered = np.sort((values - values.mean()) / values.std())
    statistic = min(float((weights @ ordered) ** 2 / (ordered @ ordered)), 1 - 1e-16)
    misfit = math.log1p(-statistic)
    if count < 12:
        misfit = -math.log(0.459 * count - 2.273 - misfit)
        mean, log_deviation = polyval(count, _OF_FEW)
    else:
        mean, log_deviation = polyval(math.log(count), _OF_MANY)
    return TestResult.of(statistic, float(ndtr((mean - misfit) / math.exp(log_deviation))))


def _normal_scores(shares: Floats) -> Floats:
    """Beasley and Springer's (1977), as in SciPy. Exact ones move a p-value's sixth digit."""
    half = shares - 0.5
    centre = np.divide(*polyval(half**2, _CENTRE)) * half
    tail = np.divide(*polyval(np.sqrt(-np.log(0.5 - np.abs(half))), _TAIL)) * np.sign(half)
    return np.asarray(np.where(np.abs(half) <= 0.42, centre, tail))
