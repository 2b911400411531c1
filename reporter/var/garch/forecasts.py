"""The factors' GARCH forecasts, day by day: refitted at each month's end, filtered between."""

from collections.abc import Iterator, Mapping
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
    months = {refit: np.flatnonzero(refits == refit) for refit in np.unique(refits).tolist()}
    factors = {at: np.flatnonzero(run.exposures[days].any(axis=0)) for at, days in months.items()}
    for days, fits in zip(months.values(), _fits(run, factors, settings.garch), strict=True):
        end = run.rows[days[-1]] + 1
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
    return _fits(run, {last_month_ends(run)[-1]: run.window_of(-1).held}, settings.garch)[0]


def _fits(run: Run, factors: Mapping[int, Ints], options: GarchOptions) -> list[list[Fit]]:
    """Of the `factors` at each refit. All are fitted together, which takes fewer calls."""
    months: list[list[Fit]] = []
    for refit, held in factors.items():
        starts, stops = sample_rows(run.first_moves, refit, run.window, options.history)
        months.append([Fit(at, starts[at], stops[at], "") for at in held.tolist()])
    by_factor = np.ascontiguousarray(run.moves.T)
    samples = {fit: by_factor[fit.factor, fit.start : fit.stop] for one in months for fit in one}
    causes = {fit: fitting.unfit(sample) for fit, sample in samples.items()}
    wanted = {
        fit: (sample, choose_lags(sample, run.factors[fit.factor], options))
        for fit, sample in samples.items()
        if not causes[fit]
    }
    models = dict(zip(wanted, fitting.fit_all(list(wanted.values())), strict=True))
    return [
        [fit._replace(model=causes[fit] or models[fit] or "failed") for fit in one]
        for one in months
    ]
