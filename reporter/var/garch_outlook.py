"""The factors' GARCH forecasts, day by day: refitted at each month's end, filtered between."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reporter.arrays import Floats, Ints, is_constant
from reporter.config.var import GarchOptions, VarSettings
from reporter.diagnostics.autoregression import choose_lags
from reporter.portfolio.run import Run, Window
from reporter.results.record import Note
from reporter.var import garch_model
from reporter.var.garch_model import GarchModel
from reporter.var.weights import ewma_deviations, standardise

LEAST_MOVES = 100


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


def outlooks(run: Run, settings: VarSettings, notes: list[Note]) -> Iterator[Outlook]:
    """One for each day of the run. Each fallback to EWMA is added to `notes`."""
    options = settings.garch
    refits = _last_month_ends(run)
    for refit in np.unique(refits):
        days = np.flatnonzero(refits == refit)
        end = run.rows[days[-1]] + 1
        starts, stops = _samples(run, refit, options)
        means, deviations, residuals = np.zeros((3, end + 1, len(run.factors)))
        for factor in np.flatnonzero(run.exposures[days].any(axis=0)):
            start, name = starts[factor], run.factors[factor]
            moves = run.moves[start:end, factor]
            mean, deviation, size, cause = _filter(moves, stops[factor] - start, name, settings)
            means[start:, factor], deviations[start:, factor] = mean, deviation
            residuals[start:end, factor] = size
            if cause:
                details = {"cause": cause, "date": str(run.dates[stops[factor] - 1])}
                notes.append(Note(code="garch_fallback", subject=name, details=details))
        for day in map(run.window_of, days.tolist()):
            start, stop, held = starts[day.held].max(initial=0), day.row + 1, day.held
            path = deviations[start : stop + 1, held]
            tomorrow = np.sqrt((path**2).mean(axis=0)) if options.variance == "mean" else path[-1]
            yield Outlook(
                day, means[start : stop + 1, held], path, residuals[start:stop, held], tomorrow
            )


def latest_fits(run: Run, settings: VarSettings) -> Iterator[tuple[int, int, Floats, GarchModel]]:
    """Behind the last day: each fitted factor, its sample's last row, the sample, and the model."""
    starts, stops = _samples(run, _last_month_ends(run)[-1], settings.garch)
    for factor in run.window_of(-1).held.tolist():
        sample = run.moves[starts[factor] : stops[factor], factor]
        if isinstance(model := _model(sample, run.factors[factor], settings.garch), GarchModel):
            yield factor, stops[factor] - 1, sample, model


def _samples(run: Run, refit: int, options: GarchOptions) -> tuple[Ints, Ints]:
    """Where each factor's sample starts and stops. One that is too young takes its first window."""
    stops = np.maximum(refit + 1, run.first_moves + run.window)
    return np.maximum(run.first_moves, stops - options.history), stops


def _model(sample: Floats, name: str, options: GarchOptions) -> GarchModel | str:
    """The fitted model, or the code of why there is none."""
    # With mostly no move, the likelihood grows without bound as the variance falls to zero.
    if is_constant(sample) or np.mean(sample == 0) > 0.5:
        return "constant"
    if len(sample) < LEAST_MOVES:
        return "short"
    return garch_model.fit(sample, choose_lags(sample, name, options)) or "failed"


def _last_month_ends(run: Run) -> Ints:
    """For each day, the row of the last month's end: by the calendar, never by looking ahead."""
    dates = run.dates[run.rows]
    next_weekday = np.busday_offset(dates, 1, roll="backward")
    month_start = next_weekday.astype("datetime64[M]").astype("datetime64[D]")
    last_weekday = np.busday_offset(month_start, -1, roll="forward")
    return np.searchsorted(run.dates, last_weekday, side="right") - 1


def _filter(
    moves: Floats, fitted: int, name: str, settings: VarSettings
) -> tuple[Floats, Floats, Floats, str | None]:
    """Means, deviations and standardised residuals, and why EWMA stands in, if it does."""
    sample = moves[:fitted]
    if isinstance(model := _model(sample, name, settings.garch), GarchModel):
        means, deviations = model.filter(moves)
        return means, deviations, (moves - means[:-1]) / deviations[:-1], None
    cause = None if is_constant(moves) else model
    level = float(sample.mean()) if is_constant(sample) else 0.0
    errors = np.where(np.abs(moves - level) <= 1e-9 * abs(level), 0.0, moves - level)
    deviations = ewma_deviations(errors, settings.ewma.decay, float(np.mean(errors[:fitted] ** 2)))
    sizes, _ = standardise(errors, deviations[:-1], settings.volatility_weighted.cap)
    return np.full(len(deviations), level), deviations, sizes, cause
