"""The legs that instruments are made of, and what each is worth in its own currency."""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from reporter.base.arrays import Bools, Dates, Floats, Ints
from reporter.instruments.discounting import CashFlows, Curve, Discounted, Payments
from reporter.instruments.schedules import DAYS_A_YEAR


@dataclass(frozen=True)
class Spot:
    """The price series `key`, which is quoted in `currency`."""

    key: str
    name: str
    type: str
    currency: str


@dataclass(frozen=True)
class Leg:
    """One of a `spot` price; or the `flows` after a day; or with neither, one of its currency."""

    currency: str
    spot: Spot | None = None
    flows: Callable[[np.datetime64], CashFlows] | None = None
    # What counts in the open position, where that is not the leg's value.
    principal: float | None = None
    # Its rate where its currency has no curve at all, which leaves it near par.
    own_rate: float = 0.0
    # Its flows are discounted with the instrument's spread.
    has_spread: bool = False
    # It is also discounted from this day at this flat rate, such as a dividend yield.
    flat_discount: tuple[dt.date, float] | None = None


class LegPricer:
    """On days from `since` on. `columns` has the place of each risk factor, by its key."""

    def __init__(
        self,
        legs: Sequence[Leg],
        with_spread: Bools,
        columns: Mapping[str, int],
        curves: Mapping[str, Curve],
        since: np.datetime64,
    ) -> None:
        self.count = len(legs)
        priced = [(number, columns[leg.spot.key]) for number, leg in enumerate(legs) if leg.spot]
        self.spots = selection(priced, (len(legs), len(columns)))
        self.cash = np.array([float(not (leg.spot or leg.flows)) for leg in legs])
        flows: dict[str, list[tuple[int, CashFlows]]] = {}
        self.own_rates = np.zeros(len(legs))
        for number, leg in enumerate(legs):
            if leg.flows:
                flows.setdefault(leg.currency, []).append((number, leg.flows(since)))
                self.own_rates[number] = 0.0 if curves[leg.currency].is_known else leg.own_rate
        has_spread = with_spread | (self.own_rates != 0)
        self.has_spreads = bool(has_spread.any())
        self.payments = {
            code: Payments(curves[code], flows[code], has_spread) for code in sorted(flows)
        }
        self.curves = {code: curves[code] for code in flows}
        self.tenors = {
            code: [columns[tenor] for tenor in curve.tenors]
            for code, curve in self.curves.items()
            if curve.tenors[0] in columns
        }
        self.flat = [(n, *leg.flat_discount) for n, leg in enumerate(legs) if leg.flat_discount]


@dataclass(frozen=True)
class PricedLegs:
    """Arrays are (states, legs), and NaN where something that a leg needs has no quote.

    `days` and `spreads` may have one row for all the states; `levels` are (states, factors).
    """

    pricer: LegPricer
    days: Dates
    levels: Floats
    spreads: Floats

    @cached_property
    def prices(self) -> Floats:
        prices = np.ascontiguousarray((self.pricer.spots @ self.levels.T).T) + self.pricer.cash
        for payments, discounted in self._each():
            prices += payments.by_leg(discounted.factors)
        return np.asarray(prices * self._flat_factors)

    @cached_property
    def spread_slopes(self) -> Floats:
        slopes = (payments.by_leg(discounted.slopes) for payments, discounted in self._each())
        return sum(slopes, np.zeros((len(self.levels), self.pricer.count)))

    @property
    def parallel_slopes(self) -> Floats:
        slopes = (payments.parallel_slopes(discounted) for payments, discounted in self._each())
        return sum(slopes, np.zeros((len(self.levels), self.pricer.count)))

    def exposures(self, stakes: Floats, absolute: Bools) -> Floats:
        """(states, factors): to prices and tenors, of (states, legs) of `stakes`."""
        quantities = np.ascontiguousarray((stakes * self._flat_factors) @ self.pricer.spots)
        exposures = np.where(quantities == 0, 0.0, quantities * np.where(absolute, 1, self.levels))
        for code, tenors in self.pricer.tenors.items():
            payments = self.pricer.payments[code]
            exposures[:, tenors] = payments.tenor_slopes(self._discounted[code], stakes)
        return exposures

    def log_slopes(self, legs: Ints) -> Iterator[sparse.csr_array]:
        """For each state, (legs, factors): of some legs' logarithms, to prices' and to tenors."""
        pricer, prices = self.pricer, self.prices[:, legs, None]
        parts = [
            pricer.payments[code].slopes_by_leg(self._discounted[code], legs)
            for code in pricer.tenors
        ]
        slopes = np.concatenate([prices[..., :0], *parts], axis=2) / np.where(
            prices > 0, prices, np.inf
        )
        tenors = [column for columns in pricer.tenors.values() for column in columns]
        placed = selection(list(enumerate(tenors)), (len(tenors), pricer.spots.shape[1]))
        spots = pricer.spots[legs]
        return (spots + sparse.csr_array(state) @ placed for state in slopes)

    def shifted(self, shift: Callable[[Floats], Floats]) -> Floats:
        """The changes in cash flows' prices if every zero rate rises by `shift` of its years."""
        changes = (payments.shifted(discounted, shift) for payments, discounted in self._each())
        return sum(changes, np.zeros((len(self.levels), self.pricer.count)))

    def payments_due(self, stakes: Floats) -> dict[str, tuple[Floats, Floats]]:
        """By currency, in the first state: the years to each payment, and what it is worth."""
        return {
            code: (one.years[0], self.pricer.payments[code].present_values(one, stakes)[0])
            for code, one in self._discounted.items()
        }

    @cached_property
    def _discounted(self) -> dict[str, Discounted]:
        pricer, found = self.pricer, {}
        spreads = self.spreads + pricer.own_rates if pricer.has_spreads else None
        for code, payments in pricer.payments.items():
            if code in pricer.tenors:
                rates = self.levels[:, pricer.tenors[code]] + pricer.curves[code].basis_on(
                    self.days
                )
            else:
                quotes = pricer.curves[code].quotes_on(self.days)
                rates = np.broadcast_to(quotes, (len(self.levels), quotes.shape[1]))
            found[code] = payments.discount(self.days, rates, spreads)
        return found

    def _each(self) -> list[tuple[Payments, Discounted]]:
        return [(self.pricer.payments[code], one) for code, one in self._discounted.items()]

    @cached_property
    def _flat_factors(self) -> Floats | float:
        if not self.pricer.flat:
            return 1.0
        legs, ends, rates = map(list, zip(*self.pricer.flat, strict=True))
        years = (np.array(ends, "datetime64[D]") - self.days[:, None]).astype(float) / DAYS_A_YEAR
        factors = np.ones((len(self.days), self.pricer.count))
        factors[:, legs] = (1 + np.array(rates)) ** -np.maximum(years, 0)
        return factors


def selection(pairs: Sequence[tuple[int, int]], shape: tuple[int, int]) -> sparse.csr_array:
    """A matrix with a one at each of these places."""
    rows, columns = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape)
