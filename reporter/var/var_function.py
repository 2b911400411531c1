"""Today's VaR as a function of the book, so that it can be taken apart."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from reporter.base.arrays import Floats, Ints
from reporter.portfolio.options import OptionBook
from reporter.portfolio.run import convexity, without_noise

_STEP = 1e-5


@dataclass(frozen=True)
class VarFunction:
    """A book's P&L is `outcomes @ exposures`; `var` turns each row of such P&Ls into a VaR.

    Where VaR is one of the outcomes, `neighbours` says how many on each side share in it.
    `near` is for a method whose fit may jump: the VaR of rows close to a whole, by that one's fit.
    """

    outcomes: Floats  # (scenarios, factors held)
    var: Callable[[Floats], Floats]
    neighbours: int | None = None
    near: Callable[[Floats, Floats], Floats] | None = None
    moves: Floats | None = None
    finish: Callable[[Floats], Floats] = np.asarray

    @classmethod
    def in_full(
        cls,
        moves: Floats,
        var: Callable[[Floats], Floats],
        finish: Callable[[Floats], Floats] = np.asarray,
        **more: Any,
    ) -> "VarFunction":
        """For a method that revalues options on `moves`, and may `finish` P&Ls by a linear step."""
        return cls(finish(moves), var, moves=moves, finish=finish, **more)

    def beyond(self, options: OptionBook | None, held: Ints) -> Floats:
        """What options add to each outcome of the factors `held`."""
        if options is None or self.moves is None:
            return np.zeros(len(self.outcomes))
        return self.finish(convexity(options, self.moves, held))

    def var_of(self, exposures: Floats, beyond: Floats | float = 0.0) -> float:
        return float(self.var((self.outcomes @ exposures + beyond)[None])[0])

    def components(self, parts: Floats) -> Floats:
        """Euler's shares of the VaR of the sum of the rows, which add up to it."""
        whole = parts.sum(axis=0)
        total = float(self.var(whole[None])[0])
        if self.neighbours:
            shares: Floats = 0.0 - parts @ _around(whole, -total, self.neighbours)
            return shares
        # Each part is nudged by the same share of the whole's size, however well it is hedged.
        size, sizes = np.abs(whole).max(), np.abs(parts).max(axis=1)
        if not without_noise(size, sizes.sum()):
            return np.zeros(len(parts))
        steps = _STEP * size / np.where(sizes > 0, sizes, 1.0)
        nudges = parts * steps[:, None]
        near = self.near or (lambda pnl, _: self.var(pnl))
        slopes = (near(whole + nudges, whole) - near(whole - nudges, whole)) / (2 * steps)
        # What the differences leave over is of the order of rounding.
        left = (total - slopes.sum()) / (np.abs(slopes).sum() or 1.0)
        return np.asarray(slopes + left * np.abs(slopes))


def _around(pnl: Floats, level: float, count: int) -> Floats:
    """Weights on the scenarios next to `level`, ties included, whose mean P&L is `level`."""
    slack = 1e-9 * np.abs(pnl).max()
    sides = []
    for distance in (level - pnl, pnl - level):
        beyond = np.sort(distance[distance >= -slack])
        side = (distance >= -slack) & (distance <= beyond[:count][-1] + slack)
        sides.append(side / side.sum())
    low, high = sides[0] @ pnl, sides[1] @ pnl
    share = (level - low) / (high - low) if high - low > slack else 0.5
    weights: Floats = (1 - share) * sides[0] + share * sides[1]
    return weights
