"""Normal VaR with exponentially weighted variance (RiskMetrics)."""

from collections.abc import Sequence

import numpy as np

from reporter.base.arrays import Floats
from reporter.config.var import VarSettings
from reporter.portfolio.run import Run
from reporter.var.interface import Forecast, Tail, Target, with_mean
from reporter.var.tails import normal_tail
from reporter.var.var_function import VarFunction
from reporter.var.weights import age_weights, ewma_deviations, standardise


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    pnl = run.linear_pnl
    deviations = ewma_deviations(pnl[-1], settings.ewma.decay)[:-1]
    residuals, _ = standardise(pnl[-1], deviations, settings.volatility_weighted.cap)
    return Forecast.of((_tail(pnl, target, settings) for target in targets), residuals)


def var_function(run: Run, target: Target, settings: VarSettings) -> VarFunction:
    return VarFunction(run.window_of(-1).moves, lambda pnl: _tail(pnl, target, settings).var)


def _tail(pnl: Floats, target: Target, settings: VarSettings) -> Tail:
    weights = age_weights(pnl.shape[1], settings.ewma.decay)
    mean = (pnl * weights).sum(axis=1) * with_mean(target, settings)
    deviation = np.sqrt(((pnl - mean[:, None]) ** 2 * weights).sum(axis=1))
    return normal_tail(deviation, mean, target.confidence, target.horizon)
