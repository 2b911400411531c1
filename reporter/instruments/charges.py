"""The five kinds of position on which the standardised charge rests (Basel 1996; MAR40).

Values are in the reporting currency, and negative for a short position.
"""

from dataclasses import dataclass
from typing import TypeAlias

GOLD = "XAU"
UNRATED = "unrated"
RATINGS = (
    *("AAA", "AA+", "AA", "AA-", "A+", "A", "A-", "BBB+", "BBB", "BBB-", "BB+", "BB", "BB-"),
    *("B+", "B", "B-", "CCC+", "CCC", "CCC-", "CC", "C", "D"),
)


@dataclass(frozen=True)
class CurrencyPosition:
    currency: str
    value: float


@dataclass(frozen=True)
class EquityPosition:
    key: str
    market: str
    value: float


@dataclass(frozen=True)
class CommodityPosition:
    """`offset` is the value of the longs and shorts that net each other out."""

    value: float
    offset: float


@dataclass(frozen=True)
class LadderPosition:
    """For general interest-rate risk. `coupon` is in percent."""

    currency: str
    value: float
    months: float
    coupon: float


@dataclass(frozen=True)
class IssuePosition:
    """For the specific risk of a debt security."""

    name: str
    currency: str
    value: float
    months: float
    issuer: str
    rating: str


ChargedPosition: TypeAlias = (
    CurrencyPosition | EquityPosition | CommodityPosition | LadderPosition | IssuePosition
)
