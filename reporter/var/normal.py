"""Variance-covariance VaR: z σ √h − μ h."""

from collections.abc import Sequence

from reporter.config.var import VarSettings
from reporter.portfolio.run import Run
from reporter.var.interface import Forecast, Target, with_mean
from reporter.var.tails import normal_tail


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    # The deviation of the scenario P&Ls is √(e′Σe), with no matrix to be singular.
    pnl = run.scenario_pnl
    deviation, mean = pnl.std(axis=1, ddof=1), pnl.mean(axis=1)
    return Forecast.of(
        normal_tail(
            deviation, mean * with_mean(target, settings), target.confidence, target.horizon
        )
        for target in targets
    )
