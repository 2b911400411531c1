"""Tests of how many exceptions there were, and of whether they came together."""

import math

import numpy as np
from scipy import stats
from scipy.special import xlogy

from reporter.arrays import Bools
from reporter.diagnostics.distributions import chi_square_result
from reporter.results.risk import Zone
from reporter.results.statistics import SIGNIFICANCE, TestResult


def zone(exceptions: int, days: int, confidence: float) -> Zone:
    """Basel's traffic light (1996), from the probability of at most that many exceptions."""
    probability = stats.binom.cdf(exceptions, days, 1 - confidence)
    if exceptions == 0 or probability < 0.95:
        return "green"
    return "yellow" if probability < 0.9999 else "red"


def kupiec(exceptions: int, days: int, confidence: float) -> TestResult:
    """Kupiec (1995): the likelihood of the promised rate against that of the rate seen."""
    return chi_square_result(_kupiec_ratio(exceptions, days, confidence), degrees=1)


def kupiec_range(days: int, confidence: float) -> tuple[int, int]:
    """The least and the most exceptions that Kupiec's test would not reject."""
    critical = stats.chi2.isf(SIGNIFICANCE, 1)
    kept = [
        count for count in range(days + 1) if _kupiec_ratio(count, days, confidence) <= critical
    ]
    return kept[0], kept[-1]


def binomial(exceptions: int, days: int, confidence: float) -> TestResult:
    """The exception rate's distance from the promised one, in standard errors; two-sided."""
    rate = 1 - confidence
    statistic = (exceptions / days - rate) / math.sqrt(rate * confidence / days)
    return TestResult.of(statistic, float(2 * stats.norm.sf(abs(statistic))))


def independence(hits: Bools) -> TestResult:
    """Christoffersen (1998): is an exception more likely on the day after one?"""
    after_calm, after_hit = hits[1:][~hits[:-1]], hits[1:][hits[:-1]]
    if not hits.any():
        return TestResult.explained("no_exceptions")
    if not (len(after_calm) and len(after_hit)):
        return TestResult.explained("no_transitions")
    ratio = 2 * (_best_fit(after_calm) + _best_fit(after_hit) - _best_fit(hits[1:]))
    return chi_square_result(ratio, degrees=1)


def conditional_coverage(hits: Bools, confidence: float) -> TestResult:
    """Christoffersen (1998): the right number of exceptions, and independent ones, at once."""
    clustering = independence(hits)
    if clustering.statistic is None:
        return clustering
    count = _kupiec_ratio(int(hits.sum()), len(hits), confidence)
    return chi_square_result(count + clustering.statistic, degrees=2)


def _kupiec_ratio(exceptions: int, days: int, confidence: float) -> float:
    seen = _log_likelihood(exceptions, days, exceptions / days)
    return 2 * (seen - _log_likelihood(exceptions, days, 1 - confidence))


def _best_fit(hits: Bools) -> float:
    return _log_likelihood(int(np.sum(hits)), len(hits), float(np.mean(hits)))


def _log_likelihood(exceptions: int, days: int, rate: float) -> float:
    return float(xlogy(exceptions, rate) + xlogy(days - exceptions, 1 - rate))
