"""Runs a method over all the book's days. Today's VaR is the last of the backtested ones."""

from dataclasses import dataclass, replace

import numpy as np

from reporter.base.arrays import Bools, Floats
from reporter.config.rulebook import CAPITAL_CONFIDENCE, CAPITAL_HORIZON, FRTB_CONFIDENCE
from reporter.config.var import AUTO, VarSettings
from reporter.inputs.capital import Funds
from reporter.portfolio.book import Book
from reporter.portfolio.run import without_noise
from reporter.results.record import Note
from reporter.results.risk.dynamics import GarchFit
from reporter.results.risk.var import RiskFigure
from reporter.var.interface import Forecast, Target
from reporter.var.methods import DEFAULT_METHOD, METHODS

CAPITAL_VAR = Target(CAPITAL_CONFIDENCE, CAPITAL_HORIZON, zero_mean=True)
CAPITAL_BACKTEST = Target(CAPITAL_CONFIDENCE, 1, zero_mean=True)
RESERVE_VAR = Target(0.95, 1, zero_mean=True)
FRTB_ES = Target(FRTB_CONFIDENCE, CAPITAL_HORIZON, zero_mean=True)
FRTB_BACKTEST = Target(FRTB_CONFIDENCE, 1, zero_mean=True)
THREE_LEVELS = (Target(0.9, 1), Target(0.95, 1), Target(0.99, 1))


@dataclass(frozen=True)
class Rolling:
    """Each target's figures for every day of the book; NaN on days that are not modelled.

    `days_without_figure` counts the modelled days on which the method was not valid.
    """

    method: str
    var: dict[Target, Floats]
    es: dict[Target, Floats]
    standard_error: dict[Target, float]  # today's
    residuals: Floats | None
    notes: list[Note]
    fits: list[GarchFit]
    days_without_figure: int
    least_sample: int  # the days that the settings let it rest on

    @property
    def valid_today(self) -> bool:
        return not any(np.isnan(days[-1]) for days in self.var.values())


def methods_wanted(settings: VarSettings) -> list[str]:
    own = DEFAULT_METHOD if settings.method == AUTO else settings.method
    listed = METHODS if settings.methods is None else settings.methods
    needed = {own, DEFAULT_METHOD} if METHODS[own].null_reason else {own}
    return [name for name in METHODS if name in listed or name in needed]


def shown_targets(settings: VarSettings) -> list[Target]:
    """Every level at every horizon, the headline first."""
    return [Target(level, days) for level in settings.confidence for days in settings.horizon]


def roll(method: str, book: Book, settings: VarSettings, *, as_model: bool = True) -> Rolling:
    """Only the bank's model needs more of its past than the one-day figures that are shown."""
    daily = [Target(level, 1) for level in settings.confidence]
    more = [*shown_targets(settings), FRTB_ES]
    if as_model:
        daily += [*more, *THREE_LEVELS, CAPITAL_VAR, CAPITAL_BACKTEST, FRTB_BACKTEST, RESERVE_VAR]
    daily = list(dict.fromkeys(daily))
    more = [target for target in more if target not in daily]

    forecast = METHODS[method].forecast
    forecasts = [forecast(run, daily, settings) for run in book.runs]
    var, es, errors = _by_target(method, forecasts, daily, book.modelled, book)
    lacking = int(np.isnan([var[target][book.modelled] for target in daily]).any(axis=0).sum())
    if more:
        today = np.arange(len(book.dates)) == len(book.dates) - 1
        last = _by_target(method, [forecast(book.today, more, settings)], more, today, book)
        var, es, errors = var | last[0], es | last[1], errors | last[2]
    notes = [note for one in forecasts for note in one.notes]
    residuals, fits = forecasts[-1].residuals, list(forecasts[-1].fits)
    fitted = settings.garch.history if METHODS[method].sample_size else settings.window
    sample = min(settings.window, fitted)
    return Rolling(method, var, es, errors, residuals, notes, fits, lacking, sample)


def roll_model(method: str, book: Book, settings: VarSettings) -> Rolling:
    return with_stand_in(roll(method, book, settings), book, settings)


def with_stand_in(model: Rolling, book: Book, settings: VarSettings) -> Rolling:
    """A model must have a figure every day: leaving days out would leave out the crises.

    The default method stands in on the days without one; and wholly, if today is among them.
    """
    if not model.days_without_figure:
        return model
    plain = roll(DEFAULT_METHOD, book, settings)
    if not model.valid_today:
        return plain

    def filled(own: dict[Target, Floats], other: dict[Target, Floats]) -> dict[Target, Floats]:
        return {key: np.where(np.isnan(days), other[key], days) for key, days in own.items()}

    return replace(model, var=filled(model.var, plain.var), es=filled(model.es, plain.es))


def _by_target(
    method: str, forecasts: list[Forecast], targets: list[Target], days: Bools, book: Book
) -> tuple[dict[Target, Floats], dict[Target, Floats], dict[Target, float]]:
    """VaR and ES along all the book's days, and today's standard errors."""
    gross = np.abs(book.exposures[days]).sum(axis=1, keepdims=True)

    def spread(parts: list[Floats]) -> dict[Target, Floats]:
        table = np.full((len(days), len(targets)), np.nan)
        table[days] = figures = without_noise(np.vstack(parts), gross)
        # NaN is how a method that is not always valid says so.
        excused = np.isnan(figures) & bool(METHODS[method].null_reason)
        if not (np.isfinite(figures) | excused).all():
            raise FloatingPointError(f"the method {method} gave a figure that is not finite")
        return dict(zip(targets, table.T, strict=True))

    errors = forecasts[-1].standard_error
    return (
        spread([forecast.var for forecast in forecasts]),
        spread([forecast.es for forecast in forecasts]),
        {} if errors is None else dict(zip(targets, errors[-1], strict=True)),
    )


def todays_figure(rolling: Rolling, target: Target, book: Book, funds: Funds) -> RiskFigure:
    var, es = float(rolling.var[target][-1]), float(rolling.es[target][-1])
    terms = {"method": rolling.method, "confidence": target.confidence, "horizon": target.horizon}
    if np.isnan(var) and (reason := METHODS[rolling.method].null_reason):
        return RiskFigure.explained(reason, **terms)
    gross = book.gross[-1]
    return RiskFigure.explained(
        funds.reason,
        **terms,
        var=var,
        es=es,
        var_share_of_capital=funds.share(var),
        es_share_of_capital=funds.share(es),
        var_share_of_portfolio=var / gross if gross else None,
        reasons={} if gross else {"var_share_of_portfolio": "empty_book"},
        standard_error=rolling.standard_error.get(target),
    )


def todays_figures(
    rolling: Rolling, book: Book, settings: VarSettings, funds: Funds
) -> list[RiskFigure]:
    return [todays_figure(rolling, target, book, funds) for target in shown_targets(settings)]
