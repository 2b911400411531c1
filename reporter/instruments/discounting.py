"""The one valuation of cash flows, for VaR, stress tests and the report alike.

A curve's quotes are zero rates, compounded yearly over actual days / 365, joined by straight lines
and flat beyond the ends. A day uses the tenors that had been quoted by then.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from reporter.base.arrays import Bools, Dates, Floats, Ints

DAYS_A_YEAR = 365


@dataclass(frozen=True)
class Curve:
    """`rates` are decimals, a column a tenor, the shortest first.

    Before its `first` own quote, a tenor moves as its neighbours did.
    """

    rates: pd.DataFrame
    years: list[float]
    first: list[pd.Timestamp]
    file: str
    simulated: bool

    @property
    def tenors(self) -> list[str]:
        return list(map(str, self.rates.columns))


@dataclass(frozen=True)
class CashFlows:
    currency: str
    dates: Dates
    amounts: Floats


@dataclass(frozen=True)
class Discounted:
    """One of money on each payment date, in each market state.

    Arrays are (states, payment dates), and NaN in a state before the curve's first quote.
    """

    factors: Floats
    slopes: Floats  # of each factor, to its own zero rate
    weights: list[tuple[Ints, int, Floats]]  # states, a tenor, and its part in their zero rates
    years: Floats


class Payments:
    """The cash flows of many instruments on one curve. Each payment date is discounted once."""

    def __init__(
        self, curve: Curve, flows: Sequence[tuple[int, CashFlows]], has_spread: Bools
    ) -> None:
        """`flows` are each with the number of its instrument. One with a spread shares no date."""
        self._curve = curve
        owner = np.concatenate([np.full(len(leg.dates), number) for number, leg in flows])
        days = np.concatenate([leg.dates for _, leg in flows]).astype(np.int64)
        pairs = np.column_stack([np.where(has_spread[owner], owner, -1), days])
        distinct, column = np.unique(pairs, axis=0, return_inverse=True)
        self._owners, self._dates = distinct[:, 0], distinct[:, 1].astype("datetime64[D]")
        amounts = np.concatenate([leg.amounts for _, leg in flows])
        shape = len(has_spread), len(self._dates)
        self._amounts = sparse.csr_array((amounts, (owner, column.ravel())), shape)

    def discount(self, days: Dates, rates: Floats, spreads: Floats | None = None) -> Discounted:
        """`rates` are (states, tenors), and `spreads` (states, instruments).

        `days` and `spreads` may have one row for all the states.
        """
        years = np.maximum((self._dates - days[:, None]).astype(float), 0) / DAYS_A_YEAR
        weights = list(self._weights(days, years, len(rates)))
        zero = np.zeros((len(rates), len(self._dates)))
        known = np.zeros(len(rates), dtype=bool)
        for states, tenor, weight in weights:
            zero[states] += weight * rates[states, tenor, None]
            known[states] = True
        if spreads is not None:
            zero += np.where(self._owners >= 0, np.nan_to_num(spreads[:, self._owners]), 0.0)
        factors = np.where(years > 0, (1 + zero) ** -years, 0.0)
        factors[~known] = np.nan
        return Discounted(factors, -factors * years / (1 + zero), weights, years)

    def present_values(self, discounted: Discounted, stakes: Floats) -> Floats:
        """(states, payment dates), of (states, instruments) of `stakes`."""
        return np.asarray((stakes @ self._amounts) * discounted.factors)

    def sum_by_instrument(self, by_date: Floats) -> Floats:
        """(states, instruments): their prices from `factors`, or their slopes from `slopes`."""
        return np.asarray(self._amounts @ by_date.T).T

    def tenor_slopes(self, discounted: Discounted, stakes: Floats) -> Floats:
        """(states, tenors): the slope to each tenor's rate of `stakes` of the instruments."""
        due = np.asarray(stakes @ self._amounts)
        by_date = np.where(due == 0, 0.0, due * discounted.slopes)
        slopes = np.zeros((len(stakes), len(self._curve.years)))
        for states, tenor, weight in discounted.weights:
            slopes[states, tenor] = (by_date[states] * weight).sum(axis=1)
        slopes[np.isnan(by_date).any(axis=1)] = np.nan
        return slopes

    def _weights(
        self, days: Dates, years: Floats, count: int
    ) -> Iterator[tuple[Ints, int, Floats]]:
        quoted = days[:, None] >= np.array(self._curve.first, dtype="datetime64[D]")
        for pattern in np.unique(quoted, axis=0):
            alike = (quoted == pattern).all(axis=1)
            states = np.flatnonzero(np.broadcast_to(alike, count))
            tenors = np.flatnonzero(pattern)
            nodes = np.array(self._curve.years)[tenors]
            for tenor, unit in zip(tenors.tolist(), np.eye(len(tenors)), strict=True):
                yield states, tenor, np.interp(years[alike], nodes, unit)
