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
