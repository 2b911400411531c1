"""What instruments are worth, and how that moves, on any number of market states."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from reporter.base.arrays import Dates, Floats
from reporter.instruments.discounting import CashFlows, Curve, Payments
from reporter.instruments.interface import Instrument
from reporter.results.stress import RiskClass, risk_class_of

TENOR = "rate"


@dataclass(frozen=True)
class RiskFactor:
    """A price, or one tenor of the curve of `currency`. `absolute`: it moves by changes."""

    key: str
    name: str
    type: str
    currency: str
    absolute: bool
    years: float = 0.0

    @property
    def is_tenor(self) -> bool:
        return self.type == TENOR

    @property
    def is_currency(self) -> bool:
        return self.risk_class == "fx"

    @property
    def risk_class(self) -> RiskClass:
        return risk_class_of(self.type)


def factors_of(
    instruments: Sequence[Instrument], curves: Mapping[str, Curve], absolute: Collection[str] = ()
) -> list[RiskFactor]:
    """Those that the instruments depend on: prices first, then every tenor of each curve."""
    prices = {
        spot.key: RiskFactor(spot.key, spot.name, spot.type, spot.currency, spot.key in absolute)
        for instrument in instruments
        for spot in instrument.spots()
    }
    tenors = [
        RiskFactor(name, name, TENOR, currency, absolute=True, years=years)
        for currency in sorted({code for instrument in instruments for code in instrument.curves()})
        for name, years in zip(curves[currency].tenors, curves[currency].years, strict=True)
    ]
    return [*prices.values(), *tenors]


@dataclass(frozen=True)
class MarketStates:
    """`levels` are (states, factors). `days` has each state's day, or one day for them all."""

    days: Dates
    levels: Floats


class Pricer:
    """Values instruments from their legs, each in its own currency, on days from `since` on."""

    def __init__(
        self,
        instruments: Sequence[Instrument],
        factors: Sequence[RiskFactor],
        curves: Mapping[str, Curve],
        since: np.datetime64,
    ) -> None:
        column = {factor.key: number for number, factor in enumerate(factors)}
        self._absolute = np.array([factor.absolute for factor in factors], dtype=bool)
        spots = sparse.dok_array((len(instruments), len(factors)))
        flows: dict[str, list[tuple[int, CashFlows]]] = {}
        for number, instrument in enumerate(instruments):
            for spot in instrument.spots():
                spots[number, column[spot.key]] = spot.quantity
            for leg in instrument.cash_flows(since):
                flows.setdefault(leg.currency, []).append((number, leg))
        self._spots = spots.tocsr()
        self._payments = [
            (
                [column[tenor] for tenor in curves[currency].tenors],
                Payments(curves[currency], flows[currency], len(instruments)),
            )
            for currency in sorted(flows)
        ]

    def prices(self, states: MarketStates) -> Floats:
        """(states, instruments). NaN where something that an instrument needs has no quote."""
        prices = np.ascontiguousarray((self._spots @ states.levels.T).T)
        for tenors, payments in self._payments:
            discounted = payments.discount(states.days, states.levels[:, tenors])
            prices += payments.sum_by_instrument(discounted.factors)
        return prices

    def exposures(self, states: MarketStates, stakes: Floats) -> Floats:
        """(states, factors): money for a move of one, from (states, instruments) of `stakes`.

        A stake is the units held, times the exchange rate of the instrument's currency.
        """
        quantities = np.ascontiguousarray(stakes @ self._spots)
        sizes = quantities * np.where(self._absolute, 1.0, states.levels)
        exposures = np.where(quantities == 0, 0.0, sizes)
        for tenors, payments in self._payments:
            discounted = payments.discount(states.days, states.levels[:, tenors])
            exposures[:, tenors] = payments.tenor_slopes(discounted, stakes)
        return exposures

    def parallel_slopes(self, states: MarketStates) -> Floats:
        """(states, instruments): the slope of each price to a parallel move of the curves."""
        slopes = np.zeros((len(states.levels), self._spots.shape[0]))
        for tenors, payments in self._payments:
            discounted = payments.discount(states.days, states.levels[:, tenors])
            slopes += payments.sum_by_instrument(discounted.slopes)
        return slopes
