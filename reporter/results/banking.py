"""The banking book, and the VaR of its gap between loans and deposits."""

import datetime as dt
from typing import Literal

from reporter.results.record import Record
from reporter.results.statistics import Distribution


class BankingBook(Record):
    """The latest snapshot, in the reporting currency. `rate` names the gap's series."""

    date: dt.date
    assets: float
    liabilities: float
    gap: float
    currencies: list[str]
    rate: str | None


class InterestRate(Record):
    """All are decimals: 0.15 is 15% a year. The deviations are of the last `window` changes."""

    series: str
    frequency: Literal["daily", "monthly"]
    date: list[dt.date]
    level: list[float]
    window: int
    deviation: float
    daily_deviation: float
    distribution: Distribution | None


class GapRisk(Record):
    """The fall in a year's interest income that is exceeded with probability 1 − confidence."""

    bank: str
    gap: float
    confidence: float
    horizon: int
    var: float | None
    var_share_of_capital: float | None


class BucketGap(Record):
    """In the reporting currency. `bucket` is its upper edge, such as "3M"."""

    bucket: str
    assets: float
    liabilities: float
    gap: float
    cumulative_gap: float


class RateShock(Record):
    """`loss` is summed over the currencies that lose; `by_currency` has gains too."""

    shock: str
    loss: float
    share_of_tier1: float | None
    by_currency: dict[str, float]


class Repricing(Record):
    """Interest-rate risk in the banking book (BCBS 368). `without_curve` lists currencies."""

    buckets: list[BucketGap]
    economic_value: list[RateShock] | None
    income: list[RateShock]
    outlier_threshold: float
    outlier: bool | None
    without_curve: list[str]
