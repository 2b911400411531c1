"""What a move in foreign currencies does to loans and to capital that are in those currencies."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from math import fsum

import numpy as np

from reporter.base.arrays import Dates, Floats
from reporter.config.settings import StressSettings
from reporter.inputs.capital import Funds
from reporter.inputs.market import MarketData
from reporter.instruments.charges import GOLD
from reporter.instruments.interface import Holding
from reporter.instruments.types.currency import Currency
from reporter.portfolio.outside import fresh_series, with_lone_quotes
from reporter.portfolio.revaluation import Revaluer
from reporter.results.record import Basis

_ANY_CURRENCY = "XXX"  # ISO's code for none: the bank's foreign currencies, if no input names one


@dataclass(frozen=True)
class ForeignCredit:
    """`book` moves the currencies. `weights` are the bank's assets in each, if those are known."""

    book: Revaluer
    weights: Floats | None
    rwa_fx: float | None
    basis: Basis
    unhedged_loans: float | None  # `None` also without the bank's assumption on them
    assumption: StressSettings

    @property
    def currencies(self) -> list[str]:
        return [factor.key for factor in self.book.factors if factor.key != _ANY_CURRENCY]

    @property
    def may_matter(self) -> bool:
        """Unless the bank has said that it has none, or nothing of it is in a foreign currency."""
        return (
            bool(self.currencies)
            if self.rwa_fx is None
            else bool(self.rwa_fx or self.unhedged_loans)
        )

    def moves(self, levels: Floats) -> list[float]:
        """The currencies' mean move; or without weights, the least and the greatest."""
        moves = levels / self.book.today - 1
        if self.weights is None:
            least, most = float(moves.min()), float(moves.max())
            return [most] if most - least < 1e-12 else [least, most]
        return [float(moves @ self.weights / self.weights.sum())]

    def loss(self, move: float) -> float | None:
        """By the defaults of borrowers who earn none of the currency that they owe."""
        if self.unhedged_loans is None:
            return None
        defaulting = min(1.0, (self.assumption.default_per_devaluation or 0) * max(move, 0.0))
        lost = self.assumption.loss_given_default or 0
        return self.unhedged_loans * (1 + move) * defaulting * lost


def foreign_credit(
    funds: Funds,
    assumption: StressSettings,
    banking_assets: Mapping[str, float],
    stated_assets: Mapping[str, float],
    currencies: Collection[str],
    market: MarketData,
    dates: Dates,
) -> ForeignCredit:
    """Assets are by currency: the banking book's, and those that the positions' rows state.

    `currencies` are all the foreign ones in which the bank holds anything.
    """
    foreign, stated = (
        {code: size for code, size in assets.items() if size > 0 and code != market.currency}
        for assets in (banking_assets, stated_assets)
    )
    rwa_fx, whole = funds.rwa_fx, fsum(banking_assets.values())
    basis: Basis = "not_tested" if rwa_fx is None else "measured"
    # A table with no foreign row may be one that adds all currencies up.
    if rwa_fx is None and funds.rwa and whole and (foreign or not currencies):
        rwa_fx, basis = funds.rwa * fsum(foreign.values()) / whole, "estimated"

    assets = foreign or {code: size for code, size in stated.items() if code != GOLD}
    codes = sorted(assets or set(currencies) - {GOLD}) or [_ANY_CURRENCY]
    market = with_lone_quotes(market, dict.fromkeys(set(codes) - fresh_series(market), 1.0))
    holdings = [Holding(Currency(code, code, market.currency), 1.0, 1.0, 1.0) for code in codes]
    has_assumption = assumption.loss_given_default is not None or funds.unhedged_fx_loans == 0
    return ForeignCredit(
        Revaluer.of_others(holdings, market, dates),
        weights=np.array([assets[code] for code in codes]) if assets else None,
        rwa_fx=rwa_fx,
        basis=basis,
        unhedged_loans=funds.unhedged_fx_loans if has_assumption else None,
        assumption=assumption,
    )
