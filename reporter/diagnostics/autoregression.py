"""Autoregressions by least squares, and the choice of their lags."""

import math

import numpy as np

from reporter.base.arrays import Floats
from reporter.config.var import GarchOptions


def lagged(moves: Floats, lags: tuple[int, ...]) -> tuple[Floats, Floats]:
    """The moves that have all their lags, and the matrix of a constant and those lags."""
    skip = max(lags, default=0)
    columns = (moves[skip - lag : -lag] for lag in lags)
    return moves[skip:], np.column_stack([np.ones(len(moves) - skip), *columns])


def errors_of(target: Floats, design: Floats) -> Floats:
    errors: Floats = target - design @ np.linalg.lstsq(design, target)[0]
    return errors


def lags_by_bic(moves: Floats, most: int) -> tuple[int, ...]:
    """The lags 1 to p of the autoregression with the least BIC, all judged on one sample."""
    target, design = lagged(moves / moves.std(), tuple(range(1, most + 1)))
    # The last column of R holds what each further lag takes off the sum of squared errors.
    last = np.asarray(np.linalg.qr(np.column_stack([design, target]), mode="r"))[:, -1]
    count, left = len(target), np.cumsum(last[::-1] ** 2)[::-1][1:]
    bic = count * np.log(np.maximum(left / count, 1e-20)) + np.arange(len(left)) * math.log(count)
    return tuple(range(1, int(bic.argmin()) + 1))


def choose_lags(moves: Floats, name: str, options: GarchOptions) -> tuple[int, ...]:
    """As the settings give them for this series, or else by BIC."""
    chosen = options.lags
    if isinstance(chosen, dict):
        chosen = next((lags for one, lags in chosen.items() if one.upper() == name.upper()), "bic")
    if isinstance(chosen, str):
        return lags_by_bic(moves, min(options.max_lags, len(moves) // 4))
    return tuple(range(1, chosen + 1)) if isinstance(chosen, int) else tuple(sorted(set(chosen)))
