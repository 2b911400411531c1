"""Tests of expected shortfall. Both are one-sided: they ask only whether it is understated.

Their p-values are simulated. Beyond VaR, a right model's loss is drawn from a Pareto law with that
day's ES. Its tail is as heavy as a Student t's with four degrees of freedom, so that the tests do
not take fat tails, rightly forecast, for a fault.
"""

from functools import lru_cache

import numpy as np

from reporter.backtest.histories import SEED, SIMULATIONS, judged, of_a_right_model, share_beyond
from reporter.base.arrays import Bools, Floats
from reporter.results.risk.var import BacktestResult

_SHAPE = 0.25


def acerbi_szekely(
    hits: Bools, pnl: Floats, var: Floats, es: Floats, confidence: float
) -> BacktestResult:
    """Their Z2 (2014): zero for a right model, and below it if losses are too many or too large."""
    if (es[hits] <= 0).any() or not (es > 0).any():
        return BacktestResult.explained("no_shortfall")
    # A day with nothing at risk can have no exception.
    at_risk = es > 0
    hits, pnl, var, es = hits[at_risk], pnl[at_risk], var[at_risk], es[at_risk]
    expected, histories = len(hits) * (1 - confidence), of_a_right_model(len(hits), confidence)
    near = np.append(var / es, 0.0)[histories.at]
    others = ((near + (1 - near) * _excesses(near.shape[1])) * histories.real).sum(axis=1)
    seen = float((-pnl / es)[hits].sum())
    p_value = share_beyond(others, seen)
    return judged(1 - seen / expected, p_value, simulated_p_value=p_value)


def mcneil_frey(hits: Bools, pnl: Floats, var: Floats, es: Floats) -> BacktestResult:
    """After their test of 2000: the mean, over the exceptions, of the loss beyond ES, in ESs."""
    if not hits.any():
        return BacktestResult.explained("no_exceptions")
    pnl, var, es = pnl[hits], var[hits], es[hits]
    if (es <= 0).any():
        return BacktestResult.explained("no_shortfall")
    seen = float(np.mean(-pnl / es - 1))
    others = (_excesses(len(es)) - 1) @ (1 - var / es) / len(es)
    p_value = share_beyond(others, seen)
    return judged(seen, p_value, simulated_p_value=p_value)


@lru_cache(maxsize=32)
def _excesses(count: int) -> Floats:
    """(simulations, count), with a mean of one."""
    draws = np.random.default_rng([SEED, 0]).pareto(1 / _SHAPE, (count, SIMULATIONS))
    return draws.T * (1 / _SHAPE - 1)
