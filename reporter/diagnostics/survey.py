"""Runs the diagnostics over today's window: on each factor, and on the book's P&L."""

from collections.abc import Mapping

from reporter.base.arrays import Floats
from reporter.config.var import GarchOptions
from reporter.diagnostics import descriptive, normality, time_series
from reporter.diagnostics.autoregression import choose_lags
from reporter.diagnostics.factors import CHARTED, by_size
from reporter.portfolio.book import Book
from reporter.results.risk.dynamics import Autoregression
from reporter.results.risk.statistics import PORTFOLIO, Basis, Diagnostic, SeriesStatistics


def window_moves(book: Book) -> dict[str, Floats]:
    """The book's scenario P&L, then each factor's moves, the largest position first."""
    today = book.today
    factors = {today.factors[at]: today.moves[-today.window :, at] for at in by_size(book)}
    return {PORTFOLIO: today.scenario_pnl[0], **factors}


def window_levels(book: Book) -> dict[str, Floats]:
    """The prices behind those moves: one more than there are moves."""
    today = book.today
    return {today.factors[at]: book.prices[-today.window - 1 :, at] for at in by_size(book)}


def statistics(series: Mapping[str, Floats], basis: Basis) -> list[SeriesStatistics]:
    return [descriptive.describe(values, name, basis) for name, values in series.items()]


def normality_tests(series: Mapping[str, Floats], basis: Basis) -> list[Diagnostic]:
    return [
        Diagnostic(series=name, basis=basis, test=test, **dict(normality.run_test(test, values)))
        for name, values in series.items()
        for test in normality.TESTS
    ]


def residual_test(method: str, residuals: Floats) -> Diagnostic:
    result = dict(normality.run_test("jarque_bera", residuals))
    return Diagnostic(
        series=PORTFOLIO, basis="residuals", test="jarque_bera", method=method, **result
    )


def time_series_tests(
    book: Book, moves: Mapping[str, Floats], levels: Mapping[str, Floats], options: GarchOptions
) -> tuple[list[Diagnostic], list[Autoregression]]:
    """The tests of every series, and the correlograms of the largest factors that vary."""
    dates = book.today.dates[-book.today.window :].tolist()
    tests: list[Diagnostic] = []
    charted: list[Autoregression] = []
    for name, values in moves.items():
        lags = None if time_series.untestable(values) else choose_lags(values, name, options)
        if lags and max(lags) > len(values) // 4:
            lags = None
        # The portfolio's level is its P&L so far.
        tests += time_series.examine(name, levels.get(name, values.cumsum()), values, lags)
        if lags is not None and name != PORTFOLIO and len(charted) < CHARTED:
            charted.append(time_series.correlogram(name, dates, values, lags))
    return tests, charted
