"""What instruments are worth, and how that moves, on any number of market states."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from reporter.base.arrays import Dates, Floats
from reporter.instruments.discounting import CashFlows, Curve, Payments
from reporter.instruments.interface import Instrument
from reporter.results.stress import RiskClass, risk_class_of

TENOR = "rate"
_NEWTON_STEPS = 60
_LOWEST_SPREAD = -0.9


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
    """`levels` are (states, factors), and `spreads` (states, instruments), NaN for none.

    `days` and `spreads` may have one row for all the states.
    """

    days: Dates
    levels: Floats
    spreads: Floats | None = None


class Pricer:
    """Values instruments from their legs, each in its own currency, on days from `since` on."""

    def __init__(
        self,
        instruments: Sequence[Instrument],
        factors: Sequence[RiskFactor],
        curves: Mapping[str, Curve],
        since: np.datetime64,
        with_spread: Collection[str] = (),
    ) -> None:
        """`with_spread` are the keys of the instruments that states may give a spread for."""
        has_spread = np.array([held.key in with_spread for held in instruments], dtype=bool)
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
                Payments(curves[currency], flows[currency], has_spread),
            )
            for currency in sorted(flows)
        ]

    def prices(self, states: MarketStates) -> Floats:
        """(states, instruments). NaN where something that an instrument needs has no quote."""
        prices = np.ascontiguousarray((self._spots @ states.levels.T).T)
        for tenors, payments in self._payments:
            discounted = payments.discount(states.days, states.levels[:, tenors], states.spreads)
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
            discounted = payments.discount(states.days, states.levels[:, tenors], states.spreads)
            exposures[:, tenors] = payments.tenor_slopes(discounted, stakes)
        return exposures

    def parallel_slopes(self, states: MarketStates) -> Floats:
        """(states, instruments): the slope of each price to a parallel move of the curves."""
        slopes = np.zeros((len(states.levels), self._spots.shape[0]))
        for tenors, payments in self._payments:
            discounted = payments.discount(states.days, states.levels[:, tenors], states.spreads)
            slopes += payments.sum_by_instrument(discounted.slopes)
        return slopes

    def spreads(self, states: MarketStates, prices: Floats) -> Floats:
        """(states, instruments): those at which the instruments have these `prices`, or NaN."""
        spreads = np.zeros(prices.shape)
        for _ in range(_NEWTON_STEPS):
            tried = replace(states, spreads=spreads)
            ours = self.prices(tried)
            # In logarithms a price is nearly straight in its spread, and no step goes far past.
            with np.errstate(divide="ignore", invalid="ignore"):
                step = np.log(prices / ours) * ours / self.parallel_slopes(tried)
            spreads = np.maximum(spreads + step, _LOWEST_SPREAD)
            if not (np.abs(step) > 1e-13).any():
                break
        return spreads

    def present_values(self, state: MarketStates, stakes: Floats) -> tuple[Floats, Floats]:
        """The years to each payment of (instruments,) of `stakes`, and what it is worth."""
        years, values = [np.empty(0)], [np.empty(0)]
        for tenors, payments in self._payments:
            discounted = payments.discount(state.days, state.levels[:, tenors], state.spreads)
            years.append(discounted.years[0])
            values.append(payments.present_values(discounted, stakes[None])[0])
        return np.concatenate(years), np.concatenate(values)
