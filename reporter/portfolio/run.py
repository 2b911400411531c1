"""A run of days to forecast: all that a VaR method knows of the book."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from reporter.base.arrays import Bools, Dates, Floats, Ints
from reporter.portfolio.options import OptionBook


@dataclass(frozen=True)
class Window:
    """One day's exposures and last moves, for the factors held that day."""

    row: int
    held: Ints
    exposure: Floats  # (held,)
    moves: Floats  # (window, held), oldest first
    options: OptionBook | None = None

    def pnl(self, moves: Floats) -> Floats:
        """Of (scenarios, held), with the options revalued in full."""
        linear = profit(moves, self.exposure)
        if not self.options:
            return linear
        return without_noise(linear + convexity(self.options, moves, self.held), self.options.size)

    def linear_pnl(self) -> Floats:
        """With the options by their deltas and vegas alone."""
        pnl = profit(self.moves, self.exposure)
        return without_noise(pnl, self.options.size) if self.options else pnl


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
    options: Mapping[int, OptionBook] = field(default_factory=dict)  # by row
    _histories: dict[tuple[int, int], Floats] = field(default_factory=dict, init=False)

    def window_of(self, day: int) -> Window:
        row, held = int(self.rows[day]), np.flatnonzero(self.exposures[day])
        moves = columns(self.moves[row - self.window + 1 : row + 1], held)
        return Window(row, held, self.exposures[day, held], moves, self.options.get(row))

    def windows(self) -> Iterator[Window]:
        return map(self.window_of, range(len(self.rows)))

    @cached_property
    def scenario_pnl(self) -> Floats:
        """(days, window): what each day's book would have made on each day of its window."""
        if not self.options:
            return self.linear_pnl
        return np.array([day.pnl(day.moves) for day in self.windows()])

    @cached_property
    def linear_pnl(self) -> Floats:
        """The same, with options by their deltas and vegas alone."""
        return np.array([day.linear_pnl() for day in self.windows()])

    def history_pnl(self, day: Window, start: int) -> Floats:
        """What a day's book would have made on each day from the row `start` up to its own."""
        if (key := (day.row, start)) not in self._histories:
            self._histories[key] = day.pnl(columns(self.moves[start : day.row + 1], day.held))
        return self._histories[key]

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


def convexity(options: OptionBook, moves: Floats, held: Ints) -> Floats:
    """From the moves of the factors `held`."""
    return options.convexity(moves[:, np.searchsorted(held, options.columns)])


def profit(moves: Floats, exposure: Floats) -> Floats:
    return without_noise(moves @ exposure, np.abs(exposure).sum())


def without_noise(money: Floats, gross: Floats | float) -> Floats:
    """A perfect hedge gives zero, and not the rounding left over from its two legs."""
    return np.where(np.abs(money) <= 1e-13 * gross, 0.0, money)
