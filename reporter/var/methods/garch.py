"""Normal VaR from each factor's AR-GARCH(1,1), joined by constant correlation (Kravets 2006)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from reporter.base.arrays import Floats
from reporter.config.var import VarSettings
from reporter.portfolio.run import Run, profit
from reporter.results.record import Note
from reporter.results.risk.dynamics import Estimate, GarchFit
from reporter.var.garch.forecasts import Outlook, latest_fits, outlooks
from reporter.var.garch.model import GarchModel, standard_errors
from reporter.var.interface import Forecast, Target, with_mean
from reporter.var.tails import normal_tail
from reporter.var.var_function import VarFunction
from reporter.var.weights import standardise


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    notes: list[Note] = []
    deviation, mean = np.empty((2, len(run.rows)))
    for at, outlook in enumerate(outlooks(run, settings, notes)):
        deviation[at], mean[at] = outlook.deviation(), outlook.means[-1] @ outlook.day.exposure
    tails = (
        normal_tail(
            deviation, mean * with_mean(target, settings), target.confidence, target.horizon
        )
        for target in targets
    )
    result = Forecast.of(tails, _portfolio_residuals(outlook, settings), notes)
    fits = [
        _described(run, factor, stop - 1, run.moves[start:stop, factor], model)
        for factor, start, stop, model in latest_fits(run, settings)
        if isinstance(model, GarchModel)
    ]
    return replace(result, fits=fits)


def var_function(run: Run, target: Target, settings: VarSettings) -> VarFunction:
    *_, outlook = outlooks(run, settings, [])
    means = outlook.means[-1] * with_mean(target, settings)

    def var(pnl: Floats) -> Floats:
        deviation = np.linalg.norm(pnl[:, :-1], axis=1)
        return normal_tail(deviation, pnl[:, -1], target.confidence, target.horizon).var

    return VarFunction(np.vstack([outlook.unit_residuals() * outlook.tomorrow, means]), var)


def sample_size(run: Run, settings: VarSettings) -> float:
    """A variance that follows three fitted parameters is as sure as a third of the days make it."""
    return min(int(fit.stop - fit.start) for fit in latest_fits(run, settings)) / 3


def _described(run: Run, factor: int, row: int, sample: Floats, model: GarchModel) -> GarchFit:
    values = [model.constant, *model.coefficients, model.omega, model.alpha, model.beta]
    if (errors := standard_errors(model, sample)) is None:
        estimates = [Estimate.explained("at_boundary", value=value) for value in values]
    else:
        estimates = [
            Estimate(value=value, standard_error=error, p_value=2 * ndtr(-abs(value) / error))
            for value, error in zip(values, errors, strict=True)
        ]
    constant, *coefficients, omega, alpha, beta = estimates
    return GarchFit(
        series=run.factors[factor],
        date=run.dates[row].item(),
        observations=len(sample),
        lags=list(model.lags),
        constant=constant,
        coefficients=coefficients,
        omega=omega,
        alpha=alpha,
        beta=beta,
    )


def _portfolio_residuals(outlook: Outlook, settings: VarSettings) -> Floats:
    """Today's book on each day of the window, over the deviation forecast for that day."""
    day = outlook.day
    count = min(len(day.moves), len(outlook.residuals))
    errors = profit(day.moves[-count:] - outlook.means[-count - 1 : -1], day.exposure)
    stakes = outlook.deviations[-count - 1 : -1] * day.exposure
    deviations = np.linalg.norm(outlook.unit_residuals() @ stakes.T, axis=0)
    return standardise(errors, deviations, settings.volatility_weighted.cap)[0]
