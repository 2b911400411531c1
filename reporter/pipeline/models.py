"""Every method's figures and backtests, and the choice of the bank's model among them."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from reporter.backtest import choice
from reporter.backtest.desks import count_exceptions
from reporter.backtest.evaluate import at_target, backtests, reported_backtests
from reporter.backtest.returns import against_returns
from reporter.base.arrays import Floats
from reporter.diagnostics import survey
from reporter.load.project.bank import Project
from reporter.portfolio.actual import Funds
from reporter.portfolio.book import Book
from reporter.results.risk.decomposition import Decomposition
from reporter.results.risk.frtb import Frtb
from reporter.results.risk.statistics import Diagnostic
from reporter.results.risk.var import Backtest, MethodVerdict
from reporter.var import uncertainty
from reporter.var.decomposition import decompose
from reporter.var.methods import DEFAULT_METHOD
from reporter.var.rolling import (
    FRTB_BACKTEST,
    FRTB_ES,
    Rolling,
    methods_wanted,
    roll,
    shown_targets,
    todays_figure,
    todays_figures,
    with_stand_in,
)


@dataclass(frozen=True)
class Models:
    """`own` is the bank's model, and one of `rolled`."""

    rolled: dict[str, Rolling]
    own: Rolling
    backtests: list[Backtest]
    residual_tests: list[Diagnostic]
    verdicts: list[MethodVerdict]


def run_models(
    project: Project,
    book: Book,
    normality: list[Diagnostic],
    threads: ThreadPoolExecutor,
    progress: Callable[[str], None],
) -> Models:
    settings = project.settings

    def one(method: str) -> Rolling:
        return roll(method, book, settings.var, as_model=method == settings.var.method)

    names, rolled = methods_wanted(settings.var), {}
    forecasts = threads.map(one, names)
    for name in names:
        progress(f"VaR: {name}")
        rolled[name] = next(forecasts)

    if named := rolled.get(settings.var.method):
        stand_in = with_stand_in(named, book, settings.var)
        rolled[stand_in.method] = stand_in

    progress("Backtests")
    residual_tests = [
        survey.residual_test(name, one.residuals)
        for name, one in rolled.items()
        if one.residuals is not None
    ]
    tests = [test for one in rolled.values() for test in backtests(one, book, settings)]
    lacking = {name: one.days_without_figure for name, one in rolled.items()}
    verdicts = choice.judge(lacking, normality + residual_tests, tests, settings.var)
    own = choice.selected(verdicts, settings.var)
    if not named:
        rolled[own] = roll(own, book, settings.var)
    elif not named.valid_today:
        own = DEFAULT_METHOD
    return Models(rolled, rolled[own], tests, residual_tests, verdicts)


def model_figures(
    project: Project,
    book: Book,
    models: Models,
    funds: Funds,
    desks: Mapping[str, Floats],
    threads: ThreadPoolExecutor,
) -> dict[str, Any]:
    """By key of the results. `desks` are today's exposures."""
    settings, rolled, own = project.settings, models.rolled.values(), models.own
    headline = shown_targets(settings.var)[0]

    def parts(method: str) -> list[Decomposition]:
        return decompose(method, book, desks, settings.var)

    decompositions = threads.map(parts, models.rolled)
    suitable = [
        todays_figure(models.rolled[one.method], headline, book, funds)
        for one in models.verdicts
        if one.suitable
    ]
    return {
        "garch": [fit for one in rolled for fit in one.fits],
        "var": [row for one in rolled for row in todays_figures(one, book, settings.var, funds)],
        "methods": models.verdicts,
        "uncertainty": uncertainty.measure(
            own.method, book.today, headline, suitable, settings.var
        ),
        "recommended_method": choice.recommended(models.verdicts),
        "backtests": models.backtests + reported_backtests(book, settings),
        "returns_backtest": against_returns(own, book, settings.backtest.days),
        "frtb": Frtb(
            var=[todays_figure(one, FRTB_ES, book, funds) for one in rolled],
            backtests=at_target(own, FRTB_BACKTEST, book, settings),
            counts=count_exceptions(own, book, project.rules, settings.backtest.missing_pnl),
        ),
        "decomposition": [row for rows in decompositions for row in rows],
        # Two methods may rest on the same fit, and so make the same note.
        "notes": list({repr(note): note for one in rolled for note in one.notes}.values()),
    }
