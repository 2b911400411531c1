"""The prices and curves that a bank's books need, gathered into its market data."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

import pandas as pd

from reporter.config.settings import Settings
from reporter.errors import Fault
from reporter.inputs.market import MarketData
from reporter.inputs.positions import OUTSIDE_BOOKS, Positions, is_deal, records
from reporter.instruments.discounting import Curve
from reporter.instruments.interface import Row
from reporter.instruments.types.currency import Currency
from reporter.load.log import Log
from reporter.load.market.curves import find_curve, named_series, trading_curve
from reporter.load.market.finder import PriceFinder
from reporter.load.market.prices import Gatherer, Need


class MarketGatherer:
    """`prices` and `rates` search the files of those names. Faults go to their log."""

    def __init__(
        self,
        prices: PriceFinder,
        rates: PriceFinder,
        settings: Settings,
        managed: Collection[str],
    ) -> None:
        self._prices = Gatherer(prices, settings, managed)
        self._rates, self._settings, self._managed = rates, settings, managed
        self._home = settings.bank.currency
        self._series: set[str] = set()

    def gather(
        self, positions: Positions | None, banking_book: pd.DataFrame | None, settings_file: str
    ) -> MarketData:
        needs: dict[str, Need] = {}
        for need in self._prices_needed(positions, banking_book):
            first = needs.setdefault(need.key, need)
            if first.currency != need.currency:
                self._rates.log.faults.append(_two_currencies(first, need))
        market = self._prices.gather([needs[key] for key in sorted(needs)], settings_file)
        traded = self._traded_curves(positions) if positions else {}
        others = {} if banking_book is None else self._banking_curves(banking_book, traded)
        daily = {code: curve for code, curve in traded.items() if curve.is_daily}
        market = replace(_with_tenors(market, daily), curves=traded | others)
        return self._with_series(market, [positions] if positions else [], self._rates)

    def widened(self, market: MarketData, positions: Positions, log: Log) -> MarketData:
        """With what the files have for the rest of the bank, which can do without any of it."""
        apart, latest = Log(), positions.latest
        outside = [latest.outside(book) for book in OUTSIDE_BOOKS]
        needs = [need for book in outside for need in self._prices_needed(book, None)]
        needs += self._foreign(latest.fx_rows.assign(currency=latest.fx_rows["key"]))
        wanted = {need.key: need for need in reversed(needs) if need.key not in market.prices}
        gatherer = Gatherer(replace(self._prices.finder, log=apart), self._settings, self._managed)
        more = gatherer.gather([wanted[key] for key in sorted(wanted)], "")
        curves, rates = dict(market.curves), replace(self._rates, log=apart)
        for instrument, row in (pair for book in outside for pair in book.first_rows):
            for code in set(instrument.curves()) - curves.keys():
                with apart.gathering():
                    curves |= (
                        {code: curve} if (curve := find_curve(self._need(code, row), rates)) else {}
                    )
        log.notes += [note for note in apart.notes if note.code.startswith("suspect_")]
        joined = replace(
            market,
            prices=pd.concat([market.prices, more.prices], axis=1, sort=True),
            files=market.files | more.files,
            simulated=market.simulated | more.simulated,
            curves=curves,
        )
        others = {code: one for code, one in curves.items() if one.tenors[0] not in market.prices}
        others = {code: one for code, one in others.items() if one.is_known}
        return self._with_series(_with_tenors(joined, others), outside, rates)

    def _with_series(
        self, market: MarketData, books: list[Positions], rates: PriceFinder
    ) -> MarketData:
        """With the spreads and volatilities that rows name, as decimals."""
        named = {
            held.series.key: (held.series, row)
            for book in books
            for held, row in book.first_rows
            if held.series and held.series.key not in self._series
        }
        for key, (series, row) in sorted(named.items()):
            with rates.log.gathering():
                need = Need(key, series.name, False, series.currency, *_place(row))
                levels, origin = named_series(need, series.type, rates, market.prices)
                self._series.add(key)
                market = replace(
                    market,
                    prices=pd.concat([market.prices, levels.rename(key)], axis=1, sort=True),
                    files=market.files | {key: origin.path},
                    simulated=market.simulated | ({key} if origin.simulated else set()),
                )
        return market

    def _prices_needed(
        self, positions: Positions | None, banking_book: pd.DataFrame | None
    ) -> Iterator[Need]:
        """Each price that counts, and each currency in which anything is given."""
        if positions:
            for instrument, row in positions.first_rows:
                for spot in instrument.spots():
                    is_currency = spot.type == Currency.type
                    place = _place(row)
                    yield Need(spot.key, spot.name, is_currency, spot.currency, *place)
                yield from (self._need(code, row) for code in sorted(instrument.foreign))
        if banking_book is not None:
            latest = banking_book[banking_book["date"] == banking_book["date"].max()]
            yield from self._foreign(latest[latest["value_currency"] == ""])

    def _traded_curves(self, positions: Positions) -> dict[str, Curve]:
        first: dict[str, Row] = {}
        for instrument, row in positions.first_rows:
            for currency in instrument.curves():
                first.setdefault(currency, row)
        curves = {}
        for currency, row in first.items():
            with self._rates.log.gathering():
                curves[currency] = trading_curve(
                    self._need(currency, row), self._rates, self._settings.curves
                )
        if unknown := {code for code, curve in curves.items() if not curve.is_known}:
            self._rates.log.faults += _unvalued(positions, unknown)
        return dict(sorted(curves.items()))

    def _banking_curves(self, book: pd.DataFrame, known: Collection[str]) -> dict[str, Curve]:
        """Those that the rates have: the banking book can do without."""
        curves = {}
        for need in self._currencies(book[book["bucket"] != ""]):
            with self._rates.log.gathering():
                if need.key not in known and (curve := find_curve(need, self._rates)):
                    curves[need.key] = curve
        return curves

    def _foreign(self, rows: pd.DataFrame) -> list[Need]:
        return [need for need in self._currencies(rows) if need.key != self._home]

    def _currencies(self, rows: pd.DataFrame) -> list[Need]:
        first = records(rows.drop_duplicates("currency"))
        return [self._need(row["currency"], row) for row in first]

    def _need(self, currency: str, row: Row) -> Need:
        return Need(currency, currency, True, self._home, *_place(row))


def _two_currencies(first: Need, other: Need) -> Fault:
    cause = f"row {first.row} of {first.file} has the price of {first.name} in {first.currency}."
    remedy = "A series has one currency. Make them agree, or give each its own series."
    place = other.file, other.sheet, other.row, "currency", other.currency
    return Fault("conflict", cause, remedy, *place)


def _place(row: Row) -> tuple[str, str | None, int]:
    return row["file"], row["sheet"] or None, row["row"]


def _unvalued(positions: Positions, unknown: set[str]) -> Iterator[Fault]:
    """Of what has neither a curve, nor the columns that would stand in for one."""
    rows = positions.counted
    rows = rows[rows["value"].isna() | is_deal(rows)]
    for row in records(rows.drop_duplicates("key")):
        held = positions.instrument_of(row)
        for code in unknown.intersection(held.curves()):
            if column := held.lacks_curve(code):
                cause = f"the rates have no recent curve for {code}, which this {held.type} needs."
                remedy = (
                    f'Name its series as "{code} 2Y", or set curve = "{code}" on their file.'
                    f" Or give the row's {column}."
                )
                yield Fault("no_curve", cause, remedy, *_place(row), "currency", code)


def _with_tenors(market: MarketData, curves: Mapping[str, Curve]) -> MarketData:
    """The tenors become risk factors beside the prices."""
    files = {tenor: curve.file for curve in curves.values() for tenor in curve.tenors}
    simulated = {tenor for curve in curves.values() if curve.simulated for tenor in curve.tenors}
    rates = [curve.rates for curve in curves.values()]
    return replace(
        market,
        prices=pd.concat([market.prices, *rates], axis=1, sort=True),
        files=market.files | files,
        simulated=market.simulated | simulated,
    )
