"""Limits, checked on every day of the month."""

import datetime as dt
from typing import Literal

from reporter.results.record import Basis, Money, Omitted, Record, Share


class LimitDay(Record):
    date: dt.date
    value: float | None  # null on a day without capital
    limit: float
    excess: Money  # in money


class DailyUse(Record):
    date: list[dt.date]
    use: list[Share]


class Limit(Record):
    """`value` and `limit` are today's, in `unit`; `amount` and `headroom` are in money.

    `breached` is for any of the `days_known`. On the other `days` an earlier snapshot stands in,
    and a breach is estimated. `measure` is a rule's id, "var" or "position". Where the `basis` is
    "depends", `other_use` is the highest use on the other reading.
    """

    id: str
    origin: Literal["rulebook", "bank"]
    measure: str
    subject: Omitted[str] = None
    desk: Omitted[str] = None
    unit: Literal["share_of_capital", "money"]
    amount: Money
    value: float | None
    limit: float
    use: Share | None
    headroom: Money | None
    peak_use: Share | None
    days: int
    breached: bool | None
    breached_today: bool | None
    near: bool = False
    confirmed: bool = True
    breaches: list[LimitDay] = []
    days_known: Omitted[int] = None
    days_in_month: Omitted[int] = None
    estimated_breaches: list[LimitDay] = []
    basis: Basis = "measured"
    other_use: Omitted[Share] = None
    daily: Omitted[DailyUse] = None

    @property
    def is_estimated_breach(self) -> bool:
        """Over the limit only on days that are not known."""
        return self.breached is False and bool(self.estimated_breaches)
