"""Variance-covariance VaR: z σ √h − μ h."""

from collections.abc import Sequence

from reporter.base.arrays import Floats
from reporter.config.var import VarSettings
from reporter.portfolio.run import Run
from reporter.var.interface import Forecast, Tail, Target, with_mean
from reporter.var.tails import normal_tail
from reporter.var.var_function import VarFunction


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    return Forecast.of(tail(run.linear_pnl, target, settings) for target in targets)


def var_function(run: Run, target: Target, settings: VarSettings) -> VarFunction:
    return VarFunction(run.window_of(-1).moves, lambda pnl: tail(pnl, target, settings).var)


def tail(pnl: Floats, target: Target, settings: VarSettings) -> Tail:
    # The deviation of the scenario P&Ls is √(e′Σe), with no matrix to be singular.
    mean = pnl.mean(axis=1) * with_mean(target, settings)
    return normal_tail(pnl.std(axis=1, ddof=1), mean, target.confidence, target.horizon)
