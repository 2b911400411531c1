"""The normal quantile, corrected for skewness and kurtosis (Cornish and Fisher 1938)."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from reporter.base.arrays import Bools, Floats
from reporter.config.var import VarSettings
from reporter.diagnostics.descriptive import shape
from reporter.portfolio.run import Run
from reporter.var.interface import Forecast, Tail, Target, with_mean
from reporter.var.var_function import VarFunction

# The expansion must rise over this many deviations either way: all but 6 days in 100,000.
_REACH = 4.0


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    return Forecast.of(_tail(run.scenario_pnl, target, settings) for target in targets)


def var_function(run: Run, target: Target, settings: VarSettings) -> VarFunction:
    return VarFunction.in_full(
        run.window_of(-1).moves, lambda pnl: _tail(pnl, target, settings).var
    )


def expansion(skew: Floats, kurtosis: Floats, confidence: float) -> Tail:
    """In deviations. ES is the integral of the same expansion over the tail."""
    z = -float(ndtri(confidence))
    quantile = z + (z**2 - 1) * skew / 6 + (z**3 - 3 * z) * kurtosis / 24
    quantile -= (2 * z**3 - 5 * z) * skew**2 / 36
    beyond = 1 + z * skew / 6 + (z**2 - 1) * kurtosis / 24 - (2 * z**2 - 1) * skew**2 / 36
    density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    return Tail(-quantile, density / (1 - confidence) * beyond)


def is_valid(skew: Floats, kurtosis: Floats, confidence: float) -> Bools:
    """Whether the expansion is a quantile function: its slope, a parabola, is never negative."""
    reach = max(_REACH, float(ndtri(confidence)) + 0.5)
    a, b, c = kurtosis / 8 - skew**2 / 6, skew / 3, 1 - kurtosis / 8 + 5 * skew**2 / 36
    lowest = np.clip(np.divide(-b, 2 * a, out=np.zeros_like(a), where=a > 0), -reach, reach)
    valid: Bools = np.all([a * z**2 + b * z + c >= 0 for z in (-reach, lowest, reach)], axis=0)
    return valid


def _tail(pnl: Floats, target: Target, settings: VarSettings) -> Tail:
    """NaN outside the valid range."""
    moments = *shape(pnl), target.confidence
    deviation = np.where(is_valid(*moments), pnl.std(axis=1, ddof=1), np.nan)
    drift = pnl.mean(axis=1) * with_mean(target, settings) * target.horizon
    return expansion(*moments).scaled(deviation * math.sqrt(target.horizon), -drift)
