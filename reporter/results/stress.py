"""Stress tests: what each scenario costs, and where it leaves capital."""

import datetime as dt
from typing import Literal, get_args

from reporter.results.record import Money, Omitted, Record, Share

RiskClass = Literal["fx", "equity", "commodity", "interest_rate"]
RISK_CLASSES: tuple[RiskClass, ...] = get_args(RiskClass)


def risk_class_of(factor_type: str) -> RiskClass:
    return next((name for name in RISK_CLASSES if name == factor_type), "interest_rate")


class Shocks(Record):
    """A hypothetical scenario as the settings write it."""

    fx: Omitted[Share] = None
    equity: Omitted[Share] = None
    commodity: Omitted[Share] = None
    prices: dict[str, Share] = {}
    basis_points: dict[str, float] = {}
    steepening: Omitted[float] = None


class Stress(Record):
    """`shock` moves the price of `currency`, or of all foreign currencies if none is named.

    A reverse stress that has no solution is null, and has no `shock`. It has `tier1_shock` if
    the Tier 1 ratio reaches its minimum first. `left_still` are the classes held whose history
    does not cover a replay, and `lacking` the factors that fall short.
    """

    id: str
    kind: Literal["historical", "hypothetical", "peg_break", "reverse"]
    name: Omitted[str] = None
    own: bool = False
    currency: Omitted[str] = None
    shock: Omitted[Share] = None
    tier1_shock: Omitted[Share] = None
    shocks: Omitted[Shocks] = None
    start: Omitted[dt.date] = None
    end: Omitted[dt.date] = None
    searched_from: Omitted[dt.date] = None
    left_still: list[RiskClass] = []
    lacking: list[str] = []
    loss: Money | None
    by_class: dict[RiskClass, Money] = {}
    share_of_capital: Share | None
    charge_after: Money | None
    ratio_after: Share | None
    below_minimum: bool | None
    tier1_ratio_after: Share | None
    tier1_below_minimum: bool | None


class Episode(Record):
    """One that the history given does not cover, and that is not replayed."""

    id: str
    name: str
    own: bool
    start: dt.date
    end: dt.date
