"""The prices and quantities from which an auditor can work the figures out again."""

import datetime as dt
from typing import Literal

from reporter.results.record import Money, Omitted, Record


class WorkedFactor(Record):
    """`price` ends on the last of the dates, and may begin after the first.

    `quantity` is by day held: units, with those that derivatives amount to; or for a rate, a
    spread or a volatility, the money that a move of one makes.
    """

    name: str
    type: str
    currency: str
    changes: Literal["relative", "absolute"]
    price: list[float]
    quantity: list[float]


class WorkedPart(Record):
    factor: str
    exposure: Money
    move: float
    pnl: Money


class WorkedDay(Record):
    """Today's book on the `rank`-th worst day of the window: the plain historical VaR.

    `parts` are the largest. `var` is the loss scaled to the headline horizon.
    """

    date: dt.date
    rank: int
    parts: list[WorkedPart]
    other_factors: Money
    options: Omitted[Money] = None  # beyond their deltas and vegas
    pnl: Money
    var: Money


class Workings(Record):
    """`days` are those of `dates` whose VaR looks back on this calendar; today is the last.

    `exchange_rates` are by day held, for factors priced in a foreign currency. A very large book
    lists its largest factors; the `others` enter as their P&L on each day of today's window.
    """

    dates: list[dt.date]
    days: list[dt.date]
    factors: list[WorkedFactor]
    exchange_rates: dict[str, list[float]]
    others: int
    others_pnl: list[Money]
    options_pnl: list[Money] = []  # likewise, what options add beyond their deltas and vegas
    worked_day: WorkedDay
