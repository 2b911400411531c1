"""Limits, checked on every day of the month."""

import datetime as dt
from typing import Literal

from reporter.results.record import Money, Omitted, Record, Share


class LimitDay(Record):
    date: dt.date
    value: float
    limit: float
    excess: Money  # in money


class Limit(Record):
    """`value` and `limit` are today's, in `unit`; `amount` and `headroom` are in money.

    `breached` is for any day of the month. `measure` is a rule's id, "var" or "position".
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
