"""The test result that goes with a statistic's distribution."""

from scipy.special import chdtrc

from reporter.results.risk.statistics import TestResult


def chi_square_result(statistic: float, degrees: int) -> TestResult:
    # Rounding can take a likelihood ratio of zero just below it.
    statistic = max(float(statistic), 0.0)
    return TestResult.of(statistic, float(chdtrc(degrees, statistic)), degrees)
