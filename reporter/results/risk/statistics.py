"""Market data and statistical tests."""

import datetime as dt
from typing import Literal, Self

from reporter.results.record import Money, Omitted, Record, Share

SIGNIFICANCE = 0.05
PORTFOLIO = "portfolio"

Basis = Literal["levels", "returns", "residuals"]


class Bin(Record):
    """A class of the chi-square test. The outer classes are open, and lack an edge."""

    lower: Omitted[float] = None
    upper: Omitted[float] = None
    observed: int
    expected: float


class TestResult(Record):
    """The outcome of any statistical test, at 5%."""

    statistic: float | None
    p_value: float | None
    rejected: bool | None
    degrees: Omitted[int] = None
    bins: Omitted[list[Bin]] = None

    @classmethod
    def of(cls, statistic: float, p_value: float, degrees: int | None = None) -> Self:
        rejected = bool(p_value < SIGNIFICANCE)
        return cls(statistic=statistic, p_value=p_value, rejected=rejected, degrees=degrees)


class Diagnostic(TestResult):
    series: str
    basis: Basis
    test: str
    method: Omitted[str] = None


class Description(Record):
    """Descriptive statistics as Excel gives them; `kurtosis` is the excess."""

    count: int
    mean: float
    median: float
    mode: float | None
    deviation: float
    minimum: float
    maximum: float
    range: float
    skewness: float | None
    kurtosis: float | None


class SeriesStatistics(Description):
    series: str
    basis: Basis


class Factor(Record):
    """A risk factor of today's book. `volatility` is annualised, over the window.

    `managed_because` holds the codes that mark a currency's rate as managed, if any do.
    `standalone_var` is by the normal method with a zero mean, at the headline level and horizon.
    """

    name: str
    type: str
    changes: Literal["relative", "absolute"]
    exposure: Money
    standalone_var: Money
    volatility: Share
    recent_volatility: Share
    first_date: dt.date
    carried_days: int
    simulated: bool
    managed_because: list[str]


class Correlations(Record):
    """Of the factors that move, so that no entry is undefined."""

    series: list[str]
    matrix: list[list[float]]
    covariance: list[list[float]]


class PriceHistory(Record):
    """An interest rate's prices are its levels, as decimals."""

    series: str
    type: str
    date: list[dt.date]
    price: list[float]


class Market(Record):
    window_start: dt.date
    window_end: dt.date
    factors: list[Factor]
    correlations: Correlations
    prices: list[PriceHistory]


class Distribution(Record):
    """A sample against the fitted normal: a histogram and a Q-Q plot.

    For the portfolio's P&L, `var` has the one-day VaR at the headline level, by method.
    """

    edges: list[float]
    counts: list[int]
    curve_values: list[float]
    curve_counts: list[float]
    sorted_values: list[float]
    normal_values: list[float]
    var: dict[str, Money] = {}
