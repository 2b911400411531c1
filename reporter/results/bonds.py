"""Bonds: their sensitivities, and the standardised charge on them."""

import datetime as dt

from reporter.results.record import Money, Record, Share


class Bond(Record):
    """`pv01` is the loss if the whole curve rises by one basis point."""

    maturity: dt.date
    coupon_rate: Share
    frequency: int
    issuer: str
    rating: str
    modified_duration: float
    pv01: Money


class TenorRisk(Record):
    series: str
    currency: str
    years: float
    rate: Share
    pv01: Money


class Band(Record):
    """Bands are numbered from 1, the shortest. Shorts have no sign."""

    number: int
    zone: int
    weight: Share
    long: Money
    short: Money
    weighted_long: Money
    weighted_short: Money


class Offset(Record):
    """`step` is "bands", "zone_1" to "zone_3", "zones_1_2", "zones_2_3", "zones_1_3" or "net"."""

    step: str
    amount: Money
    rate: Share
    charge: Money


class Ladder(Record):
    """Of one currency, before any scalar. Only bands that hold something are listed."""

    currency: str
    bands: list[Band]
    offsets: list[Offset]
    total: Money


class SpecificRisk(Record):
    instrument: str
    position: Money
    rate: Share
    charge: Money
