"""When GARCH models are refitted, on which days, and what stands in for one that has no fit."""

from typing import NamedTuple

import numpy as np

from reporter.base.arrays import Bools, Floats, Ints, is_constant
from reporter.config.var import VarSettings
from reporter.portfolio.run import Run
from reporter.var.garch.model import GarchModel
from reporter.var.weights import ewma_deviations, standardise


class Filtered(NamedTuple):
    """Means and deviations have one value more than the moves: tomorrow's."""

    means: Floats
    deviations: Floats
    residuals: Floats  # standardised
    capped: Bools
    fallback: str | None  # why EWMA stands in, if it does


def last_month_ends(run: Run) -> Ints:
    """For each day, the row of the last month's end: by the calendar, never by looking ahead."""
    dates = run.dates[run.rows]
    next_weekday = np.busday_offset(dates, 1, roll="backward")
    month_start = next_weekday.astype("datetime64[M]").astype("datetime64[D]")
    last_weekday = np.busday_offset(month_start, -1, roll="forward")
    return np.searchsorted(run.dates, last_weekday, side="right") - 1


def sample_rows(first: Ints, refit: Ints | int, window: int, history: int) -> tuple[Ints, Ints]:
    """Where samples start and stop. A series that is too young takes its first window."""
    stops = np.maximum(refit + 1, first + window)
    return np.maximum(first, stops - history), stops


def filtered(
    moves: Floats, fitted: int, model: GarchModel | str, settings: VarSettings, cap: float = 1e100
) -> Filtered:
    """`model` is of the first `fitted` moves, or is the code of why there is none."""
    if isinstance(model, GarchModel):
        means, deviations = model.filter(moves)
        return Filtered(
            means, deviations, *standardise(moves - means[:-1], deviations[:-1], cap), None
        )
    sample = moves[:fitted]
    level = float(sample.mean()) if is_constant(sample) else 0.0
    errors = np.where(np.abs(moves - level) <= 1e-9 * abs(level), 0.0, moves - level)
    deviations = ewma_deviations(errors, settings.ewma.decay, float(np.mean(errors[:fitted] ** 2)))
    sizes, capped = standardise(errors, deviations[:-1], settings.volatility_weighted.cap)
    cause = None if is_constant(moves) else model
    return Filtered(np.full(len(deviations), level), deviations, sizes, capped, cause)
