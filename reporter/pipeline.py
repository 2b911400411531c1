"""From a loaded project to its results, stage by stage."""

from collections.abc import Callable

from threadpoolctl import threadpool_limits

from reporter.backtest import choice
from reporter.backtest.evaluate import backtests
from reporter.capital.adequacy import assess
from reporter.capital.internal_model import internal_model, reserve
from reporter.capital.standardised import standardised_charge
from reporter.config.settings import Settings
from reporter.diagnostics import survey
from reporter.diagnostics.normality import against_normal
from reporter.findings.collect import find, find_in_data
from reporter.load.project import Project
from reporter.portfolio.actual import Funds, latest_funds
from reporter.portfolio.book import Book, build_book
from reporter.portfolio.summary import list_positions, summarise
from reporter.results import Results
from reporter.results.book import Bank
from reporter.results.document import Reading
from reporter.results.risk import Parameters
from reporter.results.statistics import PORTFOLIO
from reporter.stress.peg_break import peg_breaks
from reporter.var.methods import METHODS
from reporter.var.rolling import methods_wanted, roll, todays_figures


def run(project: Project, progress: Callable[[str], None]) -> Results:
    # With more threads the order of sums, and so the last digit, would follow the machine.
    with threadpool_limits(limits=1, user_api="blas"):
        results = _figures(project, progress)
    return results.model_copy(update={"findings": find(results)})


def read(project: Project) -> Reading:
    """As far as the book, which is the last stage that can find fault with the input."""
    reading = _reading(project, build_book(project), latest_funds(project.capital))
    return reading.model_copy(update={"findings": find_in_data(reading)})


def _reading(project: Project, book: Book, funds: Funds) -> Reading:
    bank = project.settings.bank.model_dump(include={"name", "currency", "systemic", "fictional"})
    return Reading(
        as_of=project.as_of,
        bank=Bank(rulebook=project.rulebook, **bank),
        sources=project.sources,
        book=summarise(project, book, funds),
        positions=list_positions(book, funds),
        notes=[*project.notes, *book.notes],
    )


def _figures(project: Project, progress: Callable[[str], None]) -> Results:
    settings, rules, bank = project.settings, project.rules, project.settings.bank
    book, funds = build_book(project), latest_funds(project.capital)

    rolled = {}
    for method in methods_wanted(settings.var):
        progress(f"VaR: {method}")
        rolled[method] = roll(method, book, settings.var)

    progress("Normality tests and backtests")
    series = survey.window_series(book)
    market = survey.market(
        book, {*rules.managed_currencies, *bank.managed_currencies}, project.market.simulated
    )
    diagnostics = survey.normality_tests(series) + [
        survey.residual_test(one.method, one.residuals)
        for one in rolled.values()
        if one.residuals is not None
    ]
    tests = [test for one in rolled.values() for test in backtests(one, book, settings)]
    verdicts = choice.judge(list(rolled), diagnostics, tests, settings.var)
    model = rolled[choice.selected(verdicts, settings.var)]

    progress("Capital and stress")
    capital = assess(
        standardised_charge(book.holdings, rules),
        internal_model(model, book, rules, settings.backtest.missing_pnl, project.market.proxied),
        reserve(model, book),
        settings.capital.approach,
        funds,
        rules,
    )
    managed = [factor.name for factor in market.factors if factor.managed_because]
    stress = peg_breaks(managed, book.holdings, bank.currency, capital, funds, rules)

    # Two methods may rest on the same fit, and so make the same note.
    method_notes = {repr(note): note for one in rolled.values() for note in one.notes}
    distribution = against_normal(series[PORTFOLIO])
    reading = _reading(project, book, funds)
    reasons = {} if distribution else {"distribution": "constant"}
    return Results.explained(
        "no_suitable_method" if tests else "no_backtest",
        **dict(reading) | {"notes": [*reading.notes, *method_notes.values()], "reasons": reasons},
        parameters=_parameters(settings),
        market=market,
        statistics=survey.statistics(series),
        diagnostics=diagnostics,
        distribution=distribution,
        var=[row for one in rolled.values() for row in todays_figures(one, settings.var, funds)],
        methods=verdicts,
        selected_method=model.method,
        recommended_method=choice.recommended(verdicts),
        backtests=tests,
        capital=capital,
        stress=stress,
        rules=rules.applied,
    )


def _parameters(settings: Settings) -> Parameters:
    var = settings.var.model_dump(mode="json", exclude={"methods"})
    options = {name: var.pop(name) for name in METHODS if name in var}
    backtest = settings.backtest
    return Parameters(
        **var, options=options, backtest_days=backtest.days, missing_pnl=backtest.missing_pnl
    )
