"""The trading book's figures, stage by stage."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from reporter.backtest.evaluate import backtests, reported_backtests
from reporter.capital.pillar3 import disclose
from reporter.config.var import VarSettings
from reporter.diagnostics import survey
from reporter.diagnostics.factors import describe_market
from reporter.diagnostics.normality import against_normal
from reporter.inputs.bank import BankInputs
from reporter.pipeline.books import Books, fallen_prices
from reporter.pipeline.contents import Diagnostics, TradingFigures, VarFigures
from reporter.pipeline.desks import Desks
from reporter.pipeline.models import Models, run_models, var_figures
from reporter.pipeline.returns import returns
from reporter.pipeline.standing import standing
from reporter.pipeline.workings import workings
from reporter.portfolio.book import Book
from reporter.portfolio.profiles import option_profiles
from reporter.portfolio.summary import list_tenors
from reporter.results.record import Note
from reporter.results.risk.statistics import PORTFOLIO, Diagnostic, Market
from reporter.var.interface import Target
from reporter.var.rolling import roll_model, shown_targets, todays_figures


def measure_trading_book(
    inputs: BankInputs, books: Books, threads: ThreadPoolExecutor, progress: Callable[[str], None]
) -> TradingFigures:
    settings, book = inputs.settings, books.trading
    assert book
    progress("Diagnostics")
    normality = survey.normality_tests(survey.window_moves(book), "returns")
    models = run_models(book, settings, normality, threads, progress)
    model = models.own
    market = _market(inputs, book)
    diagnostics = _diagnostics(book, market, normality, models, settings.var)

    progress("Decomposition")
    desks = Desks(inputs)
    desk_books, notes = desks.of_today()
    by_desk = desk_books if len(desk_books) > 1 else {}
    var = var_figures(book, models, by_desk, settings, inputs.rules, inputs.funds, threads)
    split = {row.by for row in var.decomposition if row.method == model.method}
    if by_desk and split and "desk" not in split:
        notes.append(Note(code="no_desk_split"))

    progress("Capital, limits and stress")
    stands = standing(inputs, books, model, market, desks)
    return TradingFigures(
        diagnostics=diagnostics,
        var=var,
        standing=stands,
        price_falls=fallen_prices(inputs),
        desks=[desks.judged(name, model.method) for name in desk_books],
        tenors=list_tenors(book),
        option_profiles=option_profiles(book, inputs.market),
        pillar3=disclose(stands.capital, model, book, inputs.rules, settings.backtest.missing_pnl),
        workings=workings(book, inputs.bank.currency, shown_targets(settings.var)[0]),
        returns=returns(inputs, book, stands.capital),
        notes=notes,
    )


def measure_for_comparison(inputs: BankInputs, books: Books, method: str) -> TradingFigures:
    """Only the figures needed to compare an earlier day with today, by one VaR method."""
    settings, book = inputs.settings, books.trading
    assert book
    model = roll_model(method, book, settings.var)
    market = _market(inputs, book)
    return TradingFigures(
        diagnostics=Diagnostics(market),
        var=VarFigures(
            selected_method=model.method,
            today=todays_figures(model, book, settings.var, inputs.funds),
            backtests=backtests(model, book, settings) + reported_backtests(book, settings),
        ),
        standing=standing(inputs, books, model, market, Desks(inputs)),
    )


def _diagnostics(
    book: Book, market: Market, normality: list[Diagnostic], models: Models, settings: VarSettings
) -> Diagnostics:
    moves = survey.window_moves(book)
    levels = survey.window_levels(book)
    dynamics, autoregressions = survey.time_series_tests(book, moves, levels, settings.garch)
    one_day = Target(settings.confidence[0], 1)
    marks = {
        name: models.rolled[name].var[one_day][-1]
        for name in ("normal", models.own.method)
        if name in models.rolled
    }
    return Diagnostics(
        market=market,
        statistics=survey.statistics(moves, "returns") + survey.statistics(levels, "levels"),
        tests=normality + models.residual_tests + dynamics,
        distribution=against_normal(moves[PORTFOLIO], marks),
        autoregressions=autoregressions,
    )


def _market(inputs: BankInputs, book: Book) -> Market:
    listed = {*inputs.rules.managed_currencies, *inputs.settings.bank.managed_currencies}
    return describe_market(book, inputs.settings.var, listed, inputs.market.simulated)
