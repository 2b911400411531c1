"""The trading book's part of the results, stage by stage."""

from collections.abc import Callable
from typing import Any

from reporter.backtest import choice
from reporter.backtest.evaluate import backtests, reported_backtests
from reporter.backtest.returns import against_returns
from reporter.capital.adequacy import assess
from reporter.capital.internal_model import internal_model, reserve
from reporter.capital.pillar3 import disclose
from reporter.capital.standardised import standardised_charge
from reporter.diagnostics import survey
from reporter.diagnostics.factors import describe_market
from reporter.diagnostics.normality import against_normal
from reporter.load.project import Project
from reporter.pipeline.limits import check_limits
from reporter.portfolio.actual import Funds
from reporter.portfolio.book import Book
from reporter.portfolio.summary import list_tenors
from reporter.results.statistics import PORTFOLIO
from reporter.stress.peg_break import peg_breaks
from reporter.var.interface import Target
from reporter.var.rolling import methods_wanted, roll, todays_figures


def trading_figures(
    project: Project, book: Book, funds: Funds, progress: Callable[[str], None]
) -> dict[str, Any]:
    """By key of the results."""
    settings, rules, bank = project.settings, project.rules, project.settings.bank
    rolled = {}
    for method in methods_wanted(settings.var):
        progress(f"VaR: {method}")
        rolled[method] = roll(method, book, settings.var)

    progress("Diagnostics and backtests")
    moves, levels = survey.window_moves(book), survey.window_levels(book)
    listed = {*rules.managed_currencies, *bank.managed_currencies}
    market = describe_market(book, settings.var, listed, project.market.simulated)
    diagnostics = survey.normality_tests(moves, "returns") + [
        survey.residual_test(one.method, one.residuals)
        for one in rolled.values()
        if one.residuals is not None
    ]
    dynamics, autoregressions = survey.time_series_tests(book, moves, levels, settings.var.garch)
    tests = [test for one in rolled.values() for test in backtests(one, book, settings)]
    verdicts = choice.judge(list(rolled), diagnostics, tests, settings.var)
    model = rolled[choice.selected(verdicts, settings.var)]
    one_day = Target(settings.var.confidence[0], 1)
    marks = {
        name: rolled[name].var[one_day][-1] for name in ("normal", model.method) if name in rolled
    }

    progress("Capital, limits and stress")
    missing_pnl = settings.backtest.missing_pnl
    standardised = standardised_charge(book.holdings, rules, funds.total)
    internal = internal_model(
        model, book, rules, missing_pnl, project.market.proxied, standardised.interest_rate_specific
    )
    capital = assess(
        standardised, internal, reserve(model, book), settings.capital.approach, funds, rules
    )
    managed = [factor.name for factor in market.factors if factor.managed_because]

    figures = {
        "tenors": list_tenors(book),
        "market": market,
        "statistics": survey.statistics(moves, "returns") + survey.statistics(levels, "levels"),
        "diagnostics": diagnostics + dynamics,
        "distribution": against_normal(moves[PORTFOLIO], marks),
        "autoregressions": autoregressions,
        "garch": [fit for one in rolled.values() for fit in one.fits],
        "var": [
            row for one in rolled.values() for row in todays_figures(one, book, settings.var, funds)
        ],
        "methods": verdicts,
        "selected_method": model.method,
        "recommended_method": choice.recommended(verdicts),
        "backtests": tests + reported_backtests(book, settings),
        "returns_backtest": against_returns(model, book, settings.backtest.days),
        "capital": capital,
        "pillar3": disclose(standardised, internal, model, book, rules, missing_pnl),
        "limits": check_limits(project, book, model),
        "stress": peg_breaks(managed, book.holdings, bank.currency, capital, funds, rules),
        # Two methods may rest on the same fit, and so make the same note.
        "notes": list({repr(note): note for one in rolled.values() for note in one.notes}.values()),
    }
    reasons = {
        "distribution": "constant",
        "recommended_method": "no_suitable_method" if tests else "no_backtest",
        "returns_backtest": "empty_book" if tests else "no_backtest",
    }
    return figures | {
        "reasons": {key: code for key, code in reasons.items() if figures[key] is None}
    }
