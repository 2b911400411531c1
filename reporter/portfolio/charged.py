"""Holdings as the positions on which the standardised charge rests."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import fsum

from reporter.instruments.charges import (
    GOLD,
    CommodityPosition,
    CurrencyPosition,
    EquityPosition,
    IssuePosition,
    LadderPosition,
)
from reporter.instruments.interface import Holding


@dataclass(frozen=True)
class ChargedPositions:
    """`currencies` has the net open position in each, gold among them."""

    currencies: dict[str, float] = field(default_factory=dict)
    equities: list[EquityPosition] = field(default_factory=list)
    commodities: list[CommodityPosition] = field(default_factory=list)
    ladder: list[LadderPosition] = field(default_factory=list)
    issues: list[IssuePosition] = field(default_factory=list)

    @classmethod
    def of(cls, holdings: Iterable[Holding], day: dt.date) -> "ChargedPositions":
        book = cls()
        for holding in holdings:
            for position in holding.instrument.charged_positions(holding, day):
                match position:
                    case CurrencyPosition(currency, value):
                        book.currencies[currency] = book.currencies.get(currency, 0.0) + value
                    case EquityPosition():
                        book.equities.append(position)
                    case CommodityPosition():
                        book.commodities.append(position)
                    case LadderPosition():
                        book.ladder.append(position)
                    case IssuePosition():
                        book.issues.append(position)
        return book

    @property
    def gold(self) -> float:
        return self.currencies.get(GOLD, 0.0)

    @property
    def fx_long(self) -> float:
        return fsum(value for code, value in self.currencies.items() if value > 0 and code != GOLD)

    @property
    def fx_short(self) -> float:
        """Without its sign."""
        return fsum(-value for code, value in self.currencies.items() if value < 0 and code != GOLD)

    @property
    def fx_open(self) -> float:
        """Basel's shorthand: the larger side, plus gold without sign."""
        return max(self.fx_long, self.fx_short) + abs(self.gold)

    @property
    def equity_gross(self) -> float:
        return fsum(abs(share.value) for share in self.equities)

    @property
    def equity_by_market(self) -> dict[str, float]:
        values: dict[str, list[float]] = {}
        for share in self.equities:
            values.setdefault(share.market, []).append(share.value)
        return {market: fsum(parts) for market, parts in values.items()}
