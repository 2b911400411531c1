"""Whether the quotes cover what the book needs, and where one was carried forward."""

import datetime as dt
from collections.abc import Iterable

import numpy as np
import pandas as pd

from reporter.base.arrays import Dates, Floats, runs_of
from reporter.errors import Fault, InputError, quoted
from reporter.inputs.market import OLDEST_QUOTE, MarketData
from reporter.instruments.factors import RiskFactor
from reporter.portfolio.run import Run
from reporter.results.record import Note

LONGEST_GAP = 5


def refuse_old_prices(quotes: pd.DataFrame, market: MarketData) -> None:
    """`quotes` are those of today's factors."""
    if quotes.columns.empty:
        return
    file = market.files[quotes.columns[0]]
    days = quotes.dropna(how="all").index
    if days.empty:
        cause = f"the prices begin after {market.as_of}."
        raise InputError(Fault("no_prices", cause, "Add earlier prices.", file))
    last = days[-1].date()
    day = dt.timedelta(days=1)
    age = np.busday_count(last + day, market.as_of + day, busdaycal=market.workdays)
    if age > LONGEST_GAP:
        cause = f"the prices end on {last}, {age} business days before the as-of date."
        remedy = f"Add prices up to {market.as_of}, or choose an earlier as-of date."
        raise InputError(Fault("old_prices", cause, remedy, file))


def refuse_ended_quotes(keys: Iterable[str], market: MarketData) -> None:
    """A price carried for months would show a position with no risk, at a value long gone."""
    recent = market.prices[pd.Timestamp(market.as_of - dt.timedelta(OLDEST_QUOTE)) :].notna().any()
    faults = []
    for key in (key for key in sorted(set(keys)) if key in recent and not recent[key]):
        if len(days := market.prices[key].dropna().index):
            cause = f"{quoted(key)} is held, and its last quote is of {days[-1]:%Y-%m-%d}."
            setting = f'proxy = "…" under [series.{quoted(key)}]'
            remedy = f"Add later prices, or let another series stand in: {setting}."
            faults.append(Fault("ended_quotes", cause, remedy, market.files[key]))
    if faults:
        raise InputError(*faults)


def refuse_short_history(
    run: Run, exposure: Floats, factors: list[RiskFactor], files: dict[str, str]
) -> None:
    """Every factor held today needs a value, and a whole window of moves."""
    faults = []
    for at in np.flatnonzero(exposure):
        factor, moves = factors[at], len(run.dates) - run.first_moves[at]
        name, file = quoted(factor.name), files[factor.key]
        if moves < run.window:
            cause = f"{name} has {moves} daily moves, and the window needs {run.window}."
            remedy = (
                "Add earlier prices, lower `window` under [var], or let another series"
                f' stand in: proxy = "…" under [series.{name}].'
            )
            faults.append(Fault("short_history", cause, remedy, file, column=factor.name))
        elif np.isnan(exposure[at]):
            cause = f"{name} cannot be valued: it or its currency has no price that early."
            faults.append(
                Fault("no_prices", cause, "Add earlier prices.", file, column=factor.name)
            )
    if faults:
        raise InputError(*faults)


def holes(dates: Dates, workdays: np.busdaycalendar) -> list[Note]:
    """Where no series has a quote, several days' moves count as one day's."""
    lacking = np.busday_count(dates[:-1], dates[1:], busdaycal=workdays) - 1
    if not len(long := np.flatnonzero(lacking > LONGEST_GAP)):
        return []
    start, end = map(str, dates[long[-1] : long[-1] + 2])
    details = {"days": int(lacking[long[-1]]), "start": start, "end": end, "count": len(long)}
    return [Note(code="calendar_gap", details=details)]


def carried_forward(
    quotes: pd.DataFrame,
    dates: Dates,
    needed_until: dict[str, np.datetime64],
    names: dict[str, str],
) -> list[Note]:
    """Notes on the series that lack quotes between their start and their last use."""
    notes = []
    for key, until in needed_until.items():
        days = dates[dates <= until]
        first = quotes[key].dropna().index.to_numpy("datetime64[D]")[0]
        lacking = quotes[key].reindex(pd.DatetimeIndex(days)).isna().to_numpy()
        gaps = runs_of(lacking & (days > first))
        if len(gaps):
            lengths = gaps[:, 1] - gaps[:, 0]
            details = {"days": int(lengths.sum()), "longest": int(lengths.max())}
            notes.append(Note(code="carried_forward", subject=names.get(key, key), details=details))
            if len(long := gaps[lengths > LONGEST_GAP]):
                start, stop = long[-1]
                gap = {
                    "days": int(stop - start),
                    "start": str(days[start]),
                    "end": str(days[stop - 1]),
                    "count": len(long),
                }
                notes.append(Note(code="quote_gap", subject=names.get(key, key), details=gap))
    return notes


def skipped_snapshots(given: Dates, used: Dates, as_of: dt.date) -> list[Note]:
    """Those of this month that were replaced before any quote came: no limit sees them."""
    skipped = np.setdiff1d(given[given >= np.datetime64(as_of.replace(day=1))], used)
    details = {"dates": [str(day) for day in skipped]}
    return [Note(code="snapshot_skipped", details=details)] if len(skipped) else []
