"""VaR against the portfolio's returns at three levels (Obadović and Obadović 2009)."""

import numpy as np

from reporter.backtest import coverage
from reporter.backtest.sample import take_sample
from reporter.portfolio.book import Book
from reporter.results.risk.var import LevelBacktest, ReturnsBacktest
from reporter.var.rolling import THREE_LEVELS, Rolling


def against_returns(model: Rolling, book: Book, days: int) -> ReturnsBacktest | None:
    """In shares of the gross value at the close before; a day with an empty book has no return."""
    levels = []
    for target in THREE_LEVELS:
        held = np.where(book.gross > 0, model.var[target], np.nan)
        sample = take_sample(book, held, "hypothetical", days, "skip")
        if sample is None or not book.gross[-1]:
            return None
        gross = book.gross[np.searchsorted(book.dates, sample.dates) - 1]
        count, tested, level = int(sample.hits.sum()), len(sample.hits), target.confidence
        levels.append(
            LevelBacktest(
                confidence=level,
                var=held[-1],
                var_share_of_portfolio=held[-1] / book.gross[-1],
                exceptions=count,
                expected_exceptions=tested * (1 - level),
                kupiec_range=coverage.kupiec_range(tested, level),
                kupiec=coverage.kupiec(count, tested, level),
                daily_var=(sample.var / gross).tolist(),
            )
        )
    assert sample
    return ReturnsBacktest(
        date=sample.dates.tolist(), returns=(sample.pnl / gross).tolist(), levels=levels
    )
