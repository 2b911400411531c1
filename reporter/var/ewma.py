"""Normal VaR with exponentially weighted variance (RiskMetrics)."""

from collections.abc import Sequence

import numpy as np

from reporter.config.var import VarSettings
from reporter.portfolio.run import Run
from reporter.var.interface import Forecast, Tail, Target, with_mean
from reporter.var.tails import normal_tail
from reporter.var.weights import age_weights, ewma_deviations, standardise


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    pnl, decay = run.scenario_pnl, settings.ewma.decay
    weights = age_weights(run.window, decay)

    def tail(target: Target) -> Tail:
        mean = (pnl * weights).sum(axis=1) * with_mean(target, settings)
        deviation = np.sqrt(((pnl - mean[:, None]) ** 2 * weights).sum(axis=1))
        return normal_tail(deviation, mean, target.confidence, target.horizon)

    deviations = ewma_deviations(pnl[-1], decay)[:-1]
    residuals, _ = standardise(pnl[-1], deviations, settings.volatility_weighted.cap)
    return Forecast.of(map(tail, targets), residuals)
