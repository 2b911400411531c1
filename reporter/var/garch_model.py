"""One factor's AR mean and GARCH(1,1) variance: the fit, and the filter between fits.

The tests hold the fit to the `arch` package. It is not used here, since its optimiser at times
gives up where α + β reaches 1, as it does for the Turkish lira.
"""

import itertools
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.optimize import minimize

from reporter.arrays import Floats
from reporter.diagnostics.autoregression import lagged
from reporter.var.weights import recursion


@dataclass(frozen=True)
class GarchModel:
    """In the unit of the data. `start` is the variance with which the recursion begins."""

    constant: float
    lags: tuple[int, ...]
    coefficients: tuple[float, ...]
    omega: float
    alpha: float
    beta: float
    level: float  # the sample mean, which stands in for moves before the first
    start: float
    log_likelihood: float

    def filter(self, moves: Floats) -> tuple[Floats, Floats]:
        """The mean and the deviation forecast for each move's own day and, last, for tomorrow."""
        means = np.full(len(moves) + 1, self.constant)
        for lag, coefficient in zip(self.lags, self.coefficients, strict=True):
            means += coefficient * np.append(np.full(lag, self.level), moves)[: len(means)]
        variances = _variances(moves - means[:-1], self.omega, self.alpha, self.beta, self.start)
        return means, np.sqrt(variances)


def fit(moves: Floats, lags: tuple[int, ...] = ()) -> GarchModel | None:
    """By maximum likelihood with normal errors; `None` if no maximum is found."""
    return _fit(np.ascontiguousarray(moves, dtype=float).tobytes(), lags)


# Two methods may ask for the same fit.
@lru_cache(maxsize=4096)
def _fit(sample: bytes, lags: tuple[int, ...]) -> GarchModel | None:
    moves = np.frombuffer(sample)
    # Fitted at unit variance, so that the data's unit cannot matter.
    unit = float(moves.std())
    data = target, design = lagged(moves / unit, lags)
    mean = np.linalg.lstsq(design, target)[0]
    if np.mean((target - design @ mean) ** 2) < 1e-12:
        return None

    grid = itertools.product((0.5, 0.8, 0.95, 0.99), (0.03, 0.1, 0.3))
    points = [np.array([*mean, math.log(1 - total), total, share]) for total, share in grid]
    points.sort(key=lambda point: _objective(point, *data)[0])
    bounds = [*[(-10.0, 10.0)] * len(mean), (math.log(1e-8), math.log(10)), (0.0, 1.0), (0.0, 1.0)]
    options = {"ftol": 1e-15, "gtol": 1e-9, "maxcor": 20}
    # The likelihood of a series with jumps has several peaks: a second start guards against one.
    results = (
        minimize(_objective, point, data, "L-BFGS-B", jac=True, bounds=bounds, options=options)  # type: ignore[call-overload]
        for point in points[:2]
    )
    best = min(results, key=lambda result: result.fun)
    step = np.clip(best.x - best.jac, *np.transpose(bounds)) - best.x
    if not np.abs(step).max() < 1e-3:
        return None
    constant, *coefficients, log_omega, total, share = map(float, best.x)
    return GarchModel(
        constant=constant * unit,
        lags=lags,
        coefficients=tuple(coefficients),
        omega=math.exp(log_omega) * unit**2,
        alpha=total * share,
        beta=total * (1 - share),
        level=float(moves.mean()),
        start=unit**2,
        log_likelihood=-len(target) * (float(best.fun) + math.log(2 * math.pi * unit**2) / 2),
    )


def _variances(errors: Floats, omega: float, alpha: float, beta: float, start: float) -> Floats:
    """Starting at the sample variance gives the benchmark of Fiorentini and others (1996)."""
    return recursion(omega + alpha * errors**2, beta, omega + (alpha + beta) * start)


def standard_errors(model: GarchModel, moves: Floats) -> Floats | None:
    """Of the constant, the coefficients, ω, α and β, from the likelihood's curvature.

    `None` on the edge of what the model allows, where the usual theory does not hold.
    """
    if min(model.alpha, model.beta, 1 - model.alpha - model.beta, model.omega / model.start) < 1e-6:
        return None
    unit = math.sqrt(model.start)
    units = np.array([unit, *np.ones(len(model.lags)), unit**2, 1, 1])
    point = (
        np.array([model.constant, *model.coefficients, model.omega, model.alpha, model.beta])
        / units
    )
    data = lagged(moves / unit, model.lags)
    steps = 1e-7 * np.eye(len(point))
    curvature = np.array(
        [
            (_misfit(point + step, *data)[1] - _misfit(point - step, *data)[1]) / 2e-7
            for step in steps
        ]
    )
    if np.linalg.eigvalsh(curvature).min() <= 0:
        return None
    errors: Floats = np.sqrt(np.diag(np.linalg.inv(curvature))) * units
    return errors


def _objective(point: Floats, target: Floats, design: Floats) -> tuple[float, Floats]:
    """The mean misfit and its gradient, in terms that make every constraint a plain bound.

    The point holds the mean's coefficients, log ω, α + β, and α's share of that sum.
    """
    omega, total, share = math.exp(point[-3]), point[-2], point[-1]
    natural = np.append(point[:-3], (omega, total * share, total * (1 - share)))
    value, gradient = _misfit(natural, target, design)
    by_omega, by_alpha, by_beta = gradient[-3:]
    gradient[-3:] = (
        omega * by_omega,
        share * by_alpha + (1 - share) * by_beta,
        total * (by_alpha - by_beta),
    )
    return value / len(target), gradient / len(target)


def _misfit(parameters: Floats, target: Floats, design: Floats) -> tuple[float, Floats]:
    """The negative log-likelihood, less its constant, and its gradient."""
    omega, alpha, beta = parameters[-3:]
    errors = target - design @ parameters[:-3]
    squares = errors**2
    variances = _variances(errors[:-1], omega, alpha, beta, 1.0)
    value = (np.log(variances) + squares / variances).sum() / 2

    # Run backwards, the same recursion gives each variance's effect on all later days.
    direct = ((1 - squares / variances) / variances / 2)[::-1]
    effect = recursion(direct[1:], beta, direct[0])[::-1]
    by_alpha = effect[0] + effect[1:] @ squares[:-1]
    by_beta = effect[0] + effect[1:] @ variances[:-1]
    by_error = errors / variances
    by_error[:-1] += 2 * alpha * errors[:-1] * effect[1:]
    return value, np.append(-by_error @ design, (effect.sum(), by_alpha, by_beta))
