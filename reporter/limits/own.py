"""The bank's own limits, on VaR and on positions."""

import numpy as np

from reporter.arrays import Floats
from reporter.config.limits import OwnLimit
from reporter.limits.month import Month
from reporter.limits.regulatory import overall_open
from reporter.portfolio.book import Book
from reporter.results.limits import Limit


def own_limit(number: int, limit: OwnLimit, amounts: Floats, month: Month) -> Limit:
    return month.check(
        amounts,
        np.full(len(month.dates), limit.limit or limit.share_of_capital),
        "money" if limit.limit else "share_of_capital",
        limit.warning,
        id=f"own_{number}",
        origin="bank",
        measure=limit.measure,
        subject=limit.instrument or limit.type,
        desk=limit.desk,
    )


def limited_position(book: Book, key: str | None, kind: str | None) -> Floats:
    """One instrument without its sign; for currencies, the overall open position; else gross."""
    if kind == "fx":
        return overall_open(book)
    chosen = [key in (None, one.key) and kind in (None, one.type) for one in book.instruments]
    gross: Floats = np.abs(book.values[:, chosen]).sum(axis=1)
    return gross
