"""What instruments are worth, and how that moves, on any number of market states.

An instrument is its legs, each with a weight. That is one, but for an option, whose legs count by
its deltas, and for a future without a price, whose cash leg is marked to the market each day.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reporter.base.arrays import Dates, Floats
from reporter.base.names import name_key
from reporter.instruments import black
from reporter.instruments.discounting import Curve
from reporter.instruments.factors import RiskFactor
from reporter.instruments.interface import Instrument
from reporter.instruments.legs import LegPricer, PricedLegs, selection
from reporter.instruments.schedules import DAYS_A_YEAR

_NEWTON_STEPS = 60
_LOWEST_SPREAD = -0.9


@dataclass(frozen=True)
class MarketStates:
    """`levels` are (states, factors), and `exchange_rates` (states, the pricer's currencies).

    `marks` are (states, instruments): a bond's spread, an option's volatility or a future's price,
    where no series gives it; else NaN. `days` and `marks` may have one row for all the states.
    """

    days: Dates
    levels: Floats
    exchange_rates: Floats
    marks: Floats


class Pricer:
    """On days from `since` on. `with_spread` are the keys of the bonds that may have a mark."""

    def __init__(
        self,
        instruments: Sequence[Instrument],
        factors: Sequence[RiskFactor],
        curves: Mapping[str, Curve],
        since: np.datetime64,
        with_spread: Collection[str] = (),
    ) -> None:
        owned = [(at, held, leg) for at, held in enumerate(instruments) for leg in held.legs]
        legs = [leg for *_, leg in owned]
        column = {factor.key: number for number, factor in enumerate(factors)}
        self.absolute = np.array([factor.absolute for factor in factors], dtype=bool)
        self.currencies = sorted({leg.currency for leg in legs} | {i.currency for i in instruments})
        place = {code: at for at, code in enumerate(self.currencies)}
        self.owner = np.array([at for at, *_ in owned], dtype=np.intp)
        self.first_leg = np.searchsorted(self.owner, np.arange(len(instruments)))
        self.leg_currency = np.array([place[leg.currency] for leg in legs], dtype=np.intp)
        self.own_currency = np.array([place[held.currency] for held in instruments], dtype=np.intp)
        self.of_owner = selection(list(enumerate(self.owner)), (len(legs), len(instruments)))
        self.principals = np.array([leg.principal for leg in legs], dtype=float)
        self.is_open = np.array([leg.currency in held.open_in for _, held, leg in owned], bool)
        quoted = [(n, column[leg.currency]) for n, leg in enumerate(legs) if leg.currency in column]
        self.currency_factors = selection(quoted, (len(legs), len(factors)))
        named = [(n, column[held.series.key]) for n, held in enumerate(instruments) if held.series]
        self.series = selection(named, (len(instruments), len(factors)))
        bonds = {
            (name_key(held.name), held.currency): at
            for at, held in enumerate(instruments)
            if held.has_spread and (held.series or held.key in with_spread)
        }
        # Several versions of one bond have one name, and each its own spread.
        sources = [
            bonds.get((name_key(held.spread_from), held.currency), -1)
            if held.spread_from
            else (at if held.series or held.key in with_spread else -1)
            for at, held, _ in owned
        ]
        self.spread_legs = np.array([leg.has_spread for leg in legs], bool) & (
            np.array(sources) >= 0
        )
        self.spread_source = np.where(self.spread_legs, sources, self.owner).astype(np.intp)
        self.of_source = selection(list(enumerate(self.spread_source)), self.of_owner.shape)
        self.legs = LegPricer(legs, self.spread_legs, column, curves, since)
        self.options = np.flatnonzero([held.side != 0 for held in instruments])
        self.sides = np.array([held.side for held in instruments if held.side], np.float64)
        self.futures = np.flatnonzero([held.is_marked_daily for held in instruments])
        self.is_deal = np.array([bool(held.end) for held in instruments], dtype=bool)
        self.ends = np.array([held.end for held in instruments], dtype="datetime64[D]")

    def at(self, states: MarketStates) -> "Priced":
        return Priced(self, states)

    def spreads(self, states: MarketStates, prices: Floats) -> Floats:
        """(states, instruments): those at which bonds have these `prices`; else NaN."""
        spreads = np.zeros(prices.shape)
        for _ in range(_NEWTON_STEPS):
            priced = self.at(
                replace(states, marks=np.where(np.isnan(prices), states.marks, spreads))
            )
            slopes = (priced.legs.spread_slopes * self.spread_legs) @ self.of_owner
            # In logarithms a price is nearly straight in its spread, and no step goes far past.
            with np.errstate(divide="ignore", invalid="ignore"):
                step = np.log(prices / priced.prices) * priced.prices / slopes
            spreads = np.maximum(spreads + step, _LOWEST_SPREAD)
            if not (np.abs(step) > 1e-13).any():
                break
        return spreads


@dataclass(frozen=True)
class Priced:
    """Arrays are by state, for one unit, and NaN where something that is needed has no quote."""

    pricer: Pricer
    states: MarketStates

    @cached_property
    def legs(self) -> PricedLegs:
        pricer, states = self.pricer, self.states
        spreads = np.zeros((1, len(pricer.owner)))
        if pricer.spread_legs.any():
            spreads = np.where(pricer.spread_legs, self.marks[:, pricer.spread_source], 0.0)
        return PricedLegs(pricer.legs, states.days, states.levels, spreads)

    @cached_property
    def marks(self) -> Floats:
        """(states, instruments): each one's mark and series together."""
        marks: Floats = np.nan_to_num(self.states.marks)
        return (
            marks + (self.pricer.series @ self.states.levels.T).T
            if self.pricer.series.nnz
            else marks
        )

    @cached_property
    def leg_rates(self) -> Floats:
        return self.states.exchange_rates[:, self.pricer.leg_currency]

    @cached_property
    def exchange_rates(self) -> Floats:
        """(states, instruments)."""
        return self.states.exchange_rates[:, self.pricer.own_currency]

    @cached_property
    def weights(self) -> Floats:
        """(states, legs)."""
        pricer, weights = self.pricer, np.ones(self.legs.prices.shape)
        if len(pricer.futures):
            weights[:, pricer.first_leg[pricer.futures] + 1] = self.futures_prices
        if len(pricer.options):
            first = pricer.first_leg[pricer.options]
            weights[:, first], weights[:, first + 1] = self.deltas[:2]
        return weights

    @cached_property
    def futures_prices(self) -> Floats:
        """(states, futures): their marks, or else the prices at which they are worth nothing."""
        underlying, cash = self.both_legs(self.pricer.futures)
        given = self.states.marks[:, self.pricer.futures]
        return np.where(np.isnan(given), -underlying / np.where(cash == 0, -np.inf, cash), given)

    @cached_property
    def deltas(self) -> black.Deltas:
        """(states, options)."""
        return black.deltas(self.log_moneyness, self.deviations, self.pricer.sides)

    @cached_property
    def option_legs(self) -> tuple[Floats, Floats]:
        return self.both_legs(self.pricer.options)

    @cached_property
    def log_moneyness(self) -> Floats:
        underlying, strike = self.option_legs
        is_alive = self.root_years > 0
        ratios = np.where(is_alive, underlying, 1.0) / np.where(is_alive, strike, 1.0)
        return np.log(np.maximum(ratios, 1e-300))

    @cached_property
    def root_years(self) -> Floats:
        days = self.pricer.ends[self.pricer.options] - self.states.days[:, None]
        return np.asarray(np.sqrt(np.maximum(days.astype(float), 0) / DAYS_A_YEAR))

    @cached_property
    def deviations(self) -> Floats:
        to_expiry = self.marks[:, self.pricer.options] * self.root_years
        return np.asarray(np.maximum(to_expiry, black.LEAST_DEVIATION))

    @cached_property
    def vegas(self) -> Floats:
        """(states, options), in the reporting currency."""
        return np.asarray(self.option_legs[0] * self.deltas.density * self.root_years)

    def both_legs(self, instruments: np.ndarray) -> tuple[Floats, Floats]:
        """The first and the second of each, without their weights, in the reporting currency."""
        first = self.pricer.first_leg[instruments]
        one, other = (self.legs.prices[:, at] * self.leg_rates[:, at] for at in (first, first + 1))
        return one, other

    @cached_property
    def leg_prices(self) -> Floats:
        """(states, legs): with their weights, each in its own currency."""
        is_weighted = len(self.pricer.options) or len(self.pricer.futures)
        return self.legs.prices * self.weights if is_weighted else self.legs.prices

    @cached_property
    def prices(self) -> Floats:
        """(states, instruments), each in its own currency."""
        pricer, in_own = self.pricer, self.leg_prices
        if (is_other := pricer.leg_currency != pricer.own_currency[pricer.owner]).any():
            crosses = self.leg_rates / self.exchange_rates[:, pricer.owner]
            in_own = np.where(is_other, in_own * crosses, in_own)
        return np.asarray(in_own @ pricer.of_owner)

    @property
    def principals(self) -> Floats:
        """(states, legs): what each puts into its currency's position, in that currency."""
        given = self.pricer.principals
        return np.where(np.isnan(given), self.leg_prices, given * self.weights)

    @property
    def parallel_slopes(self) -> Floats:
        """(states, instruments): to a rise of all the curves, in the reporting currency."""
        slopes = self.legs.parallel_slopes * self.weights * self.leg_rates
        return np.asarray(slopes @ self.pricer.of_owner)

    def stakes(self, units: Floats) -> Floats:
        """(states, legs): the money in the reporting currency for one of each leg's price."""
        held = units[:, self.pricer.owner]
        return np.where(held == 0, 0.0, held * self.weights * self.leg_rates)

    def net_positions(self, units: Floats) -> Floats:
        """(states, factors): in each price, at spot. An option's is its delta."""
        pricer, held = self.pricer, units[:, self.pricer.owner]
        in_spots, in_currencies = (
            np.where((held != 0) & counts, held * sizes * self.leg_rates, 0.0)
            for counts, sizes in ((True, self.leg_prices), (pricer.is_open, self.principals))
        )
        return np.asarray(in_spots @ pricer.legs.spots + in_currencies @ pricer.currency_factors)

    def exposures(self, units: Floats) -> Floats:
        """(states, factors): money for a move of one, from (states, instruments) of `units`."""
        pricer, stakes = self.pricer, self.stakes(units)
        exposures = self.legs.exposures(stakes, pricer.absolute)
        if pricer.is_open.any():
            worth = np.where((stakes != 0) & pricer.is_open, stakes * self.legs.prices, 0.0)
            by_currency = worth @ pricer.currency_factors
            per_move = np.where(pricer.absolute & (by_currency != 0), self.states.levels, 1.0)
            exposures += by_currency / per_move
        if pricer.series.nnz:
            by_leg = np.where(
                (stakes != 0) & pricer.spread_legs, stakes * self.legs.spread_slopes, 0
            )
            slopes, held = by_leg @ pricer.of_source, units[:, pricer.options]
            slopes[:, pricer.options] = np.where(held == 0, 0.0, held * self.vegas)
            exposures += slopes @ pricer.series
        if pricer.is_deal.any():
            # Deals that cancel leave no risk, and not the rounding of their legs.
            gross = np.nansum(np.abs(stakes * self.legs.prices), axis=1, keepdims=True)
            exposures[np.abs(exposures) <= 1e-15 * gross] = 0.0
        return exposures
