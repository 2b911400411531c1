"""Descriptive statistics, as Excel's Analysis ToolPak gives them."""

import math
from collections import Counter

import numpy as np

from reporter.base.arrays import Floats, is_constant, vary
from reporter.results.risk.statistics import Basis, Correlations, SeriesStatistics


def deviation(values: Floats) -> float:
    """The sample deviation; exactly zero for a constant series."""
    return 0.0 if is_constant(values) else float(values.std(ddof=1))


def shape(values: Floats) -> tuple[Floats, Floats]:
    """Along the last axis: skewness and excess kurtosis by plain moments; zero if constant.

    SciPy's spend ten times as long on their arguments as on the sums.
    """
    varied = vary(values)
    centred = values - values.mean(axis=-1, keepdims=True)
    z = centred / np.where(varied, values.std(axis=-1), 1.0)[..., None]
    squares = z * z
    return varied * (squares * z).mean(axis=-1), varied * ((squares * squares).mean(axis=-1) - 3)


def describe(values: Floats, series: str, basis: Basis) -> SeriesStatistics:
    constant, count = is_constant(values), len(values)
    skew, excess = shape(values)
    if count > 2:
        skew = skew * math.sqrt(count * (count - 1)) / (count - 2)
    if count > 3:
        excess = ((count + 1) * excess + 6) * (count - 1) / ((count - 2) * (count - 3))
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
        skewness=None if constant or count < 3 else skew,
        kurtosis=None if constant or count < 4 else excess,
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
