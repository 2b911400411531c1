"""Every method's figures and backtests, and the choice of the bank's model among them."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from reporter.backtest import choice
from reporter.backtest.desks import count_exceptions
from reporter.backtest.evaluate import at_target, backtests, reported_backtests
from reporter.backtest.returns import against_returns
from reporter.capital.internal_model import history
from reporter.config.rulebook import Rules
from reporter.config.settings import Settings
from reporter.diagnostics import survey
from reporter.inputs.capital import Funds
from reporter.pipeline.contents import VarFigures
from reporter.portfolio.book import Book
from reporter.results.risk.decomposition import Decomposition
from reporter.results.risk.frtb import Frtb
from reporter.results.risk.statistics import Diagnostic
from reporter.results.risk.var import Backtest, MethodVerdict
from reporter.var import uncertainty
from reporter.var.decomposition import decompose
from reporter.var.methods import DEFAULT_METHOD
from reporter.var.methods.historical import missed_by_deltas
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
    book: Book,
    settings: Settings,
    normality: list[Diagnostic],
    threads: ThreadPoolExecutor,
    progress: Callable[[str], None],
) -> Models:
    def rolled_by(method: str) -> Rolling:
        return roll(method, book, settings.var, as_model=method == settings.var.method)

    names = methods_wanted(settings.var)
    rolled = {}
    forecasts = threads.map(rolled_by, names)
    for name in names:
        progress(f"VaR: {name}")
        rolled[name] = next(forecasts)

    if named := rolled.get(settings.var.method):
        stand_in = with_stand_in(named, book, settings.var)
        rolled[stand_in.method] = stand_in

    progress("Backtests")
    residual_tests = [
        survey.residual_test(name, model.residuals)
        for name, model in rolled.items()
        if model.residuals is not None
    ]
    tests = [test for model in rolled.values() for test in backtests(model, book, settings)]
    lacking = {name: model.days_without_figure for name, model in rolled.items()}
    verdicts = choice.judge(
        lacking,
        normality + residual_tests,
        tests,
        settings.var,
        missed_by_deltas(book.today, settings.var),
    )
    own = choice.selected(verdicts, settings.var)
    if not named:
        rolled[own] = roll(own, book, settings.var)
    elif not named.valid_today:
        own = DEFAULT_METHOD
    return Models(rolled, rolled[own], tests, residual_tests, verdicts)


def var_figures(
    book: Book,
    models: Models,
    desks: Mapping[str, Book],
    settings: Settings,
    rules: Rules,
    funds: Funds,
    threads: ThreadPoolExecutor,
) -> VarFigures:
    rolled, own = models.rolled.values(), models.own
    headline = shown_targets(settings.var)[0]

    def parts(method: str) -> list[Decomposition]:
        return decompose(method, book, desks, settings.var)

    decompositions = threads.map(parts, models.rolled)
    suitable = [
        todays_figure(models.rolled[verdict.method], headline, book, funds)
        for verdict in models.verdicts
        if verdict.suitable
    ]
    return VarFigures(
        selected_method=own.method,
        recommended_method=choice.recommended(models.verdicts),
        verdicts=models.verdicts,
        today=[row for model in rolled for row in todays_figures(model, book, settings.var, funds)],
        history=history(book.dates, own.var[headline]),
        uncertainty=uncertainty.measure(own.method, book.today, headline, suitable, settings.var),
        garch=[fit for model in rolled for fit in model.fits],
        backtests=models.backtests + reported_backtests(book, settings),
        returns_backtest=against_returns(own, book, settings.backtest.days),
        frtb=Frtb(
            var=[todays_figure(model, FRTB_ES, book, funds) for model in rolled],
            backtests=at_target(own, FRTB_BACKTEST, book, settings),
            counts=count_exceptions(own, book, rules, settings.backtest.missing_pnl),
        ),
        decomposition=[row for rows in decompositions for row in rows],
        # Two methods may rest on the same fit, and so make the same note.
        notes=list({repr(note): note for model in rolled for note in model.notes}.values()),
    )
