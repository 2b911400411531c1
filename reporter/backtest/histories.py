"""Histories of exceptions: the one that was seen, and many that a right model might have had."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import sparse

from reporter.base.arrays import Bools, Floats, Ints
from reporter.diagnostics.distributions import chi_square_result
from reporter.results.risk.statistics import TestResult
from reporter.results.risk.var import BacktestResult

SIMULATIONS = 4999
SEED = 1995


@dataclass(frozen=True, eq=False)
class Histories:
    """A row is the days of one history's exceptions, in order, filled up with `days`."""

    at: Ints
    days: int

    @classmethod
    def seen(cls, hits: Bools) -> "Histories":
        return cls(np.append(np.flatnonzero(hits), len(hits))[None], len(hits))

    @cached_property
    def real(self) -> Bools:
        return self.at < self.days

    @cached_property
    def counts(self) -> Ints:
        counts: Ints = self.real.sum(axis=1)
        return counts

    @cached_property
    def hits(self) -> sparse.csr_array:
        """(histories, days): one for each exception."""
        starts, days = np.append(0, self.counts.cumsum()), self.at[self.real]
        return sparse.csr_array((np.ones(len(days)), days, starts), (len(self.at), self.days))


@lru_cache(maxsize=16)
def of_a_right_model(days: int, confidence: float) -> Histories:
    rate = 1 - confidence
    most = math.ceil(days * rate + 7 * math.sqrt(days * rate) + 7)
    gaps = np.random.default_rng([SEED, days]).geometric(rate, (SIMULATIONS, most))
    at = np.minimum(gaps.cumsum(axis=1) - 1, days)
    at[:, -1] = days
    return Histories(at[:, : (at < days).sum(axis=1).max() + 1], days)


@lru_cache(maxsize=64)
def simulated(
    statistic: Callable[[Histories, float], Floats], days: int, confidence: float
) -> Floats:
    return statistic(of_a_right_model(days, confidence), confidence)


def at_least(others: Floats, statistic: float) -> Bools:
    """Ties count, those of rounding too."""
    return others >= statistic - 1e-7 * (1 + abs(statistic))


def share_beyond(others: Floats, statistic: float) -> float:
    """A Monte Carlo p-value, among the histories that could be tested."""
    return float((1 + at_least(others, statistic).sum()) / (1 + np.isfinite(others).sum()))


def judged(statistic: float, p_value: float, **more: float) -> BacktestResult:
    return BacktestResult.model_validate(dict(TestResult.of(statistic, p_value)) | more)


def by_chi_square(statistic: float, degrees: int, **more: float) -> BacktestResult:
    return BacktestResult.model_validate(dict(chi_square_result(statistic, degrees)) | more)
