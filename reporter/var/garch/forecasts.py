"""The factors' GARCH forecasts, day by day: refitted at each month's end, filtered between."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reporter.base.arrays import Floats, Ints
from reporter.config.var import GarchOptions, VarSettings
from reporter.diagnostics.autoregression import choose_lags
from reporter.portfolio.run import Run, Window, columns
from reporter.results.record import Note
from reporter.var.garch import fitting
from reporter.var.garch.model import GarchModel
from reporter.var.garch.refits import filtered, last_month_ends, sample_rows


class Fit(NamedTuple):
    """Of one factor, on the rows from `start` to before `stop`; or the code of why none."""

    factor: int
    start: int
    stop: int
    model: GarchModel | str


@dataclass(frozen=True)
class Outlook:
    """For the factors held on one day. Rows run from the start of their shared sample to it."""

    day: Window
    means: Floats  # one row more: tomorrow's
    deviations: Floats  # likewise
    residuals: Floats  # standardised
    tomorrow: Floats  # the deviations that the VaR uses

    def unit_residuals(self) -> Floats:
        """U, such that U′U is the correlation matrix."""
        centred = self.residuals - self.residuals.mean(axis=0)
        norms = np.linalg.norm(centred, axis=0)
        unit: Floats = np.divide(centred, norms, out=np.zeros_like(centred), where=norms > 0)
        return unit

    def deviation(self) -> float:
        """Of tomorrow's P&L: the length of U times the stakes, without making U."""
        count, sums = len(self.residuals), self.residuals.sum(axis=0)
        squares = np.einsum("ij,ij->j", self.residuals, self.residuals) - sums**2 / count
        norms, stakes = np.sqrt(np.maximum(squares, 0.0)), self.day.exposure * self.tomorrow
        pnl = self.residuals @ np.divide(stakes, norms, out=np.zeros_like(norms), where=norms > 0)
        return float(np.linalg.norm(pnl - pnl.mean()))


def outlooks(run: Run, settings: VarSettings, notes: list[Note]) -> Iterator[Outlook]:
    """One for each day of the run. Each fallback to EWMA is added to `notes`."""
    refits = last_month_ends(run)
    for refit in np.unique(refits):
        days = np.flatnonzero(refits == refit)
        end = run.rows[days[-1]] + 1
        fits = _fits(run, refit, np.flatnonzero(run.exposures[days].any(axis=0)), settings.garch)
        first = min((fit.start for fit in fits), default=0)
        starts = np.zeros(len(run.factors), dtype=int)
        means, deviations, residuals = np.zeros((3, end + 1 - first, len(run.factors)))
        for factor, start, stop, model in fits:
            one = filtered(run.moves[start:end, factor], stop - start, model, settings)
            starts[factor] = at = start - first
            means[at:, factor], deviations[at:, factor] = one.means, one.deviations
            residuals[at:-1, factor] = one.residuals
            if one.fallback:
                details = {"cause": one.fallback, "date": str(run.dates[stop - 1])}
                name = run.factors[factor]
                notes.append(Note(code="garch_fallback", subject=name, details=details))
        for day in map(run.window_of, days.tolist()):
            start, stop, held = starts[day.held].max(initial=0), day.row + 1 - first, day.held
            path = columns(deviations[start : stop + 1], held)
            averaged = settings.garch.variance == "mean"
            yield Outlook(
                day,
                columns(means[start : stop + 1], held),
                path,
                columns(residuals[start:stop], held),
                np.sqrt((path**2).mean(axis=0)) if averaged else path[-1],
            )


def latest_fits(run: Run, settings: VarSettings) -> list[Fit]:
    """Those behind the last day."""
    return _fits(run, last_month_ends(run)[-1], run.window_of(-1).held, settings.garch)


def _fits(run: Run, refit: int, factors: Ints, options: GarchOptions) -> list[Fit]:
    starts, stops = sample_rows(run.first_moves, refit, run.window, options.history)
    samples = {at: run.moves[starts[at] : stops[at], at].copy() for at in factors.tolist()}
    causes = {at: fitting.unfit(sample) for at, sample in samples.items()}
    wanted = {
        at: (sample, choose_lags(sample, run.factors[at], options))
        for at, sample in samples.items()
        if not causes[at]
    }
    models = dict(zip(wanted, fitting.fit_all(list(wanted.values())), strict=True))
    return [Fit(at, starts[at], stops[at], causes[at] or models[at] or "failed") for at in samples]
