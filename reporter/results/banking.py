"""The banking book, and the VaR of its gap between loans and deposits."""

import datetime as dt
from typing import Literal

from reporter.results.record import Basis, Money, Omitted, Record, Share
from reporter.results.risk.statistics import Distribution


class BankingBook(Record):
    """The latest snapshot, in the reporting currency. `rate` names the gap's series."""

    date: dt.date
    assets: Money
    liabilities: Money
    gap: Money
    currencies: list[str]
    rate: str | None


class InterestRate(Record):
    """All are decimals: 0.15 is 15% a year. The deviations are of the last `window` changes."""

    series: str
    frequency: Literal["daily", "monthly"]
    date: list[dt.date]
    level: list[Share]
    window: int
    deviation: float
    daily_deviation: float
    distribution: Distribution | None


class GapRisk(Record):
    """The fall in a year's interest income that is exceeded with probability 1 − confidence."""

    bank: str
    gap: Money
    confidence: Share
    horizon: int
    var: Money | None
    var_share_of_capital: Share | None


class BucketGap(Record):
    """In the reporting currency. `bucket` is its upper edge, such as "3M"."""

    bucket: str
    assets: Money
    liabilities: Money
    gap: Money
    cumulative_gap: Money


class RateShock(Record):
    """`loss` is summed over the currencies that lose; `by_currency` has gains too."""

    shock: str
    loss: Money
    share_of_tier1: Share | None
    by_currency: dict[str, Money]


class OpenQuestion(Record):
    """A setting that is not given, with the worst loss of value on each of its two answers."""

    code: Literal["amounts", "securities", "open_bucket_years"]
    least: Money
    most: Money


class Repricing(Record):
    """Interest-rate risk in the banking book (BCBS 368). `without_curve` lists currencies.

    Where questions are open, the figures are those of the reading that loses most, and
    `least_loss` is the worst loss of value on the one that loses least. `bonds` is the value of
    the securities that are added to the table.
    """

    buckets: list[BucketGap]
    economic_value: list[RateShock] | None
    income: list[RateShock]
    outlier_threshold: Share
    outlier: bool | None
    without_curve: list[str]
    basis: Basis = "measured"
    interest: Omitted[Literal["in_amounts", "own_rates", "curve"]] = None
    bonds: Omitted[Money] = None
    open_questions: list[OpenQuestion] = []
    least_loss: Omitted[Money] = None
    gap_within_year: Omitted[Money] = None

    @property
    def worst_loss(self) -> float:
        """Of economic value."""
        return max((shock.loss for shock in self.economic_value or ()), default=0.0)
