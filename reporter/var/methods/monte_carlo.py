"""Monte Carlo from correlated geometric Brownian motion."""

from collections.abc import Sequence

import numpy as np

from reporter.config.var import VarSettings
from reporter.portfolio.run import Run
from reporter.var.interface import Forecast, Target
from reporter.var.simulation import dissect, simulate, window_law
from reporter.var.var_function import VarFunction


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    scales = np.ones(settings.monte_carlo.scenarios)
    return simulate(run, None, scales, targets, settings)


def var_function(run: Run, target: Target, settings: VarSettings) -> VarFunction:
    return dissect(run, window_law(run), np.ones(settings.monte_carlo.scenarios), target, settings)
