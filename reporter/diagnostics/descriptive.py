"""Descriptive statistics, as Excel's Analysis ToolPak gives them."""

from collections import Counter

import numpy as np
from scipy import stats

from reporter.arrays import Floats, is_constant
from reporter.results.statistics import Basis, Correlations, SeriesStatistics


def deviation(values: Floats) -> float:
    """The sample deviation; exactly zero for a constant series."""
    return 0.0 if is_constant(values) else float(values.std(ddof=1))


def describe(values: Floats, series: str, basis: Basis) -> SeriesStatistics:
    constant, count = is_constant(values), len(values)
    mode, times = Counter(values.tolist()).most_common(1)[0]
    return SeriesStatistics.explained(
        "constant" if constant else "too_few",
        series=series,
        basis=basis,
        count=count,
        mean=values.mean(),
        median=np.median(values),
        mode=mode if times > 1 else None,
        deviation=deviation(values),
        minimum=values.min(),
        maximum=values.max(),
        range=np.ptp(values),
        skewness=None if constant or count < 3 else stats.skew(values, bias=False),
        kurtosis=None if constant or count < 4 else stats.kurtosis(values, bias=False),
        reasons={} if times > 1 else {"mode": "no_repeats"},
    )


def correlate(moves: Floats, names: list[str]) -> Correlations:
    """Of the columns that vary."""
    varying = [at for at, column in enumerate(moves.T) if not is_constant(column)]
    if not varying:
        return Correlations(series=[], matrix=[], covariance=[])
    matrix = np.atleast_2d(np.corrcoef(moves[:, varying].T)).tolist()
    covariance = np.atleast_2d(np.cov(moves[:, varying].T)).tolist()
    return Correlations(series=[names[at] for at in varying], matrix=matrix, covariance=covariance)
