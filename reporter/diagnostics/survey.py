"""Runs the diagnostics over today's window: on each factor, and on the book's P&L."""

from collections.abc import Collection, Mapping

import numpy as np

from reporter.arrays import Floats
from reporter.diagnostics import descriptive, managed, normality
from reporter.portfolio.book import Book
from reporter.portfolio.summary import GOLD
from reporter.results.statistics import (
    PORTFOLIO,
    Diagnostic,
    Factor,
    Market,
    PriceHistory,
    SeriesStatistics,
)

# The largest factors only, or the results of a large book would be mostly these.
_CORRELATED = 50
_CHARTED = 12


def window_series(book: Book) -> dict[str, Floats]:
    """The book's scenario P&L, then each factor's moves, the largest position first."""
    today = book.today
    moves = today.moves[-today.window :]
    factors = {today.factors[at]: moves[:, at] for at in _by_size(book)}
    return {PORTFOLIO: today.scenario_pnl[0], **factors}


def statistics(series: Mapping[str, Floats]) -> list[SeriesStatistics]:
    return [descriptive.describe(values, name, "returns") for name, values in series.items()]


def normality_tests(series: Mapping[str, Floats]) -> list[Diagnostic]:
    return [
        Diagnostic(
            series=name, basis="returns", test=test, **dict(normality.run_test(test, values))
        )
        for name, values in series.items()
        for test in normality.TESTS
    ]


def residual_test(method: str, residuals: Floats) -> Diagnostic:
    result = dict(normality.run_test("jarque_bera", residuals))
    return Diagnostic(
        series=PORTFOLIO, basis="residuals", test="jarque_bera", method=method, **result
    )


def market(book: Book, listed_as_managed: Collection[str], simulated: Collection[str]) -> Market:
    today, order = book.today, _by_size(book)
    carried = {
        note.subject: note.details["days"] for note in book.notes if note.code == "carried_forward"
    }

    def factor(at: int) -> Factor:
        instrument, moves = book.instruments[at], today.moves[today.first_moves[at] :, at]
        volatility = managed.annual_volatility(moves[-today.window :])
        recent = managed.annual_volatility(moves[-managed.RECENT_DAYS :])
        signs = managed.managed_because(
            volatility, recent, listed=instrument.key in listed_as_managed
        )
        return Factor(
            name=instrument.name,
            type=instrument.type,
            changes="absolute" if today.absolute[at] else "relative",
            exposure=today.exposures[0, at],
            volatility=volatility,
            recent_volatility=recent,
            first_date=today.dates[today.first_moves[at] - 1].item(),
            carried_days=carried.get(instrument.name, 0),
            simulated=instrument.key in simulated,
            managed_because=signs if instrument.type == "fx" and instrument.key != GOLD else [],
        )

    def history(at: int) -> PriceHistory:
        shown = (today.dates >= book.history_start) & ~np.isnan(book.prices[:, at])
        dates, prices = today.dates[shown].tolist(), book.prices[shown, at].tolist()
        return PriceHistory(series=today.factors[at], date=dates, price=prices)

    largest = order[:_CORRELATED]
    names = [today.factors[at] for at in largest]
    return Market(
        window_start=today.dates[-today.window].item(),
        window_end=today.dates[-1].item(),
        factors=[factor(at) for at in order],
        correlations=descriptive.correlate(today.moves[-today.window :, largest], names),
        prices=[history(at) for at in order[:_CHARTED]],
    )


def _by_size(book: Book) -> list[int]:
    column = {instrument.key: at for at, instrument in enumerate(book.instruments)}
    ordered = sorted(book.holdings, key=lambda holding: -abs(holding.value))
    return [column[holding.instrument.key] for holding in ordered]
