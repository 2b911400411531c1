"""The days of the reporting month, and one limit held against each of them."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from reporter.base.arrays import Floats, Ints
from reporter.inputs.capital import Funds
from reporter.portfolio.book import Book
from reporter.results.limits import Limit, LimitDay


@dataclass(frozen=True)
class Month:
    """`rows` are of the book. Days before the first snapshot are not checked: nothing is known."""

    rows: Ints
    dates: list[dt.date]
    capital: Floats | None  # each day's, NaN if it is not above zero; None if today's is not
    reason: str

    @classmethod
    def of(cls, book: Book, as_of: dt.date, history: Sequence[Funds]) -> "Month":
        """A day before the first row of capital takes that row."""
        days = np.append(book.dates[:-1], np.datetime64(as_of))
        rows = np.flatnonzero(
            (days >= np.datetime64(as_of.replace(day=1))) & (days >= book.snapshots)
        )
        dates = days[rows].tolist()
        funds = [
            next((one for one in reversed(history) if one.date and one.date <= day), history[0])
            for day in dates
        ]
        capital = np.array([one.total or 0.0 for one in funds])
        usable = np.where(capital > 0, capital, np.nan) if capital[-1] > 0 else None
        return cls(rows, dates, usable, funds[-1].reason)

    def check(
        self, amounts: Floats, limits: Floats, unit: str, warning: float | None = None, **names: Any
    ) -> Limit:
        """`amounts` are money, by row of the book; `limits` are in `unit`, by day of the month."""
        amounts = amounts[self.rows]
        base = self.capital if unit == "share_of_capital" else np.ones(len(amounts))
        today = {"unit": unit, "amount": amounts[-1], "limit": limits[-1], **names}
        if base is None:
            return Limit.explained(self.reason, days=0, **today)
        values = amounts / base
        use = values / limits
        known = np.flatnonzero(np.isfinite(use))
        over = use > 1 + 1e-12
        return Limit(
            value=values[-1],
            use=use[-1],
            headroom=limits[-1] * base[-1] - amounts[-1],
            peak_use=use[known].max(),
            days=len(known),
            breached=bool(over.any()),
            breached_today=bool(over[-1]),
            near=bool(warning and use[known].max() >= warning),
            breaches=[
                LimitDay(
                    date=self.dates[at],
                    value=values[at],
                    limit=limits[at],
                    excess=amounts[at] - limits[at] * base[at],
                )
                for at in np.flatnonzero(over)
            ],
            **today,
        )


def larger_side(values: Floats) -> Floats:
    """By day: the larger of the summed longs and the summed shorts."""
    return np.maximum(longs(values), longs(-values))


def longs(values: Floats) -> Floats:
    total: Floats = np.maximum(values, 0).sum(axis=1)
    return total
