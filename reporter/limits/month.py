"""The days of the reporting month, and one limit held against each of them."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from reporter.base.arrays import Bools, Floats, Ints
from reporter.inputs.capital import Funds
from reporter.portfolio.book import Book
from reporter.results.limits import DailyUse, Limit, LimitDay


class Limited(NamedTuple):
    """What a limit is on, in money by row of the book, and the days on which that is known."""

    amounts: Floats
    known: Bools


@dataclass(frozen=True)
class Month:
    """`rows` are of the book. Days before the first snapshot are not checked: nothing is known."""

    rows: Ints
    dates: list[dt.date]
    capital: Floats | None  # each day's
    length: int  # with the days before the first snapshot

    @classmethod
    def of(cls, book: Book, as_of: dt.date, history: Sequence[Funds]) -> "Month":
        """A day before the first row of capital takes that row."""
        days = np.append(book.dates[:-1], np.datetime64(as_of))
        in_month = days >= np.datetime64(as_of.replace(day=1))
        rows = np.flatnonzero(in_month & (days >= book.snapshots))
        dates = days[rows].tolist()
        funds = [
            next((one for one in reversed(history) if one.date and one.date <= day), history[0])
            for day in dates
        ]
        capital = None if funds[-1].total is None else np.array([one.total for one in funds])
        return cls(rows, dates, capital, int(in_month.sum()))

    def check(
        self,
        limited: Limited,
        limits: Floats,
        unit: str,
        warning: float | None = None,
        **names: Any,
    ) -> Limit:
        """`limits` are in `unit`, by day of the month."""
        amounts, known = limited.amounts[self.rows], limited.known[self.rows]
        base = self.capital if unit == "share_of_capital" else np.ones(len(amounts))
        today = {"unit": unit, "amount": amounts[-1], "limit": limits[-1], **names}
        if base is None:
            return Limit.explained("no_capital", days=0, days_known=0, basis="not_tested", **today)
        # Without capital, every limit that is a share of it is breached, whatever is held.
        is_broke = (base <= 0) & np.isfinite(limits)
        values = amounts / np.where(is_broke, np.nan, base)
        use = values / limits
        checked, over = np.isfinite(use) | is_broke, (use > 1 + 1e-12) | is_broke
        known = (known | is_broke) & checked
        excess = amounts - limits * np.maximum(base, 0)
        used = np.flatnonzero(np.isfinite(use))
        peak = max(use[used], default=None)

        def days(chosen: Bools) -> list[LimitDay]:
            return [
                LimitDay.explained(
                    "capital_not_positive",
                    date=self.dates[at],
                    value=None if is_broke[at] else values[at],
                    limit=limits[at],
                    excess=excess[at],
                )
                for at in np.flatnonzero(chosen)
            ]

        is_doubtful = over[-1] and not known[-1]
        return Limit.explained(
            "capital_not_positive",
            value=None if is_broke[-1] else values[-1],
            use=None if is_broke[-1] else use[-1],
            headroom=0.0 - excess[-1],
            peak_use=peak,
            days=int(checked.sum()),
            days_known=int(known.sum()),
            days_in_month=self.length,
            basis="measured" if known.sum() == self.length - (~checked).sum() else "estimated",
            breached=bool((over & known).any()),
            breached_today=None if is_doubtful else bool(over[-1]),
            near=bool(warning and peak and peak >= warning),
            daily=DailyUse(date=[self.dates[at] for at in used], use=use[used].tolist()),
            breaches=days(over & known),
            estimated_breaches=days(over & ~known),
            reasons={"breached_today": "estimated"} if is_doubtful else {},
            **today,
        )


def larger_side(values: Floats) -> Floats:
    """By day: the larger of the summed longs and the summed shorts."""
    return np.maximum(longs(values), longs(-values))


def longs(values: Floats) -> Floats:
    total: Floats = np.maximum(values, 0).sum(axis=1)
    return total
