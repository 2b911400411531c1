"""Securities outside the trading book, and structural positions, valued as far as they can be."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reporter.base.arrays import Floats
from reporter.inputs.market import OLDEST_QUOTE, MarketData
from reporter.inputs.positions import OUTSIDE_BOOKS, Positions
from reporter.instruments.discounting import Curve
from reporter.instruments.interface import Holding, Instrument
from reporter.instruments.pricing import MarketStates, Pricer, factors_of
from reporter.portfolio.holdings import units_by_snapshot
from reporter.portfolio.valuation import Valuation
from reporter.results.book import OutsidePosition

_FLAT_TENORS = {"3M": 0.25, "10Y": 10.0}  # two, so that it can steepen


@dataclass(frozen=True)
class OutsideBook:
    """`market` has the bank's own price, with no history, for what has no series or curve."""

    name: str
    holdings: list[Holding]
    unpriced: dict[Instrument, float]  # with its amount, or NaN
    market: MarketData
    own_priced: frozenset[str]  # the keys of those

    def listed(self) -> list[OutsidePosition]:
        """The largest first."""
        valued = [
            (held.instrument, self._figures(held))
            for held in sorted(self.holdings, key=lambda held: -abs(held.value))
        ]
        return [
            OutsidePosition.explained(
                "no_price",
                instrument=one.name,
                type=one.type,
                book=self.name,
                currency=one.currency,
                **figures,
            )
            for one, figures in [*valued, *((one, self._size(one)) for one in self.unpriced)]
        ]

    def present_values(self, currency: str) -> tuple[Floats, Floats]:
        """The years to each payment in that currency, and its worth in the reporting one."""
        held = [one for one in self.holdings if currency in one.instrument.curves()]
        instruments, day = [one.instrument for one in held], np.datetime64(self.market.as_of)
        factors = factors_of(instruments, self.market.curves)
        pricer = Pricer(instruments, factors, self.market.curves, day, [i.key for i in instruments])
        levels = self.market.levels(np.array([day]), [factor.key for factor in factors])
        state = MarketStates(np.array([day]), levels, np.array([[h.spread or 0.0 for h in held]]))
        return pricer.present_values(state, np.array([one.value / one.price for one in held]))

    def _size(self, held: Instrument) -> dict[str, object]:
        amount, day = self.unpriced[held], np.array([np.datetime64(self.market.as_of)])
        face = amount * self.market.exchange_rates(day, [held.currency]).item()
        sizes = {"amount": amount, "face": face if held.in_face_value else np.nan}
        return {name: size for name, size in sizes.items() if np.isfinite(size)}

    def _figures(self, held: Holding) -> dict[str, object]:
        if held.instrument.key in self.own_priced:
            held = replace(held, spread=None)
        face = held.value / held.price if held.instrument.in_face_value else None
        bond = held.instrument.details(held).get("bond")
        return {"amount": held.amount, "value": held.value, "face": face, "bond": bond}


def outside_books(positions: Positions, market: MarketData) -> list[OutsideBook]:
    books = ((name, positions.outside(name)) for name in OUTSIDE_BOOKS)
    return [_valued(name, book, market) for name, book in books if len(book.counted)]


def fresh_series(market: MarketData) -> set[str]:
    """Those that can price something today, the reporting currency among them."""
    recent = market.prices[pd.Timestamp(market.as_of) - pd.Timedelta(days=OLDEST_QUOTE) :]
    return {market.currency, *map(str, recent.columns[recent.notna().any()])}


def with_lone_quotes(market: MarketData, quotes: dict[str, float]) -> MarketData:
    """Series that have today's level, and no history."""
    if not quotes:
        return market
    added = pd.DataFrame(quotes, index=pd.DatetimeIndex([market.as_of]))
    others = market.prices.drop(columns=list(quotes), errors="ignore")
    return replace(market, prices=pd.concat([others, added], axis=1, sort=True))


def _valued(name: str, book: Positions, market: MarketData) -> OutsideBook:
    fresh, rows = fresh_series(market), book.counted

    def is_quoted(held: Instrument) -> bool:
        curves = (market.curves.get(code) for code in held.curves())
        has_curves = all(curve and fresh.issuperset(curve.tenors) for curve in curves)
        return has_curves and all(spot.key in fresh for spot in held.spots())

    def has_own_price(held: Instrument) -> bool:
        own = rows[rows["key"] == held.key]
        return bool(
            own["value"].notna().all() and not (held.curves() and own["amount"].isna().any())
        )

    convertible = [held for held in book.instruments if held.currency in fresh]
    by_own = [held for held in convertible if not is_quoted(held) and has_own_price(held)]
    keys = {held.key for held in [*filter(is_quoted, convertible), *by_own]}
    market = _with_own_prices(market, by_own, rows)
    amounts = rows.groupby("key")["amount"].sum(min_count=1)
    unpriced = {held: float(amounts[held.key]) for held in book.instruments if held.key not in keys}
    holdings = []
    if keys:
        valued = replace(book, rows=rows[rows["key"].isin(keys)])
        valuation = Valuation(valued, market, book.rows["given"].min().to_datetime64())
        # A price cannot be held against a curve that begins after it.
        needed = [*valuation.keys, *set(valued.rows["currency"]) - {market.currency}]
        start = market.prices[needed].notna().idxmax().max()
        rows = valued.rows.assign(given=valued.rows["given"].clip(lower=start))
        sizes = units_by_snapshot(rows, book.snapshots, valuation, at_market=False)
        holdings = sizes.holdings(valuation, np.datetime64(market.as_of))
    holdings = [held for held in holdings if held.value]
    return OutsideBook(name, holdings, unpriced, market, frozenset(held.key for held in by_own))


def _with_own_prices(market: MarketData, held: list[Instrument], rows: pd.DataFrame) -> MarketData:
    """A bond's price gives its yield, as a spread over a flat curve at about its coupon."""
    day = pd.Timestamp(market.as_of)
    quotes, curves = {}, dict(market.curves)
    for one in held:
        own = rows[rows["key"] == one.key]
        (rate,) = market.exchange_rates(np.array([day], "datetime64[D]"), [one.currency])[0]
        values = own["value"] / np.where(own["value_currency"] == own["currency"], 1.0, rate)
        prices = (values / own["amount"]).dropna()
        for spot in one.spots():
            quotes[spot.key] = float(prices.mean()) if len(prices) else 1.0
        for code in one.curves():
            level = rows["coupon"][rows["currency"] == code].mean() / 100
            flat = {f"{code} {tenor}": float(level) for tenor in _FLAT_TENORS}
            years, first = list(_FLAT_TENORS.values()), [day] * len(flat)
            curves[code] = Curve(pd.DataFrame(flat, [day]), years, first, "", simulated=False)
            quotes |= flat
    return replace(with_lone_quotes(market, quotes), curves=curves)
