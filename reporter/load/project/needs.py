"""The prices and curves that a bank's books need, gathered into its market data."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

import pandas as pd

from reporter.config.settings import Settings
from reporter.inputs.market import MarketData
from reporter.inputs.positions import OUTSIDE_BOOKS, Positions
from reporter.instruments import TYPES
from reporter.instruments.currency import Currency
from reporter.instruments.discounting import Curve
from reporter.instruments.interface import Instrument, Row
from reporter.load.log import Log
from reporter.load.market.curves import find_curve, trading_curve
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

    def gather(
        self, positions: Positions | None, banking_book: pd.DataFrame | None, settings_file: str
    ) -> MarketData:
        needs: dict[str, Need] = {}
        for need in self._prices_needed(positions, banking_book):
            needs.setdefault(need.key, need)
        market = self._prices.gather([needs[key] for key in sorted(needs)], settings_file)
        traded = self._traded_curves(positions) if positions else {}
        others = {} if banking_book is None else self._banking_curves(banking_book, traded)
        return replace(_with_tenors(market, traded), curves=traded | others)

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
        for instrument, row in (pair for book in outside for pair in _first_rows(book)):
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
        return _with_tenors(joined, others)

    def _prices_needed(
        self, positions: Positions | None, banking_book: pd.DataFrame | None
    ) -> Iterator[Need]:
        """Each price that counts, and each currency in which anything is given."""
        if positions:
            for instrument, row in _first_rows(positions):
                for spot in instrument.spots():
                    is_currency = spot.type == Currency.type
                    place = _place(row)
                    yield Need(spot.key, spot.name, is_currency, spot.currency, *place)
            yield from self._foreign(positions.counted)
        if banking_book is not None:
            latest = banking_book[banking_book["date"] == banking_book["date"].max()]
            yield from self._foreign(latest[latest["value_currency"] == ""])

    def _traded_curves(self, positions: Positions) -> dict[str, Curve]:
        first: dict[str, Row] = {}
        for instrument, row in _first_rows(positions):
            for currency in instrument.curves():
                first.setdefault(currency, row)
        curves = {}
        for currency, row in first.items():
            with self._rates.log.gathering():
                curves[currency] = trading_curve(self._need(currency, row), self._rates)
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
        first = rows.drop_duplicates("currency").to_dict("records")
        return [self._need(row["currency"], row) for row in first]

    def _need(self, currency: str, row: Row) -> Need:
        return Need(currency, currency, True, self._home, *_place(row))


def _place(row: Row) -> tuple[str, str | None, int]:
    return row["file"], row["sheet"] or None, row["row"]


def _first_rows(positions: Positions) -> Iterator[tuple[Instrument, Row]]:
    """Each instrument as its first row spells it, with that row."""
    for row in positions.counted.drop_duplicates("key").to_dict("records"):
        yield TYPES[row["type"]].from_row(row), row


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
