"""The one valuation of cash flows, for VaR, stress tests and the report alike.

Zero rates are compounded yearly over actual days / 365, joined by straight lines and flat beyond
the ends. A day uses the tenors that had been quoted by then.
"""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from reporter.base.arrays import Bools, Dates, Floats, Ints
from reporter.instruments.par import bootstrap
from reporter.instruments.schedules import DAYS_A_YEAR

_FLAT_TENORS = {"3M": 0.25, "10Y": 10.0}  # two, so that it can steepen


@dataclass(frozen=True)
class Curve:
    """`rates` are decimals, a column a tenor, the shortest first.

    They are zero rates, or with a `par_frequency` the yields of bonds at par. Before its `first`
    own quote, a tenor moves as its neighbours did. The tenors of a curve that `is_daily` are risk
    factors. One that is not `is_known` stands in for none: it is flat at zero.

    With a proxy, `rates` move as that does, and the `basis` takes them to the curve's own quotes.
    """

    rates: pd.DataFrame
    years: list[float]
    first: list[pd.Timestamp]
    file: str
    simulated: bool
    par_frequency: int | None = None
    is_daily: bool = True
    is_known: bool = True
    basis: pd.DataFrame | None = None

    @classmethod
    def unknown(cls, currency: str, day: dt.date) -> "Curve":
        names = [f"{currency} {tenor}" for tenor in _FLAT_TENORS]
        rates = pd.DataFrame(0.0, pd.DatetimeIndex([day]), names)
        years, first = list(_FLAT_TENORS.values()), [pd.Timestamp(day)] * len(names)
        return cls(rates, years, first, "", simulated=False, is_daily=False, is_known=False)

    @property
    def tenors(self) -> list[str]:
        return list(map(str, self.rates.columns))

    def quotes_on(self, days: Dates) -> Floats:
        """(days, tenors): the last quotes, or before there are any, the first."""
        return _last_rows(self.rates, days)

    def basis_on(self, days: Dates) -> Floats | float:
        return 0.0 if self.basis is None else _last_rows(self.basis, days)

    def zero_rates(self, day: dt.date, years: Floats) -> Floats:
        days = np.array([np.datetime64(day)])
        rates = self.quotes_on(days) + self.basis_on(days)
        if self.par_frequency:
            rates, _ = bootstrap(days, rates, np.array(self.years), self.par_frequency)
        return np.asarray(np.interp(years, self.years, rates[0]))


@dataclass(frozen=True)
class CashFlows:
    """A floating leg is worth its payment from that day `until` its end: it has been reset."""

    dates: Dates
    amounts: Floats
    until: dt.date | None = None


class _Nodes(NamedTuple):
    """Of the states that have the same tenors quoted."""

    states: Ints
    tenors: Ints
    weights: list[Floats]  # for each tenor, its part in each payment's zero rate
    to_quotes: Floats | None  # (states, zero rates, par yields)


@dataclass(frozen=True)
class Discounted:
    """One of money on each payment date, in each market state.

    Arrays are (states, payment dates), and NaN in a state before the curve's first quote.
    """

    factors: Floats
    slopes: Floats  # of each factor, to its own zero rate
    years: Floats
    zero: Floats  # the rates, with any spread
    nodes: list[_Nodes]


class Payments:
    """The cash flows of many legs on one curve. Each payment date is discounted once."""

    def __init__(
        self, curve: Curve, flows: Sequence[tuple[int, CashFlows]], has_spread: Bools
    ) -> None:
        """`flows` are each with the number of its leg. One with a spread shares no date."""
        self._curve = curve
        counts = [len(leg.dates) for _, leg in flows]
        owner = np.repeat([number for number, _ in flows], counts)
        days = np.concatenate([leg.dates for _, leg in flows]).astype("datetime64[D]")
        ends = np.repeat(np.array([leg.until for _, leg in flows], "datetime64[D]"), counts)
        # Only a floating leg's first payment has the principal.
        is_first = np.diff(owner, prepend=-1) != 0
        ends = np.where(is_first & ~np.isnat(ends), ends, days)
        keys = [
            np.where(has_spread[owner], owner, -1),
            days.astype(np.int64),
            ends.astype(np.int64),
        ]
        column, distinct = pd.MultiIndex.from_arrays(keys).factorize(sort=True)
        self._owners, dates, ends = np.array(distinct.tolist(), np.int64).reshape(-1, 3).T
        self._dates, self._ends = dates.astype("datetime64[D]"), ends.astype("datetime64[D]")
        amounts = np.concatenate([leg.amounts for _, leg in flows])
        self._amounts = sparse.csr_array((amounts, (owner, column)), (len(has_spread), len(dates)))

    def discount(self, days: Dates, rates: Floats, spreads: Floats | None = None) -> Discounted:
        """`rates` are (states, tenors), and `spreads` (states, legs).

        `days` and `spreads` may have one row for all the states.
        """
        years = np.maximum((self._dates - days[:, None]).astype(float), 0) / DAYS_A_YEAR
        zero, nodes = np.full((len(rates), len(self._dates)), np.nan), []
        for states, tenors, weights in self._patterns(days, years, len(rates)):
            at_nodes, to_quotes = rates[np.ix_(states, tenors)], None
            if frequency := self._curve.par_frequency:
                own = days[states] if len(days) > 1 else days
                terms = np.array(self._curve.years)[tenors]
                at_nodes, to_quotes = bootstrap(own, at_nodes, terms, frequency)
            zero[states] = sum(weight * at_nodes[:, [at]] for at, weight in enumerate(weights))
            nodes.append(_Nodes(states, tenors, weights, to_quotes))
        if spreads is not None:
            zero += np.where(self._owners >= 0, spreads[:, self._owners], 0.0)
        factors = np.where(days[:, None] < self._ends, (1 + zero) ** -years, 0.0)
        factors[np.isnan(zero)] = np.nan
        return Discounted(factors, -factors * years / (1 + zero), years, zero, nodes)

    def present_values(self, discounted: Discounted, stakes: Floats) -> Floats:
        """(states, payment dates), of (states, legs) of `stakes`."""
        return np.asarray((stakes @ self._amounts) * discounted.factors)

    def by_leg(self, by_date: Floats) -> Floats:
        """(states, legs): prices from `factors`, or slopes to a spread from `slopes`."""
        return np.asarray(self._amounts @ by_date.T).T

    def shifted(self, discounted: Discounted, shift: Callable[[Floats], Floats]) -> Floats:
        """(states, legs): the changes in price if the zero rates rise by `shift` of the years."""
        years, zero = discounted.years, discounted.zero
        return self.by_leg(
            discounted.factors * np.expm1(-years * np.log1p(shift(years) / (1 + zero)))
        )

    def parallel_slopes(self, discounted: Discounted) -> Floats:
        """(states, legs): to a rise of all the curve's quotes."""
        slopes = discounted.slopes.copy()
        for states, _, weights, to_quotes in discounted.nodes:
            if to_quotes is not None:
                rises = to_quotes.sum(axis=2)
                slopes[states] *= sum(weight * rises[:, [at]] for at, weight in enumerate(weights))
        return self.by_leg(slopes)

    def tenor_slopes(self, discounted: Discounted, stakes: Floats) -> Floats:
        """(states, tenors): the slope to each tenor's quote of `stakes` of the legs."""
        due = np.asarray(stakes @ self._amounts)
        by_date = np.where(due == 0, 0.0, due * discounted.slopes)
        slopes = np.zeros((len(stakes), len(self._curve.years)))
        for states, tenors, weights, to_quotes in discounted.nodes:
            own = np.column_stack([(by_date[states] * weight).sum(axis=1) for weight in weights])
            slopes[np.ix_(states, tenors)] = _of_quotes(own[:, None], to_quotes)[:, 0]
        slopes[np.isnan(by_date).any(axis=1)] = np.nan
        return slopes

    def slopes_by_leg(self, discounted: Discounted, legs: Ints) -> Floats:
        """(states, legs, tenors), of some legs."""
        slopes = np.zeros((len(discounted.slopes), len(legs), len(self._curve.years)))
        amounts = self._amounts[legs]
        for states, tenors, weights, to_quotes in discounted.nodes:
            own = [
                np.asarray(amounts @ (discounted.slopes[states] * weight).T).T for weight in weights
            ]
            places = np.ix_(states, np.arange(len(legs)), tenors)
            slopes[places] = _of_quotes(np.stack(own, axis=-1), to_quotes)
        return slopes

    def _patterns(
        self, days: Dates, years: Floats, count: int
    ) -> Iterator[tuple[Ints, Ints, list[Floats]]]:
        quoted = days[:, None] >= np.array(self._curve.first, dtype="datetime64[D]")
        quoted |= not self._curve.is_daily
        for pattern in np.unique(quoted, axis=0):
            alike, tenors = (quoted == pattern).all(axis=1), np.flatnonzero(pattern)
            nodes = np.array(self._curve.years)[tenors]
            if len(tenors):
                weights = [np.interp(years[alike], nodes, unit) for unit in np.eye(len(tenors))]
                yield np.flatnonzero(np.broadcast_to(alike, count)), tenors, weights


def _of_quotes(slopes: Floats, to_quotes: Floats | None) -> Floats:
    """From (states, any, zero rates) to the same by quote."""
    return slopes if to_quotes is None else slopes @ to_quotes


def _last_rows(table: pd.DataFrame, days: Dates) -> Floats:
    rows = np.searchsorted(table.index.to_numpy("datetime64[D]"), days, "right") - 1
    found: Floats = table.ffill().bfill().to_numpy(float)[np.maximum(rows, 0)]
    return found
