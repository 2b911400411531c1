"""Holdings as the positions on which the standardised charge rests."""

import datetime as dt
from collections.abc import Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from math import fsum
from typing import TypeVar

from reporter.instruments.charges import (
    GOLD,
    CommodityPosition,
    CurrencyPosition,
    EquityPosition,
    IssuePosition,
    LadderPosition,
    OptionPosition,
)
from reporter.instruments.deal import Deal
from reporter.instruments.interface import Holding
from reporter.instruments.markets import national_market

_Keyed = TypeVar("_Keyed", EquityPosition, CommodityPosition)


@dataclass(frozen=True)
class ChargedPositions:
    """`currencies` has the net open position in each, gold among them."""

    currencies: dict[str, float] = field(default_factory=dict)
    equities: list[EquityPosition] = field(default_factory=list)
    commodities: list[CommodityPosition] = field(default_factory=list)
    ladder: list[LadderPosition] = field(default_factory=list)
    issues: list[IssuePosition] = field(default_factory=list)
    options: list[OptionPosition] = field(default_factory=list)

    @classmethod
    def of(
        cls, holdings: Iterable[Holding], day: dt.date, joint: Collection[str] = ()
    ) -> "ChargedPositions":
        """A derivative nets with its own share, bond or commodity. `joint` markets are one."""
        book = cls()
        for holding in offset_twins(holdings):
            legs = (CurrencyPosition(*leg) for leg in holding.open_legs())
            for position in (*holding.instrument.charged_positions(holding, day), *legs):
                match position:
                    case LadderPosition():
                        book.ladder.append(position)
                    case CurrencyPosition(currency, value):
                        book.currencies[currency] = book.currencies.get(currency, 0.0) + value
                    case EquityPosition():
                        book.equities.append(position)
                    case CommodityPosition():
                        book.commodities.append(position)
                    case IssuePosition():
                        book.issues.append(position)
                    case OptionPosition():
                        book.options.append(position)
        equities = [
            replace(
                rows[0],
                market=max(row.market for row in rows),
                value=fsum(row.value for row in rows),
                is_fund=any(row.is_fund for row in rows),
            )
            for rows in _by_key(book.equities)
        ]
        markets = {share.key: national_market(share, joint) for share in equities}
        options = [
            replace(one, underlying=markets[one.underlying]) if one.risk_class == "equity" else one
            for one in book.options
        ]
        commodities = list(map(_netted, _by_key(book.commodities)))
        issues: dict[Hashable, IssuePosition] = {}
        for one in book.issues:
            first = issues.get(one.issue)
            issues[one.issue] = replace(first, value=first.value + one.value) if first else one
        return replace(
            book,
            equities=equities,
            commodities=commodities,
            issues=list(issues.values()),
            options=options,
        )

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


def offset_twins(holdings: Iterable[Holding]) -> Iterator[Holding]:
    """Identical deals as one: they offset each other in full (MAR40.35)."""
    twins: dict[Hashable, list[Holding]] = {}
    for holding in holdings:
        if isinstance(holding.instrument, Deal):
            twins.setdefault((holding.instrument.identity, holding.mark), []).append(holding)
        else:
            yield holding
    for first, *others in twins.values():
        if net := fsum(one.amount for one in (first, *others)):
            yield first.resized(net) if others else first


def _by_key(positions: list[_Keyed]) -> list[list[_Keyed]]:
    groups: dict[str, list[_Keyed]] = {}
    for position in positions:
        groups.setdefault(position.key, []).append(position)
    return list(groups.values())


def _netted(parts: list[CommodityPosition]) -> CommodityPosition:
    net = fsum(part.value for part in parts)
    between = fsum(abs(part.value) for part in parts) - abs(net)
    return CommodityPosition(parts[0].key, net, fsum(part.offset for part in parts) + between)
