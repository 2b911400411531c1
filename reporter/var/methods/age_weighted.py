"""Historical simulation weighted by age (Boudoukh, Richardson and Whitelaw 1998)."""

import math
from collections.abc import Sequence

from reporter.config.var import VarSettings
from reporter.portfolio.run import Run
from reporter.var.interface import Forecast, Target
from reporter.var.tails import weighted_tail
from reporter.var.var_function import VarFunction
from reporter.var.weights import age_weights


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    weights = age_weights(run.window, settings.age_weighted.decay)
    return Forecast.of(
        weighted_tail(run.scenario_pnl, weights, target.confidence).scaled(
            math.sqrt(target.horizon)
        )
        for target in targets
    )


def var_function(run: Run, target: Target, settings: VarSettings) -> VarFunction:
    weights = age_weights(run.window, settings.age_weighted.decay)
    return VarFunction.in_full(
        run.window_of(-1).moves,
        lambda pnl: weighted_tail(pnl, weights, target.confidence).var,
        lambda pnl: pnl * math.sqrt(target.horizon),
        neighbours=1,
    )
