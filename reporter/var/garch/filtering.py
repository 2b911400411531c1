"""The book's P&L with its changing volatility taken out by a GJR-GARCH model.

Each day's own book is fitted, on the moves up to the last month's end. The fit of an earlier book
would make a day's figure depend on how far back the report looks.
"""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from reporter.base.arrays import Floats, Ints
from reporter.config.var import VarSettings
from reporter.portfolio.run import Run, columns
from reporter.results.record import Detail, Note
from reporter.var.garch import fitting
from reporter.var.garch.model import GarchModel
from reporter.var.garch.refits import Filtered, filtered, last_month_ends, sample_rows
from reporter.var.interface import Forecast, Tail, Target, note_days
from reporter.var.var_function import VarFunction

_WORTH_TELLING = 20  # days of history
# Two methods want the same fits: the second waits, and finds them made.
_FITTING = threading.Lock()
# From each day's residuals to their tail at any confidence.
TailsOf: TypeAlias = Callable[[list[Floats]], Callable[[float], Tail]]


def filter_days(run: Run, method: str, settings: VarSettings) -> tuple[list[Filtered], list[Note]]:
    pnls, sizes = [], []
    for day, refit in zip(run.windows(), last_month_ends(run), strict=True):
        start, stop = _rows(run, day.held, refit, settings)
        pnls.append(run.history_pnl(day, start))
        sizes.append(stop - start)
    days = _filter(pnls, sizes, settings)
    return days, [
        *_shortened(run, method, len(pnls[-1]), settings),
        *note_days("ewma_stands_in", method, run, np.array([bool(one.fallback) for one in days])),
        *note_days("capped_residual", method, run, np.array([one.capped.any() for one in days])),
    ]


def _shortened(run: Run, method: str, days: int, settings: VarSettings) -> list[Note]:
    """One young factor, however small, cuts the last day's sample for the whole book."""
    held = run.window_of(-1).held
    firsts = run.first_moves[held]
    if not len(held) or days >= settings.garch.history or np.ptp(firsts) < _WORTH_TELLING:
        return []
    details: dict[str, Detail] = {"series": run.factors[held[firsts.argmax()]], "days": days}
    return [Note(code="sample_shortened", subject=method, details=details)]


def residuals_of(days: Sequence[Filtered], settings: VarSettings) -> list[Floats]:
    return [one.residuals[-settings.garch.history :] for one in days]


def rescale(
    days: Sequence[Filtered], tail_at: Callable[[float], Tail], targets: Sequence[Target]
) -> Forecast:
    """From the residuals' tail to money, by tomorrow's deviation."""
    deviation = np.array([one.deviations[-1] for one in days])
    return Forecast.of(
        tail_at(target.confidence).scaled(deviation * math.sqrt(target.horizon))
        for target in targets
    )


def dissect(run: Run, tails_of: TailsOf, target: Target, settings: VarSettings) -> VarFunction:
    """A part alone has a fit of its own; the components hold the whole book's fit still."""
    today = run.window_of(-1)
    start, stop = _rows(run, today.held, last_month_ends(run)[-1], settings)
    moves, size = columns(run.moves[start : today.row + 1], today.held), stop - start

    def var(days: Sequence[Filtered]) -> Floats:
        return rescale(days, tails_of(residuals_of(days, settings)), [target]).var[:, 0]

    def near(pnl: Floats, whole: Floats) -> Floats:
        (model,) = _models([whole], [size])
        return var([_one(row, size, _carried(model, row[:size]), settings) for row in pnl])

    return VarFunction.in_full(
        moves, lambda pnl: var(_filter(list(pnl), [size] * len(pnl), settings)), near=near
    )


def sample_size(run: Run, settings: VarSettings) -> float:
    return len(residuals_of(filter_days(run, "", settings)[0], settings)[-1])


def _rows(run: Run, held: Ints, refit: int, settings: VarSettings) -> tuple[int, int]:
    first = np.array([run.first_shared(held)])
    starts, stops = sample_rows(first, refit, run.window, settings.garch.history)
    return int(starts[0]), int(stops[0])


def _filter(pnls: Sequence[Floats], sizes: Sequence[int], settings: VarSettings) -> list[Filtered]:
    each = zip(pnls, sizes, _models(pnls, sizes), strict=True)
    return [_one(pnl, size, model, settings) for pnl, size, model in each]


def _one(pnl: Floats, size: int, model: GarchModel | str, settings: VarSettings) -> Filtered:
    return filtered(pnl, size, model, settings, settings.volatility_weighted.cap)


def _models(pnls: Sequence[Floats], sizes: Sequence[int]) -> list[GarchModel | str]:
    samples = [(pnl[:size], ()) for pnl, size in zip(pnls, sizes, strict=True)]
    causes = [fitting.unfit(sample) for sample, _ in samples]
    wanted = [sample for sample, cause in zip(samples, causes, strict=True) if not cause]
    with _FITTING:
        models = iter(fitting.fit_all(wanted, gjr=True))
    return [cause or next(models) or "failed" for cause in causes]


def _carried(model: GarchModel | str, sample: Floats) -> GarchModel | str:
    """The same model in the unit of another sample."""
    if isinstance(model, str):
        return model
    variance = float(sample.var())
    return replace(model, omega=model.omega * variance / model.start, start=variance)
