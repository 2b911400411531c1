"""The past on today's books: its worst day and ten days, and named episodes.

A class of risk moves only if all that a book holds of it has a history. With one leg of a hedge
left still, the other would show a loss that never was.
"""

import datetime as dt
from functools import partial

import numpy as np
import pandas as pd

from reporter.base.arrays import Bools, Floats, Ints
from reporter.config.scenarios import Listed
from reporter.portfolio.revaluation import Revaluer
from reporter.results.stress import RISK_CLASSES, Episode, Stress
from reporter.stress.tester import PARTS, Moved, StressTester

_SPANS = {"worst_day": 1, "worst_ten_days": 10}
_FRESH = pd.Timedelta(days=7)  # the oldest quote that still speaks for an episode's start or end


def worst_runs(tester: StressTester) -> list[Stress]:
    """The worst for capital; or for a bank that holds nothing else, for its other securities."""
    books = [tester.book, *(book for name, book in tester.outside.items() if name in PARTS)]
    books = [book for book in books if book.held.any()] or list(tester.outside.values())
    dates, found = tester.book.dates, []
    moving = [(_whole_classes(book, book.known) & book.held).any(axis=1) for book in books]
    for id, days in _SPANS.items() if books else ():
        starts = np.flatnonzero(np.any(moving, axis=0)[:-days])
        if len(starts):
            losses = [book.losses(_run(book, starts, days)) for book in books]
            start = int(starts[np.sum(losses, axis=0).argmax()])
            found.append(
                tester.test(
                    partial(_one_run, start=start, days=days),
                    id=id,
                    kind="historical",
                    start=dates[start].item(),
                    end=dates[start + days].item(),
                    searched_from=dates[starts[0]].item(),
                )
            )
    return found


def replay(tester: StressTester, listed: Listed, as_of: dt.date) -> Stress | Episode:
    def move(book: Revaluer) -> Moved:
        before, after = (_quotes_on(book, day) for day in ends)
        known = ~np.isnan(before + after)
        levels = book.replayed(np.where(_whole_classes(book, known), before, np.nan), after)
        return Moved(levels, book.held & ~known)

    ends = pd.DatetimeIndex([listed.scenario.start, listed.scenario.end])
    is_covered = (
        _whole_classes(book, ~move(book).lacking)[book.held].any() for book in tester.books
    )
    if ends[1].date() > as_of or not any(is_covered):
        return Episode.model_validate(listed.about)
    return tester.test(move, kind="historical", **listed.about)


def _run(book: Revaluer, starts: Ints, days: int) -> Floats:
    before = np.where(_whole_classes(book, book.known[starts]), book.history[starts], np.nan)
    return book.replayed(before, book.history[starts + days])


def _one_run(book: Revaluer, start: int, days: int) -> Moved:
    return Moved(_run(book, np.array([start]), days)[0], book.held & ~book.known[start])


def _quotes_on(book: Revaluer, day: pd.Timestamp) -> Floats:
    recent = book.quotes[day - _FRESH : day].ffill().to_numpy(float)
    return recent[-1] if len(recent) else np.full(len(book.factors), np.nan)


def _whole_classes(book: Revaluer, known: Bools) -> Bools:
    """Along the last axis: the factors in whose class everything held is known."""
    moving = known.copy()
    for name in RISK_CLASSES:
        # A curve that is not quoted daily hedges no other, and holds none back.
        members = (book.classes == name) & ~book.lacks_curve
        moving[..., members] = known[..., members & book.held].all(axis=-1, keepdims=True)
    return moving
