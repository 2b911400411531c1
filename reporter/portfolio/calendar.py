"""Which days count: the working days on which a factor held so far has a quote."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.base.arrays import Dates, Ints

_ALWAYS = np.datetime64("0001-01-01")


@dataclass(frozen=True)
class Calendar:
    """A day joins the calendar once a factor that is quoted on it has been bought.

    So a share that is bought in September, and trades on a day in May when nothing else did,
    leaves August's figures as they were.
    """

    dates: Dates
    joined: Dates

    @classmethod
    def of_quotes(cls, quotes: pd.DataFrame, first_held: pd.Series) -> "Calendar":
        bought = first_held[quotes.columns].to_numpy("datetime64[D]")
        bought = np.where(bought == bought.min(), _ALWAYS, bought)
        order = np.argsort(bought)
        quoted = quotes.notna().to_numpy()[:, order]
        some = quoted.any(axis=1)
        joined = bought[order][quoted.argmax(axis=1)]
        return cls(quotes.index.to_numpy("datetime64[D]")[some], joined[some])

    @classmethod
    def of_workdays(cls, as_of: dt.date, days: int, workdays: np.busdaycalendar) -> "Calendar":
        """For a book that has never held anything."""
        ends = np.full(days + 1, np.datetime64(as_of))
        dates = np.busday_offset(ends, np.arange(-days, 1), "backward", busdaycal=workdays)
        return cls(dates, np.full(len(dates), _ALWAYS))

    def last_days(self, count: int) -> Dates:
        """The last days, each of which was on the calendar in its own time."""
        lived = self.joined <= self.dates
        lived[-1] = True
        return self.dates[lived][-count:]

    def stretches(self, held_on: Dates) -> list[tuple[Ints, Dates]]:
        """Splits days into stretches that look back on one calendar: their indices, and it."""
        changes = np.unique(self.joined[self.joined > self.dates])
        version = np.searchsorted(changes, held_on, side="right")
        groups = [np.flatnonzero(version == one) for one in np.unique(version)]
        return [(group, self.dates[self.joined <= held_on[group[-1]]]) for group in groups]
