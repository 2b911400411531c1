"""A run of days to forecast: all that a VaR method knows of the book."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reporter.base.arrays import Bools, Dates, Floats, Ints


@dataclass(frozen=True)
class Window:
    """One day's exposures and last moves, for the factors held that day."""

    row: int
    held: Ints
    exposure: Floats  # (held,)
    moves: Floats  # (window, held), oldest first


@dataclass(frozen=True)
class Run:
    """A move is NaN before its factor's history begins; no window of a held factor has one."""

    factors: list[str]
    absolute: Bools  # (factors,): moves are changes, not returns
    dates: Dates  # (history,)
    moves: Floats  # (history, factors)
    rows: Ints  # (days,): the days to forecast, as rows of `moves`
    exposures: Floats  # (days, factors)
    window: int

    def window_of(self, day: int) -> Window:
        row, held = int(self.rows[day]), np.flatnonzero(self.exposures[day])
        moves = columns(self.moves[row - self.window + 1 : row + 1], held)
        return Window(row, held, self.exposures[day, held], moves)

    def windows(self) -> Iterator[Window]:
        return map(self.window_of, range(len(self.rows)))

    @cached_property
    def scenario_pnl(self) -> Floats:
        """(days, window): what each day's book would have made on each day of its window."""
        return np.array([profit(day.moves, day.exposure) for day in self.windows()])

    @cached_property
    def first_moves(self) -> Ints:
        """(factors,): the row of each factor's first move."""
        first: Ints = np.isnan(self.moves).sum(axis=0)
        return first

    def first_shared(self, held: Ints) -> int:
        """The first row on which all of these factors have a move."""
        return int(self.first_moves[held].max(initial=1))


def columns(table: Floats, held: Ints) -> Floats:
    """With no copy where all are held, which is the usual case."""
    return table if len(held) == table.shape[1] else table.take(held, axis=1)


def profit(moves: Floats, exposure: Floats) -> Floats:
    return without_noise(moves @ exposure, np.abs(exposure).sum())


def without_noise(money: Floats, gross: Floats | float) -> Floats:
    """A perfect hedge gives zero, and not the rounding left over from its two legs."""
    return np.where(np.abs(money) <= 1e-13 * gross, 0.0, money)
