"""The least that each Monte Carlo scenario can make, found without revaluing it.

A position makes its exposure times eˣ − 1. That is never less than x, and exceeds it by at most
x²/2 times the larger of 1 and eˣ. So the linear P&L is a floor for long positions, and only short
ones need the squares of their shocks. Single precision serves, with a margin for its rounding.
"""

import math
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from reporter.base.arrays import Floats, Ints

Singles: TypeAlias = NDArray[np.float32]
Span: TypeAlias = tuple[int, bool]  # a horizon, and whether prices drift over it
_AT_ONCE = 1_000_000  # shocks, which bounds the memory
_MARGIN = 1e-3  # thousands of times the rounding


class Block:
    """Days so near that their windows share a middle, whose part of the shocks is summed once.

    `logs` and `draws` have a row for each day of any window; `ends` say where each window stops.
    """

    def __init__(self, logs: Floats, draws: Singles, ends: Ints, window: int) -> None:
        rows, self._root = np.arange(len(logs)), math.sqrt(window - 1)
        self._inside = (rows >= ends[:, None] - window) & (rows < ends[:, None])
        self._logs, self._draws = logs, draws
        self._middle, self._edges = slice(ends[-1] - window, ends[0]), ~self._inside.all(axis=0)
        self._edge_draws = np.vstack([draws[self._edges], draws[self._middle].sum(axis=0)])
        self.means = self._inside @ logs / window

    def shocks(self, factors: Ints) -> Iterator[Singles]:
        """Each day's: (factors, scenarios)."""
        # Centred beforehand, so that a steady drift does not swamp the digits of the rest.
        level = self.means[0, factors]
        logs = (self._logs[:, factors] - level) / self._root
        middle = logs[self._middle].T.astype(np.float32) @ self._draws[self._middle]
        for inside, mean in zip(self._inside, self.means[:, factors], strict=True):
            shift = (mean - level) / self._root
            edges = np.vstack([(logs[self._edges] - shift) * inside[self._edges, None], -shift])
            shocks = edges.T.astype(np.float32) @ self._edge_draws
            shocks += middle
            yield shocks

    def floors(self, exposures: Floats, shorts: Floats, spans: Sequence[Span]) -> Floats:
        """(days, spans, scenarios). `shorts` are the sizes of the short positions in prices."""
        drift = (exposures * self.means).sum(axis=1, keepdims=True)
        loadings = (exposures @ self._logs.T - drift) * self._inside / self._root
        linear = loadings.astype(np.float32) @ self._draws
        linear = linear - _MARGIN * np.linalg.norm(loadings, axis=1, keepdims=True)
        length, highest = self._short_shocks(shorts)
        drift_length = np.sqrt((shorts * self.means**2).sum(axis=1, keepdims=True))
        highest_drift = (self.means * (shorts > 0)).max(axis=1, keepdims=True, initial=0.0)

        def floor(horizon: int, drifts: bool) -> Floats:
            root, days = math.sqrt(horizon), horizon * drifts
            growth = np.exp(np.minimum(root * highest + days * highest_drift + _MARGIN, 500.0))
            beyond: Floats = (root * length + days * drift_length) ** 2 / 2 * growth
            return np.asarray(root * linear + days * drift - beyond)

        return np.stack([floor(*span) for span in spans], axis=1)

    def _short_shocks(self, shorts: Floats) -> tuple[Floats, Floats]:
        """Each day's root of Σ size × shock² in each scenario, and its highest shock."""
        factors, count = np.flatnonzero(shorts.any(axis=0)), self._draws.shape[1]
        squares, highest = np.zeros((len(shorts), count)), np.zeros((len(shorts), 1))
        for some in np.array_split(factors, len(factors) * count // _AT_ONCE + 1):
            for at, shocks in enumerate(self.shocks(some)):
                highest[at] = np.maximum(highest[at], shocks.max(initial=0.0))
                squares[at] += shorts[at, some].astype(np.float32) @ np.square(shocks, out=shocks)
        return np.sqrt(squares), highest
