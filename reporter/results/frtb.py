"""The charge by FRTB's standardised approach."""

import datetime as dt
from typing import Literal

from reporter.results.record import Money, Omitted, Record, Share

ScenarioName = Literal["low", "medium", "high"]


class Factors(Record):
    """A bucket's risk factors, netted, a list a column.

    For curvature `detail` is the direction, and the weight is one.
    """

    name: list[str]
    tenor: list[str]
    detail: list[str]
    amount: list[Money]
    weight: list[Share]


class SbmBucket(Record):
    """`charge` is Kb and `sum` is Sb, in the scenario that applies."""

    bucket: str
    charge: Money
    sum: Money
    factors: Factors


class SbmClass(Record):
    """`clipped` are the scenarios in which each Sb was held within Kb (MAR21.4).

    `floored` are those in which a negative sum under a root was taken as zero.
    """

    risk: str
    measure: str
    charges: dict[ScenarioName, Money]
    buckets: list[SbmBucket]
    clipped: list[ScenarioName] = []
    floored: list[ScenarioName] = []


class DefaultBucket(Record):
    """Net jumps to default, without sign."""

    bucket: str
    long: Money
    short: Money
    weighted_long: Money
    weighted_short: Money
    hedge_ratio: Share
    charge: Money


class Jumps(Record):
    """Jumps to default, a list a column. `net` is after scaling by maturity, and netting."""

    name: list[str]
    bucket: list[str]
    seniority: list[str]
    rating: list[str]
    gross: list[Money]
    net: list[Money]
    weight: list[Share]


class Driver(Record):
    """One part of the charge. With `count` above one, it is all the rest together."""

    name: str
    charge: Money
    priced_elsewhere: bool = False
    count: int = 1


class WorkedBucket(Record):
    """One bucket's delta, with the correlations of the scenario that applies."""

    risk: str
    bucket: str
    correlations: list[list[Share]]


class WhatIf(Record):
    """The whole charge if what the rows of `names` leave open were otherwise."""

    names: list[str]
    total: Money


class FrtbCharge(Record):
    """`scenarios` has `sbm` under each. `drivers` add up to `total`, and so do `desks`, if any.

    `unclassified`: the securities in an "other" bucket, were they in the lightest open to them.
    `without_obligor`: the bonds that name none, were those of each bucket of one issuer.
    `sensitivities_date` is that of the book that is priced elsewhere.
    """

    total: Money
    sbm: Money
    drc: Money
    rrao: Money
    scenario: ScenarioName
    scenarios: dict[ScenarioName, Money]
    classes: list[SbmClass] = []
    default_buckets: list[DefaultBucket] = []
    jumps: Omitted[Jumps] = None
    residual_notionals: dict[str, Money] = {}
    drivers: list[Driver] = []
    desks: list[Driver] = []
    worked: Omitted[WorkedBucket] = None
    unclassified: Omitted[WhatIf] = None
    without_obligor: Omitted[WhatIf] = None
    odd_buckets: list[str] = []  # the securities whose given bucket does not fit their classes
    sensitivities_date: Omitted[dt.date] = None
    is_estimate: bool = False  # the bank's own jurisdiction has another version

    def of_risk(self, risk: str) -> float:
        """Delta, vega and curvature together, in the scenario that applies."""
        return sum((one.charges[self.scenario] for one in self.classes if one.risk == risk), 0.0)
