"""The normal likelihood of AR-GARCH(1,1) and GJR models, with its exact derivatives.

Arrays have a row for each series, whose variance is one. The parameters are the mean's
coefficients, ω, α, β and, for GJR, δ: a fall weighs α + δ and a rise α − δ.
"""

import numpy as np

from reporter.base.arrays import Floats
from reporter.base.optimise import Slope
from reporter.var.recursion import Recursion


def variances(errors: Floats, terms: Floats, recursion: Recursion | None = None) -> Floats:
    """For each error's own day and, last, for the next. `terms` are ω, α, β and perhaps δ.

    Starting at the sample variance gives the benchmark of Fiorentini and others (1996).
    """
    omega, alpha, beta = terms[:, :1], terms[:, 1:2], terms[:, 2:3]
    inputs = np.empty((len(errors), errors.shape[1] + 1))
    inputs[:, :1], inputs[:, 1:] = omega + alpha + beta, omega + _weights(errors, terms) * errors**2
    return (recursion or Recursion(beta[:, 0], inputs.shape[1]))(inputs)


def misfit(errors: Floats, variance: Floats) -> Floats:
    """The negative log-likelihood of a day, on average, less its constant."""
    # Logarithms are slow, so days are multiplied first: four cannot overflow.
    count, days = variance.shape
    fours = variance[:, : days - days % 4].reshape(count, 4, -1).prod(axis=1)
    logs = np.log(fours).sum(axis=1) + np.log(variance[:, days - days % 4 :]).sum(axis=1)
    value: Floats = (logs + np.vecdot(errors, errors / variance)) / (2 * days)
    return value


def slope(parameters: Floats, target: Floats, design: Floats) -> Slope:
    """Of the misfit. `design` is (series, the mean's coefficients, days)."""
    count, means, days = design.shape
    terms, beta = parameters[:, means:], means + 2
    errors = target - (parameters[:, None, :means] @ design)[:, 0]
    before, earlier = errors[:, :-1], design[:, :, :-1]
    recursion, weights = Recursion(terms[:, 2], days), _weights(before, terms)
    variance = variances(before, terms, recursion)

    # How each day's variance follows each parameter: the same recursion, on other inputs.
    inputs = np.zeros((count, parameters.shape[1], days))
    inputs[:, :means, 1:] = (-2 * weights * before)[:, None] * earlier
    inputs[:, means], inputs[:, means + 1 : beta + 1, 0] = 1.0, 1.0
    inputs[:, means + 1, 1:], inputs[:, beta, 1:] = before**2, variance[:, :-1]
    if asymmetric := terms.shape[1] > 3:
        inputs[:, -1, 1:] = -before * np.abs(before)
    follows = recursion(inputs)

    inverse = 1 / variance
    by_error = errors * inverse
    surprise = by_error * errors
    by_variance = (1 - surprise) * inverse / 2
    gradient = _dot(follows, by_variance)
    gradient[:, :means] -= _dot(design, by_error)

    # Run backwards, the recursion gives each day's effect on all later ones.
    effect = recursion(by_variance[:, ::-1])[:, -2::-1].copy()
    mixed = np.zeros((count, parameters.shape[1], parameters.shape[1]))
    mixed[:, :means] = _outer(design, by_error * inverse, follows)
    mixed[:, beta] += _dot(follows[:, :, :-1], effect)
    mixed[:, means + 1, :means] -= 2 * _dot(earlier, effect * before)
    if asymmetric:
        mixed[:, -1, :means] += 2 * _dot(earlier, effect * np.abs(before))
    curvature = _outer(follows, (surprise - 0.5) * inverse**2, follows) + mixed + mixed.mT
    inverse[:, :-1] += 2 * weights * effect
    curvature[:, :means, :means] += _outer(design, inverse, design)
    return Slope(misfit(errors, variance), gradient / days, curvature / days)


def _weights(errors: Floats, terms: Floats) -> Floats:
    alpha = terms[:, 1:2]
    return alpha - terms[:, 3:] * np.sign(errors) if terms.shape[1] > 3 else alpha


def _dot(rows: Floats, weights: Floats) -> Floats:
    sums: Floats = (rows @ weights[:, :, None])[:, :, 0]
    return sums


def _outer(left: Floats, weights: Floats, right: Floats) -> Floats:
    sums: Floats = (left * weights[:, None]) @ right.mT
    return sums
