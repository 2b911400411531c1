"""Today's book at other levels of its factors, with every bond's cash flows discounted anew."""

from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from reporter.base.arrays import Floats, Ints
from reporter.load.project.bank import Project
from reporter.portfolio.bonds import Flows
from reporter.portfolio.book import Book
from reporter.portfolio.exposures import RiskFactor
from reporter.portfolio.holdings import Holding, Instrument, Valuer
from reporter.results.stress import RiskClass

RISK_CLASSES: tuple[RiskClass, ...] = get_args(RiskClass)


def risk_class(kind: str) -> RiskClass:
    """Of an instrument's type, or a factor's."""
    return next((name for name in RISK_CLASSES if name == kind), "interest_rate")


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

    def __init__(self, project: Project, book: Book) -> None:
        self.holdings, self._home = book.holdings, project.bank.currency
        self._count = len(book.factors)
        known = {self._home, *(factor.key for factor in book.factors)}
        self.factors = book.factors + [
            RiskFactor(code, code, "fx", self._home, absolute=False)
            for code in sorted({one.instrument.currency for one in self.holdings} - known)
        ]
        self.held = np.zeros(len(self.factors), dtype=bool)
        self.held[: self._count] = book.exposures[-1] != 0
        self.absolute = np.array([factor.absolute for factor in self.factors], dtype=bool)
        self.classes = np.array([risk_class(factor.type) for factor in self.factors], dtype=str)

        keys = [factor.key for factor in self.factors]
        self.quotes = project.market.prices[keys]
        valuer = Valuer(self.quotes, [], self._home, project.curves)
        self.dates = book.today.dates
        self.history = valuer.levels(self.dates, keys)
        day = np.datetime64(project.as_of)
        self.today: Floats = valuer.levels(np.array([day]), keys)[0]

        column = {key: at for at, key in enumerate(keys)}
        instruments = [one.instrument for one in self.holdings]
        self._price = np.array([column.get(one.key, -1) for one in instruments], dtype=np.intp)
        self._rate = np.array([column.get(one.currency, -1) for one in instruments], dtype=np.intp)
        self._class = np.array([risk_class(one.type) for one in instruments], dtype=str)
        self._bonds: list[tuple[Ints, list[int], Flows]] = []
        for code in sorted({one.currency for one in instruments if one.terms}):
            own = {
                at: one.terms
                for at, one in enumerate(instruments)
                if one.terms and one.currency == code
            }
            curve = project.curves[code]
            tenors = [column[str(name)] for name in curve.rates]
            flows = Flows.of(list(own.values()), curve.years, day)
            self._bonds.append((np.array(list(own)), tenors, flows))

        (self._prices,), (self._rates,) = self._quoted(self.today[None])
        self._units = np.array([one.amount for one in self.holdings], dtype=float)
        # A bond's sensitivities are scaled to the value that the bank gave it.
        for places, _, _ in self._bonds:
            values = [self.holdings[at].value for at in places]
            self._units[places] = values / (self._prices * self._rates)[places]

    def losses(self, levels: Floats) -> Floats:
        """(scenarios,), from (scenarios, factors)."""
        prices, rates = self._quoted(levels)
        total: Floats = ((self._prices - prices) * rates) @ self._units
        return total

    def at(self, levels: Floats) -> Revalued:
        (prices,), (rates,) = self._quoted(levels[None])
        gains, stakes = (prices - self._prices) * self._units, self._units * rates
        worth = self._prices * self._rates
        growth = np.divide(prices * rates, worth, out=np.ones(len(worth)), where=worth != 0)
        holdings = {
            one.instrument.key: Holding(
                one.instrument, one.amount, one.price, value, one.offset * abs(factor)
            )
            for one, value, factor in zip(
                self.holdings, (stakes * prices).tolist(), growth.tolist(), strict=True
            )
        }
        exposures = np.zeros(len(self.factors))
        priced = self._price[self._price >= 0]
        exposures[priced] = stakes[self._price >= 0] * np.where(self.absolute, 1.0, levels)[priced]
        for places, tenors, flows in self._bonds:
            exposures[tenors] = flows.slopes(levels[tenors], stakes[places])

        securities = np.isin(self._class, ("equity", "interest_rate")) & (self._rate >= 0)
        for at in np.unique(self._rate[securities]):
            code = self.factors[at].key
            change = float(gains[securities & (self._rate == at)].sum() * levels[at])
            empty = Holding(Instrument(code, code, "fx", self._home, ""), 0.0, levels[at], 0.0)
            position = holdings.get(code, empty)
            holdings[code] = replace(position, value=position.value + change)
            exposures[at] += change
        losses = {
            name: 0.0 - float((gains * rates)[self._class == name].sum())
            for name in RISK_CLASSES
            if name in self._class
        }
        return Revalued(list(holdings.values()), exposures[: self._count], losses)

    def replayed(self, before: Floats, after: Floats) -> Floats:
        """Today's levels, moved as `before` moved to `after`. Where either is NaN, unmoved."""
        change = np.nan_to_num((after - before) / np.where(self.absolute, 1.0, before))
        moved: Floats = self.today + change * np.where(self.absolute, 1.0, self.today)
        return moved

    def _quoted(self, levels: Floats) -> tuple[Floats, Floats]:
        """(scenarios, holdings): each one's price, and that of its currency."""
        # The place -1 is the reporting currency's.
        padded = np.column_stack([levels, np.ones(len(levels))])
        prices = padded[:, self._price]
        for places, tenors, flows in self._bonds:
            prices[:, places] = flows.prices(levels[:, tenors])
        return prices, padded[:, self._rate]
