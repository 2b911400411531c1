"""The trading book's part of the results, stage by stage."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from reporter.backtest.evaluate import backtests, reported_backtests
from reporter.capital.adequacy import assess
from reporter.capital.internal_model import history, internal_model, reserve
from reporter.capital.pillar3 import disclose
from reporter.capital.standardised import standardised_charge
from reporter.diagnostics import survey
from reporter.diagnostics.factors import describe_market
from reporter.diagnostics.normality import against_normal
from reporter.load.project.bank import Project
from reporter.pipeline.desks import Desks
from reporter.pipeline.limits import check_limits
from reporter.pipeline.models import model_figures, run_models
from reporter.pipeline.parameters import parameters
from reporter.pipeline.stress import stress_figures
from reporter.pipeline.workings import workings
from reporter.portfolio.actual import Funds, funds_history
from reporter.portfolio.book import Book, build_book
from reporter.portfolio.summary import list_tenors, summarise
from reporter.results import Results
from reporter.results.capital import Capital
from reporter.results.record import Note
from reporter.results.risk.statistics import PORTFOLIO, Market
from reporter.var.interface import Target
from reporter.var.rolling import Rolling, roll_model, shown_targets, todays_figures


def trading_figures(
    project: Project,
    book: Book,
    funds: Funds,
    threads: ThreadPoolExecutor,
    progress: Callable[[str], None],
) -> dict[str, Any]:
    """By key of the results."""
    settings, rules = project.settings, project.rules
    progress("Diagnostics")
    moves, levels = survey.window_moves(book), survey.window_levels(book)
    normality = survey.normality_tests(moves, "returns")
    dynamics, autoregressions = survey.time_series_tests(book, moves, levels, settings.var.garch)

    models = run_models(project, book, normality, threads, progress)
    model, tests = models.own, models.backtests
    one_day = Target(settings.var.confidence[0], 1)
    marks = {
        name: models.rolled[name].var[one_day][-1]
        for name in ("normal", model.method)
        if name in models.rolled
    }

    progress("Decomposition")
    desks = Desks(project)
    books, desk_notes = desks.of_today()
    exposures = {name: own.exposures[-1] for name, own in books.items() if len(books) > 1}
    figures = model_figures(project, book, models, funds, exposures, threads)

    split = {row.by for row in figures["decomposition"] if row.method == model.method}
    if exposures and split and "desk" not in split:
        desk_notes.append(Note(code="no_desk_split"))

    progress("Capital, limits and stress")
    figures |= _core_figures(project, book, desks, model, funds, _market(project, book))
    capital, missing_pnl = figures["capital"], settings.backtest.missing_pnl
    figures |= {
        "tenors": list_tenors(book),
        "workings": workings(book, project.bank.currency, shown_targets(settings.var)[0]),
        "statistics": survey.statistics(moves, "returns") + survey.statistics(levels, "levels"),
        "diagnostics": normality + models.residual_tests + dynamics,
        "distribution": against_normal(moves[PORTFOLIO], marks),
        "autoregressions": autoregressions,
        "var_history": history(book.dates, model.var[shown_targets(settings.var)[0]]),
        "desks": [desks.judged(name, model.method) for name in books],
        "pillar3": disclose(
            capital.standardised, capital.internal_model, model, book, rules, missing_pnl
        ),
        "notes": figures["notes"] + desk_notes,
    }
    reasons = {
        "distribution": "constant",
        "recommended_method": "no_suitable_method" if tests else "no_backtest",
        "returns_backtest": "empty_book" if tests else "no_backtest",
    }
    return figures | {
        "reasons": {key: code for key, code in reasons.items() if figures[key] is None}
    }


def core_results(project: Project, method: str) -> Results:
    """By one method, and no more than an earlier day is compared on."""
    book, settings = build_book(project), project.settings
    funds, model = (
        funds_history(project.tables.get("capital"))[-1],
        roll_model(method, book, settings.var),
    )
    return Results.explained(
        "not_computed",
        **_core_figures(project, book, Desks(project), model, funds, _market(project, book)),
        as_of=project.as_of,
        bank=project.bank,
        parameters=parameters(settings),
        book=summarise(project, book, funds),
        var=todays_figures(model, book, settings.var, funds),
        backtests=backtests(model, book, settings) + reported_backtests(book, settings),
        **{key: [] for key in ("sources", "positions", "rules", "notes")},
    )


def capital_of(project: Project, book: Book, model: Rolling, funds: Funds) -> Capital:
    settings, rules = project.settings, project.rules
    return assess(
        standardised_charge(book.holdings, rules, funds.total),
        internal_model(model, book, rules, settings.backtest.missing_pnl, project.market.proxied),
        reserve(model, book),
        settings.capital.approach,
        funds,
        rules,
    )


def _core_figures(
    project: Project, book: Book, desks: Desks, model: Rolling, funds: Funds, market: Market
) -> dict[str, Any]:
    capital = capital_of(project, book, model, funds)
    assert capital.internal_model
    managed = [factor.name for factor in market.factors if factor.managed_because]
    return {
        "market": market,
        "selected_method": model.method,
        "capital": capital,
        "limits": check_limits(project, book, desks, model),
        **stress_figures(project, book, funds, capital.internal_model, managed),
    }


def _market(project: Project, book: Book) -> Market:
    listed = {*project.rules.managed_currencies, *project.settings.bank.managed_currencies}
    return describe_market(book, project.settings.var, listed, project.market.simulated)
