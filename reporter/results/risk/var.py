"""VaR, its backtests, and the verdict on each method."""

import datetime as dt
from typing import Literal

from reporter.results.record import Detail, Money, Omitted, Record, Share
from reporter.results.risk.statistics import TestResult

REPORTED = "reported"  # in place of a method: the VaR that the bank itself made
Zone = Literal["green", "yellow", "red"]
PnlKind = Literal["hypothetical", "actual"]


class Parameters(Record):
    """The settings behind the figures, with defaults filled in. `options` is by method."""

    method: str
    confidence: list[Share]
    horizon: list[int]
    window: int
    mean: bool
    backtest_days: int
    missing_pnl: str
    options: dict[str, dict[str, Detail | dict[str, int | list[int]]]]


class RiskFigure(Record):
    """The portfolio's value is gross: the sum of the positions without their signs."""

    method: str
    confidence: Share
    horizon: int
    var: Money | None
    es: Money | None
    var_share_of_capital: Share | None
    es_share_of_capital: Share | None
    var_share_of_portfolio: Share | None
    standard_error: Omitted[Money] = None


class Daily(Record):
    """`date` is the day of the P&L; `var`, and at 97.5% `es`, were made the close before."""

    date: list[dt.date]
    var: list[Money]
    pnl: list[Money]
    es: Omitted[list[Money]] = None


class Cause(Record):
    """`move` is a return, or a change where the factor's moves are absolute."""

    factor: str
    type: str
    changes: Literal["relative", "absolute"]
    move: float
    loss: Money


class ExceptionDay(Record):
    """The `causes`, `other_factors` and, on actual P&L, `unexplained` add up to the loss."""

    date: dt.date
    var: Money
    loss: Money
    excess: Money
    causes: list[Cause]
    other_factors: Money | None
    unexplained: Omitted[Money] = None


class BacktestResult(TestResult):
    """`p_value` is the usual one, from large-sample theory, and decides `rejected`.

    The other that is given holds for a sample of this size. The tests of ES have no such theory:
    their `p_value` is the simulated one.
    """

    exact_p_value: Omitted[float] = None
    simulated_p_value: Omitted[float] = None

    @property
    def small_sample_p_value(self) -> float | None:
        return self.simulated_p_value if self.exact_p_value is None else self.exact_p_value


class Backtest(Record):
    """`rate_interval` holds the true rate of exceptions with 95% confidence.

    `green_if_doubled` is the chance of the green zone for a model with twice the promised rate.
    `days_known` are those whose VaR rests on that very evening's positions.
    """

    method: str
    confidence: Share
    pnl: PnlKind
    observations: int
    exceptions: int
    expected_exceptions: float
    zone: Zone
    kupiec_range: tuple[int, int]
    rate_interval: tuple[Share, Share]
    green_if_doubled: Share
    quantile_loss: Money | None
    tests: dict[str, BacktestResult]
    exception_days: list[ExceptionDay]
    missing_days: list[dt.date]
    daily: Daily
    days_known: Omitted[int] = None
    exceptions_known: Omitted[int] = None
    most_green: Omitted[int] = None  # exceptions

    @property
    def idle(self) -> bool:
        """Whether nothing moved, so that the zone says nothing of the model."""
        return not (self.exceptions or any(self.daily.pnl))


class LevelBacktest(Record):
    """`var` is today's, over one day; `daily_var` is a share of the portfolio."""

    confidence: Share
    var: Money
    var_share_of_portfolio: Share
    exceptions: int
    expected_exceptions: float
    kupiec_range: tuple[int, int]
    kupiec: BacktestResult
    daily_var: list[Share]


class ReturnsBacktest(Record):
    """The bank's model against the portfolio's returns, at 90, 95 and 99%."""

    date: list[dt.date]
    returns: list[Share]
    levels: list[LevelBacktest]


class MethodVerdict(Record):
    """`rank` orders the suitable methods by their backtest; 1 is the recommended one.

    A method is unsuitable if its normality is rejected, or it lacks a figure on any day, or it
    `misses_options`: that share of historical VaR, over a tenth, is beyond their deltas and vegas.
    """

    method: str
    assumes_normal: Literal["pnl", "residuals", "nothing"]
    suitable: bool
    days_without_figure: int = 0
    meets_age_rule: bool
    mean_age: Omitted[float] = None
    rank: Omitted[int] = None
    misses_options: Omitted[Share] = None
