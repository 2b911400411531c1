"""Today's risk factors: their volatility, their correlations and their prices."""

import math
from collections.abc import Collection

import numpy as np
from scipy.special import ndtri

from reporter.base.arrays import Floats
from reporter.config.var import VarSettings
from reporter.diagnostics import descriptive, managed
from reporter.instruments.charges import GOLD
from reporter.portfolio.book import Book
from reporter.results.risk.statistics import Factor, Market, PriceHistory

# The largest factors only, or the results of a large book would be mostly these.
_CORRELATED = 50
CHARTED = 12


def describe_market(
    book: Book,
    settings: VarSettings,
    listed_as_managed: Collection[str],
    simulated: Collection[str],
) -> Market:
    today, order = book.today, by_size(book)
    carried = {
        note.subject: note.details["days"] for note in book.notes if note.code == "carried_forward"
    }
    gaps = {note.subject: note.details for note in book.notes if note.code == "quote_gap"}

    def quoted_moves(at: int) -> Floats:
        """Without the latest long run of missing quotes: a feed that has stopped is no peg."""
        known = np.arange(len(today.dates)) >= today.first_moves[at]
        if gap := gaps.get(book.factors[at].name):
            start, end = (np.datetime64(str(gap[side])) for side in ("start", "end"))
            quoted = known & ((today.dates < start) | (today.dates > end))
            known = quoted if quoted.sum() >= managed.RECENT_DAYS else known
        return np.asarray(today.moves[known, at])

    def factor(at: int) -> Factor:
        held, moves = book.factors[at], today.moves[today.first_moves[at] :, at]
        volatility = managed.annual_volatility(moves[-today.window :])
        recent = managed.annual_volatility(moves[-managed.RECENT_DAYS :])
        signs = []
        if held.is_currency and held.key != GOLD:
            listed = held.key in listed_as_managed
            signs = managed.managed_because(quoted_moves(at), today.window, listed=listed)
        deviation = abs(today.exposures[0, at]) * descriptive.deviation(moves[-today.window :])
        return Factor(
            name=held.name,
            type=held.type,
            changes="absolute" if today.absolute[at] else "relative",
            exposure=today.exposures[0, at],
            standalone_var=ndtri(settings.confidence[0])
            * deviation
            * math.sqrt(settings.horizon[0]),
            volatility=volatility,
            recent_volatility=recent,
            first_date=today.dates[today.first_moves[at] - 1].item(),
            carried_days=carried.get(held.name, 0),
            simulated=held.key in simulated,
            managed_because=signs,
        )

    def history(at: int) -> PriceHistory:
        shown = (today.dates >= book.history_start) & ~np.isnan(book.prices[:, at])
        dates, prices = today.dates[shown].tolist(), book.prices[shown, at].tolist()
        return PriceHistory(
            series=today.factors[at], type=book.factors[at].type, date=dates, price=prices
        )

    largest = order[:_CORRELATED]
    names = [today.factors[at] for at in largest]
    return Market(
        window_start=today.dates[-today.window].item(),
        window_end=today.dates[-1].item(),
        factors=[factor(at) for at in order],
        correlations=descriptive.correlate(today.moves[-today.window :, largest], names),
        prices=[history(at) for at in order[:CHARTED]],
    )


def by_size(book: Book) -> list[int]:
    """Today's factors, the largest position first. A tenor's is about the value mapped to it."""
    values = book.net_positions[-1]
    sizes = {
        at: abs(
            (factor.is_price and values[at])
            or exposure / max(factor.years, 0.25 if factor.is_tenor else 1)
        )
        for at, (factor, exposure) in enumerate(zip(book.factors, book.exposures[-1], strict=True))
        if exposure
    }
    return sorted(sizes, key=sizes.__getitem__, reverse=True)
