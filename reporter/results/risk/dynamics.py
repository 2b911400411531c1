"""How the factors' moves depend on their past: autocorrelations and GARCH fits."""

import datetime as dt

from reporter.results.record import Record


class Autoregression(Record):
    """Over the window. The first autocorrelation is of lag 1; `bound` is their 95% band."""

    series: str
    lags: list[int]
    date: list[dt.date]
    moves: list[float]
    autocorrelations: list[float]
    partial_autocorrelations: list[float]
    bound: float


class Estimate(Record):
    value: float
    standard_error: float | None
    p_value: float | None


class GarchFit(Record):
    """The fit behind today's VaR, in the unit of the moves. `coefficients` go with `lags`."""

    series: str
    date: dt.date
    observations: int
    lags: list[int]
    constant: Estimate
    coefficients: list[Estimate]
    omega: Estimate
    alpha: Estimate
    beta: Estimate
