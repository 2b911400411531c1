"""Black's formula, for the right to exchange one present value for another."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from reporter.base.arrays import Floats

LEAST_DEVIATION = 1e-12


class Deltas(NamedTuple):
    """The option is worth `underlying` of the one present value and `strike` of the other.

    `density` times the underlying's present value is its slope to the deviation.
    """

    underlying: Floats
    strike: Floats
    density: Floats


def deltas(log_moneyness: Floats, deviation: Floats, side: Floats) -> Deltas:
    """`deviation` is the volatility to expiry; `side` is 1 for a call, and -1 for a put."""
    d1 = log_moneyness / deviation + deviation / 2
    density = np.exp(-d1 * d1 / 2) / math.sqrt(2 * math.pi)
    return Deltas(side * ndtr(side * d1), -side * ndtr(side * (d1 - deviation)), density)


def value_over_strike(log_moneyness: Floats, deviation: Floats, side: Floats) -> Floats:
    """With few temporary arrays: a backtest calls it for millions of scenarios."""
    signed = side * deviation
    d = log_moneyness / signed
    d += signed / 2
    value = np.exp(log_moneyness)
    value *= ndtr(d)
    d -= signed
    value -= ndtr(d, out=d)
    value *= side
    return np.asarray(value)
