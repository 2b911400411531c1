"""Prices, curves, and the rates of loans and deposits."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from reporter.base.arrays import Bools, Dates, Floats
from reporter.instruments.discounting import Curve

OLDEST_QUOTE = 92  # days: a series that ended longer ago prices nothing


@dataclass(frozen=True)
class MarketData:
    """`prices` has a column for the key of each price and traded tenor, on working days.

    Currencies are priced in `currency`, the reporting one. `absolute`, `simulated` and `proxied`
    name the series that move by changes, are simulated, or borrow a proxy's history.
    """

    as_of: dt.date
    currency: str
    weekmask: Bools
    holidays: Dates
    prices: pd.DataFrame
    curves: dict[str, Curve]
    files: dict[str, str]
    absolute: frozenset[str]
    simulated: frozenset[str]
    proxied: frozenset[str]

    @property
    def workdays(self) -> np.busdaycalendar:
        return np.busdaycalendar(self.weekmask, self.holidays)

    def until(self, day: dt.date) -> "MarketData":
        return replace(self, as_of=day, prices=self.prices[: pd.Timestamp(day)])

    def levels(self, dates: Dates, keys: list[str]) -> Floats:
        """(dates, keys): the last quote on or before each date; NaN before the first."""
        carried = self.prices.reindex(columns=sorted(set(keys))).ffill()
        on_dates = carried.reindex(pd.DatetimeIndex(dates), method="ffill")
        return on_dates[keys].to_numpy(float, copy=True)

    def exchange_rates(self, dates: Dates, currencies: list[str]) -> Floats:
        """(dates, currencies): the reporting currency for one unit of each."""
        is_home = [currency == self.currency for currency in currencies]
        return np.where(is_home, 1.0, self.levels(dates, currencies))


@dataclass(frozen=True)
class GapRate:
    """The loan or the deposit rate, in percent a year. `window` counts its changes."""

    name: str
    frequency: Literal["daily", "monthly"]
    levels: pd.Series
    window: int
