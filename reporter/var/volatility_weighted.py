"""Historical simulation with moves rescaled to today's volatility (Hull and White 1998)."""

import math
from collections.abc import Sequence

import numpy as np

from reporter.config.var import VarSettings
from reporter.portfolio.run import Run, profit
from reporter.results.record import Note
from reporter.var.interface import Forecast, Target
from reporter.var.tails import empirical_tail
from reporter.var.weights import ewma_deviations, standardise


def forecast(run: Run, targets: Sequence[Target], settings: VarSettings) -> Forecast:
    options = settings.volatility_weighted
    pnl = np.empty((len(run.rows), run.window))
    ever_capped = np.zeros(run.moves.shape, dtype=bool)
    for at, day in enumerate(run.windows()):
        deviations = ewma_deviations(day.moves, options.decay)
        sizes, capped = standardise(day.moves, deviations[:-1], options.cap)
        pnl[at] = profit(sizes * deviations[-1], day.exposure)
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
