"""The kinds of position on which the standardised charge rests (Basel 1996; MAR40).

Values are in the reporting currency, and negative for a short position.
"""

from dataclasses import dataclass
from typing import TypeAlias

from reporter.base.names import name_key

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
    """Where no row names its `market`, shares of one `currency` are taken to be of one."""

    key: str
    market: str
    currency: str
    value: float
    is_fund: bool = False


@dataclass(frozen=True)
class CommodityPosition:
    """`offset` is the value of the longs and shorts that net each other out."""

    key: str
    value: float
    offset: float = 0.0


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
    is_covered: bool = False

    @property
    def issue(self) -> tuple[str, str, float]:
        """Positions that are alike in this net."""
        return name_key(self.name), self.currency, self.months


@dataclass(frozen=True)
class OptionPosition:
    """`gamma` is times the underlying's price squared, and `vega` times the volatility."""

    risk_class: str
    underlying: str  # a pair of currencies, gold, a commodity, or a share and then its market
    gamma: float
    vega: float


ChargedPosition: TypeAlias = (
    CurrencyPosition
    | EquityPosition
    | CommodityPosition
    | LadderPosition
    | IssuePosition
    | OptionPosition
)


def underlying_positions(
    kind: str, key: str, market: str, currency: str, value: float
) -> list[ChargedPosition]:
    """A derivative's in a share or a commodity. Currencies follow from its legs."""
    if kind == "equity":
        return [EquityPosition(key, market, currency, value)]
    return [CommodityPosition(key, value)] if kind == "commodity" else []
