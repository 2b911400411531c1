"""The book as plain prices and quantities, for the audit report and the workbook's formulas."""

import math

import numpy as np

from reporter.portfolio.book import Book
from reporter.portfolio.run import Run, profit
from reporter.results.workings import WorkedDay, WorkedFactor, WorkedPart, Workings
from reporter.var.interface import Target
from reporter.var.tails import rank

_MOST_PRICES = 150_000  # some 300 factors over two years; a workbook with more is of no use
_MOST_PARTS = 20


def workings(book: Book, home: str, target: Target) -> Workings | None:
    """Of the last run: a factor bought earlier may have brought days of its own to the calendar."""
    run = book.runs[-1]
    days = np.searchsorted(book.dates, run.dates[run.rows])
    if not len(ever := np.flatnonzero(run.exposures.any(axis=0))):
        return None
    start, today = run.rows[0] - run.window, run.window_of(-1)
    sizes = np.zeros(len(book.factors))
    sizes[today.held] = np.abs(today.exposure) * today.moves.std(axis=0)
    order = ever[np.argsort(-sizes[ever], kind="stable")]
    shown, others = np.split(order, [max(_MOST_PRICES // (len(run.dates) - start), 1)])
    column = {one.key: at for at, one in enumerate(book.instruments)}
    derived = {spot.key for one in book.instruments for spot in one.spots() if spot.key != one.key}
    factors, rates = [], {}
    for at in shown.tolist():
        factor, prices = book.factors[at], book.prices[start:, at]
        if not factor.is_price or factor.key in derived:
            exposures = book.exposures[days, at]
            per_unit = (
                1.0 if factor.absolute else np.where(exposures == 0, 1, book.prices[run.rows, at])
            )
            currency, quantity = home, exposures / per_unit
        else:
            currency, quantity = factor.currency, book.units[days, column[factor.key]]
            if currency != home:
                # Before its first quote, nothing is held in a currency.
                rates[currency] = np.nan_to_num(book.exchange_rates[days, column[factor.key]])
        factors.append(
            WorkedFactor(
                name=factor.name,
                type=factor.type,
                currency=currency,
                changes="absolute" if factor.absolute else "relative",
                price=prices[~np.isnan(prices)].tolist(),
                quantity=quantity.tolist(),
            )
        )
    rest = np.isin(today.held, others)
    return Workings(
        dates=run.dates[start:].tolist(),
        days=run.dates[run.rows].tolist(),
        factors=factors,
        exchange_rates={code: rates[code].tolist() for code in sorted(rates)},
        others=len(others),
        others_pnl=profit(today.moves[:, rest], today.exposure[rest]).tolist() * bool(len(others)),
        options_pnl=(book.today.scenario_pnl[0] - book.today.linear_pnl[0]).tolist()
        * any(book.options),
        worked_day=_worked_day(run, target),
    )


def _worked_day(run: Run, target: Target) -> WorkedDay:
    today, worst = run.window_of(-1), rank(run.window, target.confidence)
    pnl = today.pnl(today.moves)
    at = int(np.argsort(pnl, kind="stable")[worst - 1])
    parts = today.exposure * today.moves[at] + 0.0
    largest = np.argsort(-np.abs(parts), kind="stable")[:_MOST_PARTS]
    return WorkedDay(
        date=run.dates[today.row - run.window + 1 + at].item(),
        rank=worst,
        parts=[
            WorkedPart(
                factor=run.factors[today.held[one]],
                exposure=today.exposure[one],
                move=today.moves[at, one],
                pnl=parts[one],
            )
            for one in largest
        ],
        other_factors=np.delete(parts, largest).sum(),
        options=pnl[at] - parts.sum() if today.options else None,
        pnl=pnl[at],
        var=0.0 - pnl[at] * math.sqrt(target.horizon),
    )
