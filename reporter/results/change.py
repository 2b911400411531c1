"""What changed since the previous report, or since the month-end before."""

import datetime as dt
from typing import Generic, Literal, TypeVar

from reporter.results.record import Finding, Money, Omitted, Record, Share

_Unit = TypeVar("_Unit", bound=float)


class Bridge(Record, Generic[_Unit]):
    """`before` and the parts add up to `after`. Only the capital ratio has `own_funds`.

    `settings` also has changed rules, and earlier prices that have since been corrected.
    `markets` also has the passing of time. `own_funds` is capital and the other weighted assets.
    """

    before: _Unit
    settings: _Unit | None
    markets: _Unit | None
    positions: _Unit | None
    own_funds: Omitted[_Unit] = None
    after: _Unit
    total: _Unit


class MoneyBridge(Bridge[Money]):
    pass


class RatioBridge(Bridge[Share]):
    pass


class Change(Record):
    """The `basis` "month_end" is recomputed from today's inputs, with today's settings.

    It compares only the findings on capital, limits, stress and the model's backtest.
    """

    basis: Literal["previous", "month_end"]
    since: dt.date
    snapshot_date: dt.date
    method: str
    confidence: Share
    horizon: int
    var: MoneyBridge
    charge: MoneyBridge
    ratio: RatioBridge | None
    new_findings: list[Finding] = []
    resolved_findings: list[Finding] = []
