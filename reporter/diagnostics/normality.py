"""Four tests of normality. A series that is constant, or very short, is not testable."""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import log_ndtr, ndtr, ndtri

from reporter.base.arrays import Floats, Ints, is_constant
from reporter.diagnostics.descriptive import shape
from reporter.diagnostics.distributions import chi_square_result
from reporter.diagnostics.shapiro_wilk import shapiro_wilk
from reporter.results.risk.statistics import Bin, Distribution, TestResult

LEAST_VALUES = 8
_LEAST_EXPECTED = 5
# Polynomials, lowest power first, each with the statistic at which it ends.
_TAILS = (
    (0.2, (-13.436, 101.14, -223.73)),
    (0.34, (-8.318, 42.796, -59.938)),
    (0.6, (0.9177, -4.279, -1.38)),
    (math.inf, (1.2937, -5.709, 0.0186)),
)


def jarque_bera(values: Floats) -> TestResult:
    skew, kurtosis = shape(values)
    return chi_square_result(float(len(values) * (skew**2 / 6 + kurtosis**2 / 24)), degrees=2)


def anderson_darling(values: Floats) -> TestResult:
    """With the p-values of D'Agostino and Stephens (1986), table 4.9."""
    z, count = np.sort((values - values.mean()) / values.std(ddof=1)), len(values)
    odd = np.arange(1, 2 * count, 2)
    statistic = float(-count - odd @ (log_ndtr(z) + log_ndtr(-z[::-1])) / count)
    # For the p-value, one value that no normal distribution gives, as a devaluation, is infinite.
    with np.errstate(divide="ignore"):
        size = -count - odd @ (np.log(ndtr(z)) + np.log1p(-ndtr(z[::-1]))) / count
    size *= 1 + 0.75 / count + 2.25 / count**2
    if size > 13:
        return TestResult.of(statistic, 0.0)
    tail = math.exp(polyval(size, next(fit for end, fit in _TAILS if size < end)))
    return TestResult.of(statistic, 1 - tail if size < 0.34 else tail)


def sturges_bins(values: Floats) -> tuple[Ints, Floats]:
    """The counts in 1 + log₂ n bins of equal width, and their edges."""
    return np.histogram(values, bins=math.ceil(1 + math.log2(len(values))))


def chi_square(values: Floats) -> TestResult:
    """Pearson's test on Sturges' bins, the outer ones open, merged until each expects 5."""
    observed, edges = sturges_bins(values)
    edges[0], edges[-1] = -np.inf, np.inf
    below = len(values) * ndtr((edges - values.mean()) / values.std(ddof=1))

    kept = [0]
    for edge in range(1, len(edges) - 1):
        if min(below[edge] - below[kept[-1]], len(values) - below[edge]) >= _LEAST_EXPECTED:
            kept.append(edge)
    counts, expected = np.add.reduceat(observed, kept), np.diff(below[[*kept, -1]])
    limits = [None, *edges[kept[1:]].tolist(), None]
    bins = [
        Bin(lower=limits[at], upper=limits[at + 1], observed=counts[at], expected=expected[at])
        for at in range(len(kept))
    ]
    # The total, the mean and the deviation each take a degree of freedom.
    degrees = len(bins) - 3
    if degrees < 1:
        return TestResult.explained("too_few_bins", bins=bins)
    statistic = float(((counts - expected) ** 2 / expected).sum())
    result = chi_square_result(statistic, degrees)
    return result.model_copy(update={"bins": bins})


TESTS: dict[str, Callable[[Floats], TestResult]] = {
    "jarque_bera": jarque_bera,
    "shapiro_wilk": shapiro_wilk,
    "anderson_darling": anderson_darling,
    "chi_square": chi_square,
}


def run_test(name: str, values: Floats) -> TestResult:
    if is_constant(values):
        return TestResult.explained("constant")
    return TESTS[name](values) if len(values) >= LEAST_VALUES else TestResult.explained("too_few")


def against_normal(values: Floats, var: dict[str, float] | None = None) -> Distribution | None:
    """A histogram and a Q-Q plot against the fitted normal; `None` if nothing varies."""
    if is_constant(values):
        return None
    mean, deviation = values.mean(), values.std(ddof=1)
    counts, edges = np.histogram(values, bins=min(40, math.ceil(2 * math.sqrt(len(values)))))
    low, high = mean + deviation * ndtri([0.001, 0.999])
    curve = np.linspace(min(edges[0], low), max(edges[-1], high), 161)
    density = np.exp(-(((curve - mean) / deviation) ** 2) / 2) / deviation / math.sqrt(2 * math.pi)
    scores = ndtri((np.arange(len(values)) + 0.5) / len(values))
    return Distribution(
        edges=edges.tolist(),
        counts=counts.tolist(),
        curve_values=curve.tolist(),
        curve_counts=(density * len(values) * (edges[1] - edges[0])).tolist(),
        sorted_values=np.sort(values).tolist(),
        normal_values=(mean + deviation * scores).tolist(),
        var=var or {},
    )
