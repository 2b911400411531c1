"""Securities outside the trading book, and structural positions, valued as far as they can be."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reporter.base.arrays import Floats
from reporter.inputs.market import OLDEST_QUOTE, MarketData
from reporter.inputs.positions import OUTSIDE_BOOKS, Positions
from reporter.instruments.discounting import Curve
from reporter.instruments.interface import Holding, Instrument
from reporter.portfolio.holdings import refuse_doubts, units_by_snapshot
from reporter.portfolio.valuation import Valuation
from reporter.results.book import OutsidePosition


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

    @property
    def securities(self) -> list[Holding]:
        return [one for one in self.holdings if one.instrument.family == "securities"]

    def payments_due(self, *, with_securities: bool) -> dict[str, tuple[Floats, Floats]]:
        """By currency: the years to each payment, and its worth in the reporting one."""
        held = [
            one for one in self.holdings if with_securities or one.instrument.family != "securities"
        ]
        instruments, day = [one.instrument for one in held], np.datetime64(self.market.as_of)
        valuation = Valuation(instruments, self.market, day, {one.key for one in instruments})
        priced = valuation.at(np.array([day]), np.array([[one.mark for one in held]], dtype=float))
        return priced.legs.payments_due(priced.stakes(np.array([[one.amount for one in held]])))

    def _size(self, held: Instrument) -> dict[str, object]:
        amount, day = self.unpriced[held], np.array([np.datetime64(self.market.as_of)])
        face = amount * self.market.exchange_rates(day, [held.currency]).item()
        sizes = {"amount": amount, "face": face if held.in_face_value else np.nan}
        return {name: size for name, size in sizes.items() if np.isfinite(size)}

    def _figures(self, held: Holding) -> dict[str, object]:
        if held.instrument.key in self.own_priced:
            held = replace(held, mark=None)
        face = held.value / held.price if held.instrument.in_face_value else None
        details = held.instrument.details(held)
        terms = {"bond": details.get("bond"), "deal": details.get("deal")}
        return {"amount": held.amount, "value": held.value, "face": face, **terms}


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
    valued_by_bank = rows["value"].notna().groupby(rows["key"]).all()
    with_amount = rows["amount"].notna().groupby(rows["key"]).all()
    needed = {code for held in book.instruments for code in held.curves()}
    unknown = {
        code: Curve.unknown(code, market.as_of)
        for code in needed
        if code not in market.curves or not fresh.issuperset(market.curves[code].tenors)
    }

    def is_quoted(held: Instrument) -> bool:
        has_curves = not any(held.lacks_curve(code) for code in held.curves() if code in unknown)
        return has_curves and all(
            spot.key in fresh for spot in [*held.spots(), held.series] if spot
        )

    def has_own_price(held: Instrument) -> bool:
        is_sized = with_amount[held.key] or not held.curves()
        return bool(valued_by_bank[held.key] and is_sized and not (held.end or held.series))

    convertible = [held for held in book.instruments if held.foreign <= fresh]
    by_own = [held for held in convertible if not is_quoted(held) and has_own_price(held)]
    keys = {held.key for held in [*filter(is_quoted, convertible), *by_own]}
    market = _with_own_prices(replace(market, curves=market.curves | unknown), by_own, rows)
    amounts = rows.groupby("key")["amount"].sum(min_count=1)
    unpriced = {held: float(amounts[held.key]) for held in book.instruments if held.key not in keys}
    holdings = []
    if keys:
        valued = replace(book, rows=book.rows[book.rows["key"].isin(keys)])
        valuation = Valuation.of(valued, market, book.rows["given"].min().to_datetime64())
        # A price cannot be held against a curve that begins after it.
        series = [*valuation.keys, *set(valuation.pricer.currencies) - {market.currency}]
        given = valued.counted["given"]
        if series:
            given = given.clip(lower=market.prices[series].notna().idxmax().max())
        rows = valued.counted.assign(given=given)
        sizes = units_by_snapshot(rows, book.snapshots, valuation, at_market=False)
        holdings = sizes.holdings(valuation, np.datetime64(market.as_of))
        refuse_doubts(holdings, rows)
    holdings = [held for held in holdings if held.value or held.instrument.end]
    return OutsideBook(name, holdings, unpriced, market, frozenset(held.key for held in by_own))


def _with_own_prices(market: MarketData, held: list[Instrument], rows: pd.DataFrame) -> MarketData:
    """For shares. A bond's price gives its yield, as a spread."""
    day, quotes = np.array([np.datetime64(market.as_of)]), {}
    for one in held:
        own = rows[rows["key"] == one.key]
        (rate,) = market.exchange_rates(day, [one.currency])[0]
        values = own["value"] / np.where(own["value_currency"] == own["currency"], 1.0, rate)
        prices = (values / own["amount"]).dropna()
        for spot in (leg.spot for leg in one.legs if leg.spot):
            quotes[spot.key] = float(prices.mean()) if len(prices) else 1.0
    return with_lone_quotes(market, quotes)
