"""A Student t, fitted to the window's scenarios by maximum likelihood."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import betaln, digamma, stdtrit, zeta

from reporter.base.arrays import Bools, Floats, Ints, vary
from reporter.base.optimise import Slope, minimise
from reporter.config.var import VarSettings
from reporter.portfolio.run import Run
from reporter.var.interface import Forecast, Tail, Target, note_days, with_mean
from reporter.var.methods import normal
from reporter.var.var_function import VarFunction

# Below two degrees of freedom there is no variance, and the square root of time means nothing.
_FEWEST, _MOST = 2.0, 1000.0
_LEAST_SCENARIOS = 30


class Fit(NamedTuple):
    location: Floats
    scale: Floats
    degrees: Floats
    found: Bools


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    pnl = run.scenario_pnl
    fitted = fit(pnl)
    notes = [
        *note_days("normal_stands_in", "student_t", run, ~fitted.found & vary(pnl)),
        *note_days("tails_too_heavy", "student_t", run, fitted.found & (fitted.degrees < 2.000001)),
    ]
    return Forecast.of((_tail(pnl, fitted, target, settings) for target in targets), notes=notes)


def var_function(run: Run, target: Target, settings: VarSettings) -> VarFunction:
    return VarFunction.in_full(
        run.window_of(-1).moves, lambda pnl: _tail(pnl, fit(pnl), target, settings).var
    )


def fit(pnl: Floats) -> Fit:
    """Each row's. There is none where half the scenarios are one value: the scale falls to zero."""
    middle = np.median(pnl, axis=1)
    spread = np.median(np.abs(pnl - middle[:, None]), axis=1)
    varied = (spread > 1e-9 * np.abs(pnl).max(axis=1)) & (pnl.shape[1] >= _LEAST_SCENARIOS)
    data = (pnl[varied] - middle[varied, None]) / spread[varied, None]

    def slope_at(points: Floats, rows: Ints) -> Slope:
        return _slope(points, data[rows])

    start = np.tile([0.0, math.log(1.4), math.log(5.0)], (len(data), 1))
    low, high = np.array([-100, -20, math.log(_FEWEST)]), np.array([100, 20, math.log(_MOST)])
    best = minimise(slope_at, start, low, high)
    points, found = np.ones((len(pnl), 3)), varied.copy()
    points[varied], found[varied] = best.point, best.found
    location, scale, degrees = points[:, 0], np.exp(points[:, 1]), np.exp(points[:, 2])
    return Fit(middle + spread * location, spread * scale, degrees, found)


def _tail(pnl: Floats, fitted: Fit, target: Target, settings: VarSettings) -> Tail:
    degrees = fitted.degrees
    t = stdtrit(degrees, target.confidence)
    density = np.exp(-_log_constant(degrees) - (degrees + 1) / 2 * np.log1p(t * t / degrees))
    beyond = density / (1 - target.confidence) * (degrees + t * t) / (degrees - 1)
    drift = fitted.location * with_mean(target, settings) * target.horizon
    own = Tail(t * fitted.scale, beyond * fitted.scale).scaled(math.sqrt(target.horizon), -drift)
    return Tail(*np.where(fitted.found, own, normal.tail(pnl, target, settings)))


def _log_constant(degrees: Floats) -> Floats:
    constant: Floats = betaln(0.5, degrees / 2) + np.log(degrees) / 2
    return constant


def _slope(points: Floats, data: Floats) -> Slope:
    """The mean negative log-likelihood, by location, log scale and log degrees of freedom."""
    scale, nu = np.exp(points[:, 1]), np.exp(points[:, 2])
    z = (data - points[:, :1]) / scale[:, None]
    calm = nu[:, None] / (nu[:, None] + z * z)
    far, logs = 1 - calm, np.log1p(z * z / nu[:, None]).mean(axis=1)
    pull, bent = (calm * z).mean(axis=1), (calm * far * z).mean(axis=1)
    out, both = far.mean(axis=1), (calm * far).mean(axis=1)
    up = nu + 1
    psi = nu / 2 * (digamma(nu / 2) - digamma(up / 2))

    gradient = [-up / nu * pull / scale, 1 - up * out, psi + 0.5 + (nu * logs - up * out) / 2]
    by_location = [
        up / nu * (1 - out - 2 * both) / scale**2,
        2 * up / nu * (pull - bent) / scale,
        (pull - up * bent) / nu / scale,
    ]
    by_scale = [by_location[1], 2 * up * both, up * both - nu * out]
    trigamma = nu**2 / 4 * (zeta(2, nu / 2) - zeta(2, up / 2))
    last = psi + trigamma + (nu * logs + up * both) / 2 - nu * out
    curvature = np.array([by_location, by_scale, [by_location[2], by_scale[2], last]])
    value = points[:, 1] + _log_constant(nu) + up / 2 * logs
    return Slope(value, np.column_stack(gradient), np.moveaxis(curvature, -1, 0))
