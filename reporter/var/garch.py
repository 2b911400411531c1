"""Normal VaR from each factor's AR-GARCH(1,1), joined by constant correlation (Kravets 2006)."""

from collections.abc import Sequence

import numpy as np

from reporter.arrays import Floats
from reporter.config.var import VarSettings
from reporter.portfolio.run import Run, profit
from reporter.results.record import Note
from reporter.var.garch_outlook import Outlook, outlooks
from reporter.var.interface import Forecast, Target, with_mean
from reporter.var.tails import normal_tail
from reporter.var.weights import standardise


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    notes: list[Note] = []
    deviation, mean = np.empty((2, len(run.rows)))
    for at, outlook in enumerate(outlooks(run, settings, notes)):
        exposure = outlook.day.exposure
        deviation[at] = np.linalg.norm(outlook.unit_residuals() @ (exposure * outlook.tomorrow))
        mean[at] = outlook.means[-1] @ exposure
    tails = (
        normal_tail(
            deviation, mean * with_mean(target, settings), target.confidence, target.horizon
        )
        for target in targets
    )
    return Forecast.of(tails, _portfolio_residuals(outlook, settings), notes)


def _portfolio_residuals(outlook: Outlook, settings: VarSettings) -> Floats:
    """Today's book on each day of the window, over the deviation forecast for that day."""
    day = outlook.day
    count = min(len(day.moves), len(outlook.residuals))
    errors = profit(day.moves[-count:] - outlook.means[-count - 1 : -1], day.exposure)
    stakes = outlook.deviations[-count - 1 : -1] * day.exposure
    deviations = np.linalg.norm(outlook.unit_residuals() @ stakes.T, axis=0)
    return standardise(errors, deviations, settings.volatility_weighted.cap)[0]
