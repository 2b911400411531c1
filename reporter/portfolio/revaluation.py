"""Today's book at other levels of its factors, with every instrument valued anew."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from reporter.base.arrays import Bools, Dates, Floats
from reporter.inputs.market import MarketData
from reporter.instruments.factors import RiskFactor, factors_of, tenors_of
from reporter.instruments.interface import Holding
from reporter.instruments.pricing import MarketStates, Priced, Pricer
from reporter.instruments.types.currency import Currency
from reporter.portfolio.book import Book
from reporter.portfolio.holdings import holdings_of
from reporter.portfolio.options import OptionBook, option_books
from reporter.results.stress import RISK_CLASSES, RiskClass

_AT_ONCE = 1_000_000  # legs times scenarios, which bounds the memory


class MarkShocks(NamedTuple):
    """To what has no series: a share of each volatility, and a decimal on each credit spread."""

    volatility: float = 0.0
    spread: float = 0.0


NO_SHOCKS = MarkShocks()


class Revaluer:
    """Levels have a column for each of `factors`: the book's, then the other currencies and tenors.

    Where an `fx` row holds a leg's currency, the leg loses only by its own price. That loss is
    converted at the new rate, and changes the open position by as much.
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
        self.holdings, self.home, self.book_factors = holdings, market.currency, len(factors)
        self.instruments = instruments = [holding.instrument for holding in holdings]
        known = {market.currency, *(factor.key for factor in factors)}
        others = sorted({code for one in instruments for code in one.foreign} - known)
        still = {c for one in instruments for c in one.curves() if not market.curves[c].is_daily}
        currencies = [Currency(code, code, self.home) for code in others]
        self.factors = factors + factors_of(currencies, {}) + tenors_of(still, market.curves)
        self.absolute = np.array([factor.absolute for factor in self.factors], dtype=bool)
        self.classes = np.array([factor.risk_class for factor in self.factors], dtype=str)

        self.lacks_curve = np.array(
            [one.is_tenor and one.currency in still for one in self.factors], bool
        )

        column = {factor.key: number for number, factor in enumerate(self.factors)}
        self._day = np.array([np.datetime64(market.as_of)])
        self.quotes = market.prices.reindex(columns=list(column))
        self.dates = dates
        self.history = market.levels(dates, list(column))
        carried = self.quotes.ffill(limit=longest_carried)
        self.known = carried.reindex(pd.DatetimeIndex(dates), method="ffill").notna().to_numpy(bool)
        self.today: Floats = market.levels(self._day, list(column))[0]
        for curve in map(market.curves.__getitem__, still):
            self.today[[column[tenor] for tenor in curve.tenors]] = curve.quotes_on(self._day)[0]

        self._marks = np.array([[holding.mark for holding in holdings]], dtype=float)
        self._is_credit = np.array(
            [one.bears_credit and not one.series for one in instruments], bool
        )
        marked = {
            one.instrument.key
            for one in holdings
            if one.mark is not None or one.instrument.bears_credit
        }
        self.pricer = Pricer(instruments, self.factors, market.curves, self._day[0], marked)
        # The reporting currency has the column -1.
        self.currency_columns = np.array(
            [column.get(code, -1) for code in self.pricer.currencies], np.intp
        )
        self.units = np.array([holding.amount for holding in holdings], dtype=float)
        self.leg_classes = np.array(_leg_classes(holdings), dtype=str)
        self.before = self._priced(self.today[None])
        self.held = self.before.exposures(self.units[None])[0] != 0
        if options := self.options_of(self.before):
            self.held[options.columns] = True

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
        width = max(_AT_ONCE // max(len(self.leg_classes), 1), 1)
        parts = (levels[at : at + width] for at in range(0, len(levels), width))
        return -np.concatenate(
            [np.add(*self.gains(self._priced(part))).sum(axis=1) for part in parts]
        )

    def at(self, levels: Floats, shocks: MarkShocks = NO_SHOCKS) -> "Revalued":
        return Revalued(self, self._priced(levels[None], shocks))

    def replayed(self, before: Floats, after: Floats) -> Floats:
        """Today's levels, moved as `before` moved to `after`. Where either is NaN, unmoved."""
        change = np.nan_to_num((after - before) / np.where(self.absolute, 1.0, before))
        moved: Floats = self.today + change * np.where(self.absolute, 1.0, self.today)
        return moved

    def gains(self, after: Priced) -> tuple[Floats, Floats]:
        """(scenarios, legs): by their own prices, and by the currencies that they bear."""
        before, units = self.before, self.units[self.pricer.owner]
        by_price = (after.leg_prices - before.leg_prices) * after.leg_rates
        by_currency = before.leg_prices * (after.leg_rates - before.leg_rates)
        return units * by_price, units * np.where(self.pricer.is_open, by_currency, 0.0)

    def options_of(self, priced: Priced) -> OptionBook | None:
        is_price = np.array([factor.is_price for factor in self.factors], dtype=bool)
        return option_books(priced, self.units[None], is_price)[0]

    def _priced(self, levels: Floats, shocks: MarkShocks = NO_SHOCKS) -> Priced:
        marks = self._marks.copy()
        marks[:, self.pricer.options] *= 1 + shocks.volatility
        marks[:, self._is_credit] = np.nan_to_num(marks[:, self._is_credit]) + shocks.spread
        rates = np.column_stack([levels, np.ones(len(levels))])[:, self.currency_columns]
        return self.pricer.at(MarketStates(self._day, levels, rates, marks))


@dataclass(frozen=True)
class Revalued:
    """A book after one scenario."""

    book: Revaluer
    priced: Priced

    @cached_property
    def losses(self) -> dict[RiskClass, float]:
        """Of the classes held."""
        (by_price,), (by_currency,) = self.book.gains(self.priced)
        classes, is_open = self.book.leg_classes, self.book.pricer.is_open.any()
        return {
            name: 0.0 - float(by_price[classes == name].sum() + (name == "fx") * by_currency.sum())
            for name in RISK_CLASSES
            if name in classes or (name == "fx" and is_open)
        }

    @cached_property
    def holdings(self) -> list[Holding]:
        book = self.book
        gross = np.array([holding.gross_amount for holding in book.holdings], dtype=float)
        held = holdings_of(self.priced, book.instruments, book.units, gross)
        changes = zip(book.pricer.currencies, self._changes(principal=True).tolist(), strict=True)
        return held + [
            Holding(Currency(code, code, book.home), 0.0, 0.0, change)
            for code, change in changes
            if change
        ]

    @cached_property
    def added_to_rows(self) -> dict[str, float]:
        """By currency, at present values."""
        changes = self._changes(principal=False).tolist()
        return dict(zip(self.book.pricer.currencies, changes, strict=True))

    @cached_property
    def exposures(self) -> Floats:
        """A column for each factor of the book."""
        book = self.book
        exposures = np.append(self.priced.exposures(book.units[None])[0], 0.0)
        exposures[book.currency_columns] += self._changes(principal=False)
        return exposures[: book.book_factors]

    @cached_property
    def options(self) -> OptionBook | None:
        options = self.book.options_of(self.priced)
        return options and options.within(self.book.book_factors)

    def _changes(self, *, principal: bool) -> Floats:
        """By currency: what the scenario adds to the `fx` rows, through the legs that they hold."""
        book, pricer = self.book, self.book.pricer
        after, before = (
            (one.principals if principal else one.leg_prices)[0]
            for one in (self.priced, book.before)
        )
        in_rows: Bools = np.array(
            [one.is_security or bool(one.end) for one in book.instruments], bool
        )
        counts = (
            in_rows[pricer.owner]
            & ~pricer.is_open
            & (book.currency_columns[pricer.leg_currency] >= 0)
        )
        changes = book.units[pricer.owner] * (after - before) * self.priced.leg_rates[0]
        return np.bincount(pricer.leg_currency, changes * counts, len(pricer.currencies)).astype(
            float
        )


def _leg_classes(holdings: Sequence[Holding]) -> list[RiskClass]:
    """Cash flows move with rates, but an option's legs are one."""
    return [
        "interest_rate" if leg.flows and not one.side else one.class_of_risk
        for one in (holding.instrument for holding in holdings)
        for leg in one.legs
    ]
