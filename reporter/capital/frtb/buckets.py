"""One bucket's charge, Kb, under one correlation scenario (MAR21.4, MAR21.5).

No matrix over all names is made: a correlation depends only on two factors' tenors, and on
whether their names and their curves are the same.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from reporter.base.arrays import Floats, Ints
from reporter.capital.frtb.correlations import Within

Scenario: TypeAlias = Callable[[Floats], Floats]


class Charged(NamedTuple):
    """`slopes` are those of half of Kb squared, to each factor; Sb adds up those `counted`."""

    charge: float
    sum: float
    slopes: Floats
    counted: Floats
    is_floored: bool = False


@dataclass(frozen=True)
class Correlated:
    """Weighted sensitivities, each with the numbers of its name, its curve and its tenor."""

    weighted: Floats
    names: Ints
    details: Ints
    tenors: Ints
    within: Within

    def __call__(self, scenario: Scenario) -> Charged:
        within = self.within
        matrices = (within.same, within.other, within.names * within.same)
        both, name, detail, neither = map(scenario, (*matrices, within.names * within.other))
        # Each sum takes in the narrower ones, whose correlations it has then counted in part.
        steps = (neither, name - neither, detail - neither, both - name - detail + neither)
        slopes = sum(
            (
                (sums @ step)[group, self.tenors]
                for (group, sums), step in zip(self._sums, steps, strict=True)
            ),
            np.zeros(len(self.weighted)),
        )
        return _rooted(self.weighted, slopes, np.ones(len(slopes)))

    @cached_property
    def _sums(self) -> list[tuple[Ints, Floats]]:
        """By tenor: of all, of each name, of each curve, and of each name's curve."""
        width = len(self.within.tenors)
        pairs = self.names * (self.details.max() + 1) + self.details
        found = []
        for keys in (0 * self.names, self.names, self.details, pairs):
            group, distinct = pd.factorize(keys)
            sums = np.bincount(group * width + self.tenors, self.weighted, len(distinct) * width)
            found.append((group, sums.reshape(-1, width).astype(float)))
        return found


def undiversified(weighted: Floats, _: Scenario) -> Charged:
    charge = float(np.abs(weighted).sum())
    return Charged(
        charge, float(weighted.sum()), np.sign(weighted) * charge, np.ones(len(weighted))
    )


def curvature(losses: Floats, is_up: Floats, names: float | None, scenario: Scenario) -> Charged:
    """The worse direction. `names` is delta's correlation, or None for an "other" bucket."""
    rho = None if names is None else float(scenario(np.array(names**2)))
    # Of two that are equal, `max` keeps the first.
    sides = (_one_direction(losses * counted, counted, rho) for counted in (1 - is_up, is_up))
    return max(sides, key=lambda side: (side.charge, side.sum))


def _one_direction(losses: Floats, counted: Floats, rho: float | None) -> Charged:
    is_loss = losses > 0
    lost = float(losses[is_loss].sum())
    if rho is None:
        return Charged(lost, float(losses.sum()), np.where(is_loss, lost, 0.0), counted)
    # Two gains add nothing to each other.
    slopes = np.where(is_loss, losses + rho * (losses.sum() - losses), rho * lost)
    return _rooted(losses, slopes * counted, counted)


def _rooted(weighted: Floats, slopes: Floats, counted: Floats) -> Charged:
    square, total = float(weighted @ slopes), float(weighted.sum())
    if square > 0:
        return Charged(math.sqrt(square), total, slopes, counted)
    return Charged(0.0, total, 0 * slopes, counted, is_negative(square, weighted))


def is_negative(square: float, terms: Floats) -> bool:
    """By more than rounding."""
    return square < -1e-12 * float(terms @ terms)
