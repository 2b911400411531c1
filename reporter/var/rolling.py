"""Runs a method over all the book's days. Today's VaR is the last of the backtested ones."""

from dataclasses import dataclass

import numpy as np

from reporter.arrays import Floats
from reporter.config.rulebook import CAPITAL_CONFIDENCE, CAPITAL_HORIZON
from reporter.config.var import AUTO, VarSettings
from reporter.portfolio.actual import Funds
from reporter.portfolio.book import Book
from reporter.portfolio.run import without_noise
from reporter.results.dynamics import GarchFit
from reporter.results.record import Note
from reporter.results.risk import RiskFigure
from reporter.var.interface import Target
from reporter.var.methods import DEFAULT_METHOD, METHODS

CAPITAL_VAR = Target(CAPITAL_CONFIDENCE, CAPITAL_HORIZON, zero_mean=True)
CAPITAL_BACKTEST = Target(CAPITAL_CONFIDENCE, 1, zero_mean=True)
RESERVE_VAR = Target(0.95, 1, zero_mean=True)
THREE_LEVELS = (Target(0.9, 1), Target(0.95, 1), Target(0.99, 1))


@dataclass(frozen=True)
class Rolling:
    """Each target's figures for every day of the book; NaN on days that are not modelled."""

    method: str
    var: dict[Target, Floats]
    es: dict[Target, Floats]
    standard_error: dict[Target, float]  # today's
    residuals: Floats | None
    notes: list[Note]
    fits: list[GarchFit]


def methods_wanted(settings: VarSettings) -> list[str]:
    own = DEFAULT_METHOD if settings.method == AUTO else settings.method
    listed = METHODS if settings.methods is None else settings.methods
    return [name for name in METHODS if name in listed or name == own]


def shown_targets(settings: VarSettings) -> list[Target]:
    """Every level at every horizon, the headline first."""
    return [Target(level, days) for level in settings.confidence for days in settings.horizon]


def roll(method: str, book: Book, settings: VarSettings) -> Rolling:
    shown = shown_targets(settings) + [Target(level, 1) for level in settings.confidence]
    targets = list(
        dict.fromkeys([*shown, *THREE_LEVELS, CAPITAL_VAR, CAPITAL_BACKTEST, RESERVE_VAR])
    )
    forecasts = [METHODS[method].forecast(run, targets, settings) for run in book.runs]
    gross = np.abs(book.exposures[book.modelled]).sum(axis=1, keepdims=True)

    def by_target(parts: list[Floats]) -> dict[Target, Floats]:
        table = np.full((len(book.dates), len(targets)), np.nan)
        table[book.modelled] = without_noise(np.vstack(parts), gross)
        if not np.isfinite(table[book.modelled]).all():
            raise FloatingPointError(f"the method {method} gave a figure that is not finite")
        return dict(zip(targets, table.T, strict=True))

    errors = forecasts[-1].standard_error
    return Rolling(
        method,
        var=by_target([forecast.var for forecast in forecasts]),
        es=by_target([forecast.es for forecast in forecasts]),
        standard_error={} if errors is None else dict(zip(targets, errors[-1], strict=True)),
        residuals=forecasts[-1].residuals,
        notes=[note for forecast in forecasts for note in forecast.notes],
        fits=list(forecasts[-1].fits),
    )


def todays_figures(
    rolling: Rolling, book: Book, settings: VarSettings, funds: Funds
) -> list[RiskFigure]:
    def figure(target: Target) -> RiskFigure:
        var, es = float(rolling.var[target][-1]), float(rolling.es[target][-1])
        return RiskFigure.explained(
            funds.reason,
            method=rolling.method,
            confidence=target.confidence,
            horizon=target.horizon,
            var=var,
            es=es,
            var_share_of_capital=funds.share(var),
            es_share_of_capital=funds.share(es),
            var_share_of_portfolio=var / book.gross[-1] if book.gross[-1] else None,
            reasons={} if book.gross[-1] else {"var_share_of_portfolio": "empty_book"},
            standard_error=rolling.standard_error.get(target),
        )

    return [figure(target) for target in shown_targets(settings)]
