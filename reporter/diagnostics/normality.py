"""Four tests of normality. A series that is constant, or very short, is not testable."""

import math
import warnings
from collections.abc import Callable

import numpy as np
from scipy import stats
from scipy.special import log_ndtr, ndtr

from reporter.base.arrays import Floats, Ints, is_constant
from reporter.diagnostics.descriptive import shape
from reporter.diagnostics.distributions import chi_square_result
from reporter.results.risk.statistics import Bin, Distribution, TestResult

LEAST_VALUES = 8
_LEAST_EXPECTED = 5


def jarque_bera(values: Floats) -> TestResult:
    skew, kurtosis = shape(values)
    return chi_square_result(float(len(values) * (skew**2 / 6 + kurtosis**2 / 24)), degrees=2)


def shapiro_wilk(values: Floats) -> TestResult:
    # Beyond 5,000 values SciPy warns that the p-value is approximate.
    with warnings.catch_warnings(action="ignore"):
        result = stats.shapiro(values / values.std())
    return TestResult.of(float(result.statistic), float(result.pvalue))


def anderson_darling(values: Floats) -> TestResult:
    from statsmodels.stats.diagnostic import normal_ad

    # statsmodels' own statistic is infinite on a devaluation; its p-value, zero, is right.
    z = np.sort((values - values.mean()) / values.std(ddof=1))
    odd = np.arange(1, 2 * len(z), 2)
    statistic = -len(z) - odd @ (log_ndtr(z) + log_ndtr(-z[::-1])) / len(z)
    with np.errstate(divide="ignore"):
        return TestResult.of(float(statistic), float(normal_ad(values)[1]))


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
    fitted = stats.norm(values.mean(), values.std(ddof=1))
    counts, edges = np.histogram(values, bins=min(40, math.ceil(2 * math.sqrt(len(values)))))
    low, high = fitted.ppf([0.001, 0.999])
    curve = np.linspace(min(edges[0], low), max(edges[-1], high), 161)
    return Distribution(
        edges=edges.tolist(),
        counts=counts.tolist(),
        curve_values=curve.tolist(),
        curve_counts=(fitted.pdf(curve) * len(values) * (edges[1] - edges[0])).tolist(),
        sorted_values=np.sort(values).tolist(),
        normal_values=fitted.ppf((np.arange(len(values)) + 0.5) / len(values)).tolist(),
        var=var or {},
    )
