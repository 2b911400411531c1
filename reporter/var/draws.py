"""Normal draws seeded by the date of their row: no factor and no as-of date can move them."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from reporter.base.arrays import Floats
from reporter.portfolio.run import Run


class Draws:
    """One for each row of a run's moves and each scenario, times that scenario's scale."""

    def __init__(self, run: Run, scales: Floats, seed: int) -> None:
        self._days = run.dates.astype(np.int64) - np.datetime64("0001-01-01").astype(np.int64)
        self._seed, self.scales = seed, scales
        # Rows that are never drawn take no memory.
        self._draws = np.empty((len(run.dates), len(scales)))
        self._drawn = np.zeros(len(run.dates), dtype=bool)

    def of(self, start: int, stop: int) -> Floats:
        """(rows, scenarios)."""
        for new in (np.flatnonzero(~self._drawn[start:stop]) + start).tolist():
            self._draws[new] = next(self.each(new, new + 1))
        self._drawn[start:stop] = True
        return self._draws[start:stop]

    def each(self, start: int, stop: int) -> Iterator[Floats]:
        """Row by row, keeping none."""
        draw = _remembered if len(self.scales) <= 20_000 else _drawn
        for day in self._days[start:stop].tolist():
            yield draw(self._seed, day, len(self.scales)) * self.scales


def _drawn(seed: int, day: int, count: int) -> Floats:
    return np.random.default_rng([seed, day]).standard_normal(count)


# Both methods, every desk and every bank draw the same: a window and a year of days.
_remembered = lru_cache(maxsize=640)(_drawn)
