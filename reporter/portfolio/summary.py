"""Today's positions, and their totals, as the results list them."""

from collections import defaultdict
from math import fsum

import numpy as np

from reporter.base.names import name_key
from reporter.inputs.capital import Funds
from reporter.inputs.market import MarketData
from reporter.inputs.positions import BALANCE_SIGNS, OF_SECURITIES, Positions
from reporter.instruments import TYPES
from reporter.instruments.interface import Holding
from reporter.instruments.types.currency import Currency
from reporter.portfolio.book import Book
from reporter.portfolio.charged import ChargedPositions
from reporter.portfolio.open_currencies import closed_currencies
from reporter.results.bonds import TenorRisk
from reporter.results.book import BookSummary, LeftOut, Legs, Position, Total
from reporter.results.deals import OpenPosition

_PARTS = ("rows", "securities", "forwards", "options")


def list_positions(
    positions: Positions, book: Book, market: MarketData, funds: Funds
) -> list[Position]:
    """By type, and then by size."""
    rows = positions.latest.rows[positions.latest.left_out_because == ""]
    with_legs = rows[rows[list(BALANCE_SIGNS)].notna().any(axis=1)]
    sums = with_legs.sort_values(list(BALANCE_SIGNS)).groupby("key")[list(BALANCE_SIGNS)].sum()

    codes = closed_currencies(positions, book)
    (rates,) = market.exchange_rates(np.array([np.datetime64(market.as_of)]), codes)
    holdings = book.holdings + [
        Holding(Currency(code, code, market.currency), 0.0, float(rate), 0.0)
        for code, rate in zip(codes, rates, strict=True)
    ]

    def legs(holding: Holding) -> Legs | None:
        if holding.instrument.key not in sums.index:
            return None
        given = {role: float(sums[role][holding.instrument.key]) for role in BALANCE_SIGNS}
        other = holding.amount - fsum(sign * given[role] for role, sign in BALANCE_SIGNS.items())
        return Legs(**given, other=other if abs(other) > 1e-9 * max(given.values()) else 0.0)

    def place(holding: Holding) -> tuple[int, float]:
        size = holding.instrument.notional(holding)
        return list(TYPES).index(holding.instrument.type), -abs(size)

    return [
        Position.explained(
            funds.reason,
            type=holding.instrument.type,
            instrument=holding.instrument.name,
            currency=holding.instrument.currency,
            amount=holding.amount,
            price=None if np.isnan(holding.price) else holding.price,
            reasons={"price": "no_price"} if np.isnan(holding.price) else {},
            value=holding.value,
            share_of_capital=funds.share(holding.value),
            gain_per_percent=_per_percent(holding),
            legs=legs(holding),
            classes=(own := holding.instrument.security)
            and positions.classes.get(name_key(own.name)),
            **holding.instrument.details(holding),
        )
        for holding in sorted(holdings, key=place)
    ]


def list_tenors(book: Book) -> list[TenorRisk]:
    return [
        TenorRisk(
            series=factor.name,
            currency=factor.currency,
            years=factor.years,
            rate=rate,
            pv01=-exposure / 1e4,
        )
        for factor, exposure, rate in zip(
            book.factors, book.exposures[-1], book.prices[-1], strict=True
        )
        if factor.is_tenor and exposure
    ]


def summarise(positions: Positions, book: Book, funds: Funds) -> BookSummary:
    def total(value: float) -> Total:
        return Total.explained(funds.reason, value=value, share_of_capital=funds.share(value))

    latest = positions.latest.rows.assign(cause=positions.latest.left_out_because)
    left_out = latest[latest["cause"] != ""].value_counts(["type", "instrument", "cause"])
    charged = ChargedPositions.of(book.holdings, book.dates[-1].item())
    return BookSummary(
        price_date=book.dates[-1].item(),
        history_start=book.history_start.item(),
        snapshot_date=book.snapshots[-1].item(),
        first_snapshot_date=positions.snapshots[0].item(),
        snapshots=len(positions.snapshots),
        backfilled_days=int(book.backfilled.sum()),
        fx_long=total(charged.fx_long),
        fx_short=total(charged.fx_short),
        fx_open=total(charged.fx_open),
        gold=total(charged.gold),
        equity_gross=total(charged.equity_gross),
        equity_net=total(fsum(share.value for share in charged.equities)),
        bond_gross=total(fsum(abs(issue.value) for issue in charged.issues)),
        commodity_gross=total(fsum(abs(goods.value) for goods in charged.commodities)),
        open_positions=_built_up(positions, book),
        left_out=[
            LeftOut.model_validate(row)
            for row in left_out.sort_index().rename("rows").reset_index().to_dict("records")
        ],
    )


def _built_up(positions: Positions, book: Book) -> list[OpenPosition]:
    """By currency, the largest first; empty if the `fx` rows are all that there is."""
    parts: dict[str, dict[str, float]] = defaultdict(lambda: dict.fromkeys(_PARTS, 0.0))
    rows = positions.latest.fx_rows
    for holding in book.holdings:
        held = holding.instrument
        if held.type == Currency.type:
            own = rows[(rows["key"] == held.key) & (rows["remarks"] == OF_SECURITIES)]
            securities = own["amount"].sum() * holding.price + own["value"].sum()
            parts[held.key]["rows"] += holding.value - securities
            parts[held.key]["securities"] += securities
        part = (
            "options" if held.side else "forwards" if held.family == "derivatives" else "securities"
        )
        for code, size in holding.open_legs():
            parts[code][part] += size
    if not any(own[part] for own in parts.values() for part in _PARTS[1:]):
        return []
    listed = (
        OpenPosition(currency=code, value=fsum(own.values()), **own) for code, own in parts.items()
    )
    return sorted(listed, key=lambda position: -abs(position.value))


def _per_percent(holding: Holding) -> float:
    """A deal gains by its underlying's price."""
    deal = holding.instrument.details(holding).get("deal") if holding.instrument.end else None
    return ((deal.delta or 0.0) if deal else holding.value) / 100
