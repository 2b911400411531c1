"""Exponential weighting, which several methods share."""

import numpy as np

from reporter.base.arrays import Bools, Floats
from reporter.var.recursion import Recursion

# Basel's six months, in business days.
LEAST_MEAN_AGE = 125


def age_weights(count: int, decay: float) -> Floats:
    """Oldest first; they fall by `decay` a day, and sum to 1."""
    weights: Floats = decay ** np.arange(count - 1, -1, -1, dtype=float)
    return weights / float(weights.sum())


def mean_age(count: int, decay: float) -> float:
    """In days; the latest move is one day old."""
    return float(age_weights(count, decay) @ np.arange(count, 0, -1))


def ewma_deviations(moves: Floats, decay: float, start: Floats | float | None = None) -> Floats:
    """The deviation forecast for each move's own day and, last, for tomorrow.

    The recursion starts at the variance `start`, or else at the mean square.
    """
    start = (moves**2).mean(axis=0) if start is None else start
    terms = np.empty((len(moves) + 1, *moves.shape[1:]))
    terms[0], terms[1:] = start, (1 - decay) * moves**2
    if not terms.size:
        return terms
    deviations: Floats = np.sqrt(Recursion(np.array([decay]), len(terms))(terms.T[None])[0].T)
    return deviations


def standardise(moves: Floats, deviations: Floats, cap: float) -> tuple[Floats, Bools]:
    """Moves in deviations, `cap` at most, and which were capped.

    At the end of a peg the deviation is nearly zero, and the ratio would mean nothing.
    """
    capped = np.abs(moves) > cap * deviations
    sizes = np.divide(moves, deviations, out=np.sign(moves) * cap, where=~capped & (moves != 0))
    return sizes, capped
