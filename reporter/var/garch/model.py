"""A fitted AR-GARCH(1,1) or GJR model, and the filter between fits."""

import math
from dataclasses import dataclass

import numpy as np

from reporter.base.arrays import Floats
from reporter.diagnostics.autoregression import lagged
from reporter.var.garch import likelihood


@dataclass(frozen=True)
class GarchModel:
    """In the unit of the data. A fall weighs α + γ, and a rise α."""

    constant: float
    lags: tuple[int, ...]
    coefficients: tuple[float, ...]
    omega: float
    alpha: float
    beta: float
    gamma: float
    level: float  # the sample mean, which stands in for moves before the first
    start: float  # the sample variance, with which the recursion begins
    log_likelihood: float

    def filter(self, moves: Floats) -> tuple[Floats, Floats]:
        """The mean and the deviation forecast for each move's own day and, last, for tomorrow."""
        means = np.full(len(moves) + 1, self.constant)
        for lag, coefficient in zip(self.lags, self.coefficients, strict=True):
            means += coefficient * np.append(np.full(lag, self.level), moves)[: len(means)]
        terms = [self.omega / self.start, self.alpha + self.gamma / 2, self.beta, self.gamma / 2]
        errors = (moves - means[:-1]) / math.sqrt(self.start)
        variances = likelihood.variances(errors[None], np.array([terms]))[0]
        return means, np.sqrt(variances * self.start)


def standard_errors(model: GarchModel, moves: Floats) -> Floats | None:
    """Of a symmetric model's constant, coefficients, ω, α and β, from the likelihood's curvature.

    `None` on the edge of what the model allows, where the usual theory does not hold.
    """
    if min(model.alpha, model.beta, 1 - model.alpha - model.beta, model.omega / model.start) < 1e-6:
        return None
    unit = math.sqrt(model.start)
    units = np.array([unit, *np.ones(len(model.lags)), unit**2, 1, 1])
    point = np.array([[model.constant, *model.coefficients, model.omega, model.alpha, model.beta]])
    target, design = lagged(moves / unit, model.lags)
    curvature = likelihood.slope(point / units, target[None], design.T[None]).curvature[0]
    if np.linalg.eigvalsh(curvature).min() <= 0:
        return None
    errors: Floats = np.sqrt(np.diag(np.linalg.inv(curvature * len(target)))) * units
    return errors
