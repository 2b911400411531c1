"""The bank's own limits, on VaR and on positions."""

from collections.abc import Sequence

import numpy as np

from reporter.base.names import name_key
from reporter.config.limits import OwnLimit
from reporter.limits.month import Limited, Month
from reporter.limits.regulatory import currencies_known, overall_open
from reporter.portfolio.book import Book
from reporter.results.limits import Limit


def ids_of(limits: Sequence[OwnLimit]) -> list[str]:
    """From what each one limits, so that a form's placeholder outlasts a new limit above it."""
    taken: dict[str, str] = {}
    for limit in limits:
        parts = (
            limit.measure,
            limit.instrument or limit.type,
            None if limit.desk is None else f"desk_{limit.desk}",
            "of_capital" if limit.share_of_capital else None,
        )
        id = stem = "_".join(["own", *filter(None, parts)])
        number = 1
        while id.casefold() in taken:
            id = f"{stem}_{(number := number + 1)}"
        taken[id.casefold()] = id
    return list(taken.values())


def own_limit(id: str, limit: OwnLimit, limited: Limited, month: Month) -> Limit:
    return month.check(
        limited,
        np.full(len(month.dates), limit.limit or limit.share_of_capital),
        "money" if limit.limit else "share_of_capital",
        limit.warning,
        id=id,
        origin="bank",
        measure=limit.measure,
        subject=limit.instrument or limit.type,
        desk=limit.desk,
    )


def limited_position(book: Book, key: str | None, kind: str | None) -> Limited:
    """For currencies, the overall open position; for a price, the net one; else gross sizes."""
    if kind == "fx":
        return Limited(overall_open(book), currencies_known(book))
    prices = [factor.key if factor.is_price else "" for factor in book.factors]
    if key in prices:
        sizes = np.abs(book.net_positions[:, prices.index(key)])
        chosen = [any(spot.key == key for spot in one.spots()) for one in book.instruments]
    else:
        chosen = [
            key in (None, name_key(one.name)) and kind in (None, one.type)
            for one in book.instruments
        ]
        sizes = book.sizes[:, chosen].sum(axis=1)
    return Limited(sizes, book.known_days.of_instruments(np.array(chosen, dtype=bool)))
