"""One day's options, revalued in full: what they gain beyond their deltas and vegas."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from reporter.base.arrays import Bools, Floats, Ints
from reporter.instruments import black
from reporter.instruments.pricing import Priced

_AT_ONCE = 30_000  # revaluations, which then stay in the processor's cache
_GRID = np.linspace(0, 1, 33)
_TRACE = 1e-30


@dataclass(frozen=True)
class _Terms:
    """A row an option. The matrices have a column for each factor that any depends on."""

    strikes: Floats  # what they are worth, times the units held
    log_moneyness: Floats
    deviations: Floats
    sides: Floats
    underlyings: Ints
    to_moneyness: sparse.csr_array
    to_strike: sparse.csr_array
    to_deviation: sparse.csr_array
    exposures: sparse.csr_array

    def only(self, rows: Ints) -> "_Terms":
        return _Terms(*(getattr(self, field.name)[rows] for field in fields(self)))

    def values(self, moneyness: Floats | float, deviation: Floats | float = 0.0) -> Floats:
        """(options, scenarios), over their strikes, after these changes."""
        moved = np.maximum(self.deviations[:, None] + deviation, black.LEAST_DEVIATION)
        return black.value_over_strike(
            self.log_moneyness[:, None] + moneyness, moved, self.sides[:, None]
        )


@dataclass(frozen=True)
class OptionBook:
    """`columns` are its factors, among the book's. `moves` are (scenarios, those factors).

    No time passes. `per_move` turns a price's move into a return, and is NaN for a rate.
    """

    columns: Ints
    per_move: Floats
    terms: _Terms

    @cached_property
    def size(self) -> float:
        """Beside this, what options far from the money gain or lose is rounding."""
        return float(np.abs(self.terms.strikes).sum())

    def convexity(self, moves: Floats) -> Floats:
        terms, logs = self.terms, self._logs(moves)
        gains, width = np.empty(len(moves)), max(_AT_ONCE // len(terms.strikes), 32)
        for some in (slice(at, at + width) for at in range(0, len(moves), width)):
            part = np.ascontiguousarray(logs[some].T)
            deviation = terms.to_deviation @ part if terms.to_deviation.nnz else 0.0
            values = terms.values(terms.to_moneyness @ part, deviation)
            values *= np.exp(terms.to_strike @ part)
            values -= self._today
            gains[some] = terms.strikes @ values
        return gains - moves @ self._exposure

    def within(self, count: int) -> "OptionBook":
        """With only the first `count` factors moving."""
        kept = self.columns < count
        matrices = ("to_moneyness", "to_strike", "to_deviation", "exposures")
        terms = replace(
            self.terms, **{name: getattr(self.terms, name)[:, kept] for name in matrices}
        )
        return OptionBook(self.columns[kept], self.per_move[kept], terms)

    def by_underlying(self) -> Iterator[tuple[int, "OptionBook"]]:
        """Each with the book's column of that factor."""
        for own in np.unique(self.terms.underlyings).tolist():
            yield (
                own,
                replace(self, terms=self.terms.only(np.flatnonzero(self.terms.underlyings == own))),
            )

    def rough_convexity(self, moves: Floats) -> Floats:
        """Each price's options on a grid of its moves, with rates and volatilities still."""
        logs, total = self._logs(moves), np.zeros(len(moves))
        for pattern, terms, slopes in self._by_price:
            moved = logs @ pattern
            grid = moved.min() + np.ptp(moved) * _GRID
            beyond = terms.values(grid) - terms.values(0.0) - slopes[:, None] * np.expm1(grid)
            total += np.interp(moved, grid, terms.strikes @ beyond)
        return total

    @cached_property
    def _by_price(self) -> list[tuple[Floats, _Terms, Floats]]:
        terms = self.terms
        signs = terms.to_moneyness.toarray() * ~np.isnan(self.per_move)
        deltas = black.deltas(terms.log_moneyness, terms.deviations, terms.sides)
        slopes = deltas.underlying * np.exp(terms.log_moneyness)
        patterns, of_option = np.unique(signs, axis=0, return_inverse=True)
        groups = (np.flatnonzero(of_option.ravel() == at) for at in range(len(patterns)))
        return [
            (one, terms.only(rows), slopes[rows])
            for one, rows in zip(patterns, groups, strict=True)
        ]

    def _logs(self, moves: Floats) -> Floats:
        # A price that moves by changes may fall below zero, where Black's formula ends.
        returns = np.maximum(moves * self.per_move, -1 + 1e-12)
        return np.where(np.isnan(self.per_move), moves, np.log1p(returns))

    @cached_property
    def _today(self) -> Floats:
        return self.terms.values(0.0)

    @cached_property
    def _exposure(self) -> Floats:
        return np.asarray(self.terms.exposures.sum(axis=0))


def option_books(priced: Priced, units: Floats, is_price: Bools) -> list[OptionBook | None]:
    """For each state, of (states, instruments) of `units`."""
    pricer = priced.pricer
    if not units[:, pricer.options].any():
        return [None] * len(units)
    first = pricer.first_leg[pricer.options]
    legs = np.concatenate([first, first + 1])
    # An option on a currency moves with both of its own; any other is converted at today's rate.
    is_fx = np.tile(pricer.legs.spots[first].sum(axis=1) == 0, 2)
    currencies = sparse.diags_array(1.0 * is_fx) @ pricer.currency_factors[legs]
    series = pricer.series[pricer.options]
    with np.errstate(divide="ignore"):
        per_move = np.where(
            is_price, np.where(pricer.absolute, 1 / priced.states.levels, 1.0), np.nan
        )
    return [
        _option_book(
            priced,
            state,
            units[state, pricer.options],
            slopes + currencies,
            series,
            per_move[state],
        )
        for state, slopes in enumerate(priced.legs.log_slopes(legs))
    ]


def held_for(exposures: Floats, books: list[OptionBook | None]) -> Floats:
    """With a trace of exposure where deltas cancel: a factor is held if it has any."""
    kept = exposures.copy()
    for row, book in zip(kept, books, strict=True):
        if book:
            row[book.columns] = np.where(row[book.columns] == 0, _TRACE, row[book.columns])
    return kept


def _option_book(
    priced: Priced,
    state: int,
    units: Floats,
    slopes: sparse.csr_array,
    series: sparse.csr_array,
    per_move: Floats,
) -> OptionBook | None:
    """`slopes` are of the logarithms of all underlyings, and then of all strikes."""
    rows = np.flatnonzero(units)
    underlying, strike = (one[state] for one in priced.option_legs)
    moneyness, deviations = priced.log_moneyness[state], priced.deviations[state]
    # A deal and its opposite under another name cancel here, and leave no rounding.
    terms = np.column_stack([moneyness, deviations, priced.pricer.sides, strike])[rows]
    _, firsts, twins = np.unique(terms, axis=0, return_index=True, return_inverse=True)
    net = np.bincount(twins.ravel(), units[rows], len(firsts))
    if not len(rows := rows[firsts][net != 0]):
        return None
    net = net[net != 0]
    of_underlying, of_strike, series = slopes[rows], slopes[rows + len(units)], series[rows]
    columns = np.unique(np.concatenate([one.indices for one in (of_underlying, of_strike, series)]))
    of_underlying, of_strike, series = (
        one[:, columns] for one in (of_underlying, of_strike, series)
    )
    exposures = (
        _scaled(of_underlying, net * (priced.deltas.underlying[state] * underlying)[rows])
        + _scaled(of_strike, net * (priced.deltas.strike[state] * strike)[rows])
        + _scaled(series, net * priced.vegas[state, rows])
    ) @ sparse.diags_array(np.nan_to_num(per_move[columns], nan=1.0))
    to_moneyness = of_underlying - of_strike
    prices = np.nan_to_num(to_moneyness.toarray()) * ~np.isnan(per_move[columns])
    return OptionBook(
        columns,
        per_move[columns],
        _Terms(
            net * strike[rows],
            moneyness[rows],
            deviations[rows],
            priced.pricer.sides[rows],
            columns[(np.abs(prices) + (prices > 0)).argmax(axis=1)],
            to_moneyness,
            of_strike,
            _scaled(
                series, np.broadcast_to(priced.root_years, priced.deviations.shape)[state, rows]
            ),
            exposures,
        ),
    )


def _scaled(matrix: sparse.csr_array, by_row: Floats) -> sparse.csr_array:
    data = matrix.data * np.repeat(by_row, np.diff(matrix.indptr))
    return sparse.csr_array((data, matrix.indices, matrix.indptr), matrix.shape)
