"""Filtered historical simulation (Barone-Adesi, Giannopoulos and Vosper 1999)."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from reporter.base.arrays import Floats
from reporter.config.var import VarSettings
from reporter.portfolio.run import Run
from reporter.var.garch import filtering
from reporter.var.interface import Forecast, Tail, Target
from reporter.var.tails import empirical_tail
from reporter.var.var_function import VarFunction


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    days, notes = filtering.filter_days(run, "filtered_historical", settings)
    tail_at = tails_of(filtering.residuals_of(days, settings))
    return replace(filtering.rescale(days, tail_at, targets), notes=notes)


def var_function(run: Run, target: Target, settings: VarSettings) -> VarFunction:
    return filtering.dissect(run, tails_of, target, settings)


def tails_of(residuals: list[Floats]) -> Callable[[float], Tail]:
    @cache
    def tail_at(confidence: float) -> Tail:
        return Tail(*np.transpose([empirical_tail(one, confidence) for one in residuals]))

    return tail_at
