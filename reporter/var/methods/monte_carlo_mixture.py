"""Monte Carlo from a mixture of a calm and a turbulent normal distribution (Kravets 2006)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from reporter.base.arrays import Floats
from reporter.config.var import MixtureOptions, VarSettings
from reporter.portfolio.run import Run
from reporter.results.record import Note
from reporter.var.garch.forecasts import outlooks
from reporter.var.interface import Forecast, Target
from reporter.var.simulation import Law, dissect, simulate, window_law
from reporter.var.var_function import VarFunction


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    notes: list[Note] = []
    laws = _laws(run, settings, notes)
    return replace(simulate(run, laws, _scales(settings), targets, settings), notes=notes)


def var_function(run: Run, target: Target, settings: VarSettings) -> VarFunction:
    *_, law = _laws(run, settings, []) or [window_law(run)]
    return dissect(run, law, _scales(settings), target, settings)


def _scales(settings: VarSettings) -> Floats:
    options, count = settings.monte_carlo_mixture, settings.monte_carlo.scenarios
    # Scenarios are independent, so the calm ones may as well be the first.
    calm = np.arange(count) < round(options.calm_probability * count)
    return np.where(calm, options.calm_scale, turbulent_scale(options))


def _laws(run: Run, settings: VarSettings, notes: list[Note]) -> Iterator[Law] | None:
    if settings.monte_carlo_mixture.covariance == "window":
        return None
    return (
        Law(outlook.day, outlook.means[-1], outlook.unit_residuals() * outlook.tomorrow)
        for outlook in outlooks(run, settings, notes)
    )


def turbulent_scale(options: MixtureOptions) -> float:
    """β = √((1 − φα²)/(1 − φ)), which leaves the variance as it was."""
    calm = options.calm_probability
    return math.sqrt((1 - calm * options.calm_scale**2) / (1 - calm))
