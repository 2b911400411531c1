"""Exponential weighting, which four methods share."""

import numpy as np
from scipy.signal import lfilter

from reporter.arrays import Bools, Floats

# Basel's six months, in business days.
LEAST_MEAN_AGE = 125


def age_weights(count: int, decay: float) -> Floats:
    """Oldest first; they fall by `decay` a day, and sum to 1."""
    weights: Floats = decay ** np.arange(count - 1, -1, -1, dtype=float)
    return weights / float(weights.sum())


def mean_age(count: int, decay: float) -> float:
    """In days; the latest move is one day old."""
    return float(age_weights(count, decay) @ np.arange(count, 0, -1))


def recursion(inputs: Floats, decay: float, start: Floats | float) -> Floats:
    """`start`, then `decay` times the last value plus each input: one row more than `inputs`."""
    terms = np.empty((len(inputs) + 1, *inputs.shape[1:]))
    terms[0], terms[1:] = start, inputs
    values: Floats = lfilter([1.0], [1.0, -decay], terms, axis=0)
    return values


def ewma_deviations(moves: Floats, decay: float, start: Floats | float | None = None) -> Floats:
    """The deviation forecast for each move's own day and, last, for tomorrow.

    The recursion starts at the variance `start`, or else at the mean square.
    """
    start = (moves**2).mean(axis=0) if start is None else start
    return np.sqrt(recursion((1 - decay) * moves**2, decay, start))


def standardise(moves: Floats, deviations: Floats, cap: float) -> tuple[Floats, Bools]:
    """Moves in deviations, `cap` at most, and which were capped.

    At the end of a peg the deviation is nearly zero, and the ratio would mean nothing.
    """
    capped = np.abs(moves) > cap * deviations
    sizes = np.divide(moves, deviations, out=np.sign(moves) * cap, where=~capped & (moves != 0))
    return sizes, capped
