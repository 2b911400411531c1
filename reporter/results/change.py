"""What changed since the previous report, or since the month-end before."""

import datetime as dt
from typing import Literal

from reporter.results.record import Finding, Omitted, Record


class Bridge(Record):
    """`before` and the parts add up to `after`. Only the capital ratio has `own_funds`.

    `settings` also has changed rules, and earlier prices that have since been corrected.
    `markets` also has the passing of time. `own_funds` is capital and the other weighted assets.
    """

    before: float
    settings: float | None
    markets: float | None
    positions: float | None
    own_funds: Omitted[float] = None
    after: float
    total: float


class Change(Record):
    """The `basis` "month_end" is recomputed from today's inputs, with today's settings.

    It compares only the findings on capital, limits, stress and the model's backtest.
    """

    basis: Literal["previous", "month_end"]
    since: dt.date
    snapshot_date: dt.date
    method: str
    confidence: float
    horizon: int
    var: Bridge
    charge: Bridge
    ratio: Bridge | None
    new_findings: list[Finding] = []
    resolved_findings: list[Finding] = []
