"""Historical simulation with moves rescaled to today's volatility (Hull and White 1998)."""

import math
from collections.abc import Sequence

import numpy as np

from reporter.base.arrays import Bools, Floats
from reporter.config.var import VarSettings
from reporter.portfolio.run import Run
from reporter.results.record import Note
from reporter.var.interface import Forecast, Target
from reporter.var.tails import empirical_tail
from reporter.var.var_function import VarFunction
from reporter.var.weights import ewma_deviations, standardise


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    pnl = np.empty((len(run.rows), run.window))
    ever_capped = np.zeros(run.moves.shape, dtype=bool)
    for at, day in enumerate(run.windows()):
        moves, capped = _rescaled(day.moves, settings)
        pnl[at] = day.pnl(moves)
        ever_capped[day.row - run.window + 1 : day.row + 1, day.held] |= capped

    notes = [
        Note(code="capped_move", subject=run.factors[factor], details={"date": str(run.dates[row])})
        for row, factor in np.argwhere(ever_capped)
    ]
    tails = (
        empirical_tail(pnl, target.confidence).scaled(math.sqrt(target.horizon))
        for target in targets
    )
    return Forecast.of(tails, notes=notes)


def var_function(run: Run, target: Target, settings: VarSettings) -> VarFunction:
    return VarFunction.in_full(
        _rescaled(run.window_of(-1).moves, settings)[0],
        lambda pnl: empirical_tail(pnl, target.confidence).var,
        lambda pnl: pnl * math.sqrt(target.horizon),
        neighbours=1,
    )


def _rescaled(moves: Floats, settings: VarSettings) -> tuple[Floats, Bools]:
    """At tomorrow's deviations; and which moves were capped."""
    options = settings.volatility_weighted
    deviations = ewma_deviations(moves, options.decay)
    sizes, capped = standardise(moves, deviations[:-1], options.cap)
    return sizes * deviations[-1], capped
