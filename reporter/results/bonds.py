"""Bonds: their sensitivities, and the standardised charge on them."""

import datetime as dt

from reporter.results.record import Money, Omitted, Record, Share


class Bond(Record):
    """`pv01` is the loss if the whole curve rises by one basis point.

    `spread` is over the curve, where the bank gave its own value or price.
    """

    maturity: dt.date
    coupon_rate: Share
    frequency: int
    issuer: str
    rating: str
    modified_duration: float
    pv01: Money
    spread: Omitted[Share] = None
    reset: Omitted[dt.date] = None
    margin: Omitted[Share] = None
    parts: Omitted[int] = None  # in which it is still to be repaid
    day_count: Omitted[str] = None
    spread_series: Omitted[str] = None


class PriceFall(Record):
    """A bond whose own price has fallen by more than its curve explains. Prices are full ones.

    `loss` is on the amount held on both days, less what the bond paid in between.
    """

    instrument: str
    book: str
    since: dt.date
    price_before: float
    price: float
    loss: Money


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
