"""Today's book at other levels of its factors, with every instrument valued anew."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reporter.base.arrays import Dates, Floats
from reporter.inputs.market import MarketData
from reporter.instruments.currency import Currency
from reporter.instruments.interface import Holding
from reporter.instruments.pricing import MarketStates, Pricer, RiskFactor, factors_of
from reporter.portfolio.book import Book
from reporter.results.stress import RISK_CLASSES, RiskClass


@dataclass(frozen=True)
class Revalued:
    holdings: list[Holding]
    exposures: Floats  # a column for each factor of the book
    losses: dict[RiskClass, float]  # of the classes held


class Revaluer:
    """Levels have a column for each of `factors`: the book's, then its securities' currencies.

    An `fx` row is the whole open position, so a foreign security loses only by its own price.
    That loss is converted at the new rate, and changes the open position by as much.
    """

    def __init__(
        self,
        holdings: list[Holding],
        factors: list[RiskFactor],
        market: MarketData,
        dates: Dates,
        longest_carried: int,
    ) -> None:
        """Its `history` is along `dates`; a quote is `known` for `longest_carried` days after."""
        self.holdings = holdings
        self._home = market.currency
        self._book_factors = len(factors)
        instruments = [holding.instrument for holding in holdings]
        known = {market.currency, *(factor.key for factor in factors)}
        others = sorted({instrument.currency for instrument in instruments} - known)
        self.factors = factors + factors_of(list(map(self._currency, others)), {})
        self.absolute = np.array([factor.absolute for factor in self.factors], dtype=bool)
        self.classes = np.array([factor.risk_class for factor in self.factors], dtype=str)

        keys = [factor.key for factor in self.factors]
        self._day = np.array([np.datetime64(market.as_of)])
        self.quotes = market.prices[keys]
        self.dates = dates
        self.history = market.levels(dates, keys)
        carried = self.quotes.ffill(limit=longest_carried)
        self.known = carried.reindex(pd.DatetimeIndex(dates), method="ffill").notna().to_numpy(bool)
        self.today: Floats = market.levels(self._day, keys)[0]

        with_spread = {held.instrument.key for held in holdings if held.spread is not None}
        self._spreads = np.array([[holding.spread or 0.0 for holding in holdings]])
        self._pricer = Pricer(instruments, self.factors, market.curves, self._day[0], with_spread)
        column = {key: number for number, key in enumerate(keys)}
        # The reporting currency has the column -1.
        self._currency_column = np.array(
            [column.get(instrument.currency, -1) for instrument in instruments], dtype=np.intp
        )
        self._class = np.array([instrument.risk_class for instrument in instruments], dtype=str)
        self._is_security = np.array([held.is_security for held in instruments], dtype=bool)
        self._units = np.array([holding.amount for holding in holdings], dtype=float)
        (self._prices,), (self._rates,) = self._prices_and_rates(self.today[None])
        self.held = self._exposures(self.today, self._units * self._rates) != 0

    @classmethod
    def of_book(cls, book: Book, market: MarketData, dates: Dates) -> "Revaluer":
        """The move after a suspension is a real loss of one day; that after a year is not."""
        return cls(book.holdings, book.factors, market, dates, longest_carried=250)

    @classmethod
    def of_others(cls, holdings: list[Holding], market: MarketData, dates: Dates) -> "Revaluer":
        """Their quotes need not be daily, and a month's move must not pass for a day's."""
        factors = factors_of([held.instrument for held in holdings], market.curves, market.absolute)
        return cls(holdings, factors, market, dates, longest_carried=5)

    def losses(self, levels: Floats) -> Floats:
        """(scenarios,), from (scenarios, factors)."""
        prices, rates = self._prices_and_rates(levels)
        total: Floats = ((self._prices - prices) * rates) @ self._units
        return total

    def at(self, levels: Floats) -> Revalued:
        (prices,), (rates,) = self._prices_and_rates(levels[None])
        gains = (prices - self._prices) * self._units  # each in its own currency
        stakes = self._units * rates
        worth = self._prices * self._rates
        growth = np.divide(prices * rates, worth, out=np.ones(len(worth)), where=worth != 0)
        holdings = {
            old.instrument.key: Holding(
                old.instrument, old.amount, old.price, value, old.offset * abs(factor)
            )
            for old, value, factor in zip(
                self.holdings, (stakes * prices).tolist(), growth.tolist(), strict=True
            )
        }
        exposures = self._exposures(levels, stakes)

        foreign = self._is_security & (self._currency_column >= 0)
        for column in np.unique(self._currency_column[foreign]).tolist():
            code = self.factors[column].key
            change = float(
                gains[foreign & (self._currency_column == column)].sum() * levels[column]
            )
            position = holdings.get(code, Holding(self._currency(code), 0.0, levels[column], 0.0))
            holdings[code] = replace(position, value=position.value + change)
            exposures[column] += change
        losses = {
            name: 0.0 - float((gains * rates)[self._class == name].sum())
            for name in RISK_CLASSES
            if name in self._class
        }
        return Revalued(list(holdings.values()), exposures[: self._book_factors], losses)

    def replayed(self, before: Floats, after: Floats) -> Floats:
        """Today's levels, moved as `before` moved to `after`. Where either is NaN, unmoved."""
        change = np.nan_to_num((after - before) / np.where(self.absolute, 1.0, before))
        moved: Floats = self.today + change * np.where(self.absolute, 1.0, self.today)
        return moved

    def _exposures(self, levels: Floats, stakes: Floats) -> Floats:
        state = MarketStates(self._day, levels[None], self._spreads)
        exposures: Floats = self._pricer.exposures(state, stakes[None])[0]
        return exposures

    def _currency(self, code: str) -> Currency:
        return Currency(code, code, self._home)

    def _prices_and_rates(self, levels: Floats) -> tuple[Floats, Floats]:
        """(scenarios, holdings): each one's price, and that of its currency."""
        with_home = np.column_stack([levels, np.ones(len(levels))])
        prices = self._pricer.prices(MarketStates(self._day, levels, self._spreads))
        return prices, with_home[:, self._currency_column]
