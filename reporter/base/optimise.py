"""Solves many small problems at once, a row each. No row's answer depends on the other rows."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reporter.base.arrays import Bools, Floats, Ints

_MOST_STEPS = 200


class Slope(NamedTuple):
    """A function at (rows, parameters) points, with its first and second derivatives."""

    value: Floats
    gradient: Floats
    curvature: Floats


class Minimum(NamedTuple):
    point: Floats
    value: Floats
    found: Bools


def minimise(
    slope_at: Callable[[Floats, Ints], Slope], start: Floats, low: Floats, high: Floats
) -> Minimum:
    """Newton's method within bounds. `slope_at` is told which rows its points are for.

    Parameters and values should be of the order of one.
    """
    point, rows = np.clip(start, low, high), np.arange(len(start))
    value, gradient, curvature = slope_at(point, rows)
    length = np.ones(len(rows))
    for _ in range(_MOST_STEPS):
        step = _step(point[rows], gradient[rows], curvature[rows], low, high)
        trial = np.clip(point[rows] + length[rows, None] * step, low, high)
        size = np.abs(trial - point[rows]).max(axis=1)
        # The error after a full step is about its square, so a short one needs no check.
        last = (length[rows] == 1) & (size < 1e-6)
        point[rows[last]] = trial[last]
        going = ~last & (size > 1e-10)
        rows, trial = rows[going], trial[going]
        if not len(rows):
            break
        there = slope_at(trial, rows)
        better = there.value <= value[rows] + 1e-12  # Rounding must not stall the last steps.
        moved = rows[better]
        point[moved] = trial[better]
        value[moved], gradient[moved], curvature[moved] = (part[better] for part in there)
        length[rows] = np.where(better, np.minimum(1.0, 4 * length[rows]), length[rows] / 4)
    left = np.abs(np.clip(point - gradient, low, high) - point).max(axis=1)
    return Minimum(point, value, left < 1e-3)


def _step(point: Floats, gradient: Floats, curvature: Floats, low: Floats, high: Floats) -> Floats:
    """Downhill even where the curvature is not positive, and never longer than one."""
    bound = np.where(gradient > 0, low, high)
    own = np.abs(np.diagonal(curvature, axis1=1, axis2=2))
    # A parameter that is pressed against its bound goes there, and leaves the others free.
    pressed = np.abs(bound - point) * own <= np.abs(gradient)
    pressed &= np.abs(bound - point) < 1e-3
    scale = np.where(pressed, 0.0, 1 / np.sqrt(np.maximum(own, 1e-12)))
    sizes, axes = np.linalg.eigh(curvature * scale[:, :, None] * scale[:, None, :])
    along = (axes * (gradient * scale)[:, :, None]).sum(axis=1) / np.maximum(np.abs(sizes), 1e-8)
    step = -(axes * along[:, None, :]).sum(axis=2) * scale
    step /= np.maximum(np.abs(step).max(axis=1, keepdims=True), 1.0)
    return np.where(pressed, bound - point, step)


def bisect(rising: Callable[[Floats], Floats], low: Floats, high: Floats, steps: int) -> Floats:
    """Where each row's function crosses zero upwards; the nearer end if it does not."""
    for _ in range(steps):
        middle = (low + high) / 2
        above = rising(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return (low + high) / 2


def root_between(function: Callable[[float], float], start: float, end: float) -> float:
    """By the Illinois method, in few calls. The function is positive at `start` and not at `end`.

    SciPy has the like, but importing it takes longer than all the roots of a report.
    """
    at_start, at_end = function(start), function(end)
    for _ in range(_MOST_STEPS):
        if at_end == 0 or abs(end - start) <= 1e-13 * max(1.0, abs(end)):
            break
        point = end - at_end * (end - start) / (at_end - at_start)
        there = function(point)
        start, at_start = (end, at_end) if (there > 0) != (at_end > 0) else (start, at_start / 2)
        end, at_end = point, there
    return end
