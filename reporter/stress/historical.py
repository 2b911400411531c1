"""The past on today's book: its worst day and ten days, and named episodes.

A class of risk moves only if all that is held of it has a history. With one leg of a hedge left
still, the other would show a loss that never was.
"""

import datetime as dt

import numpy as np
import pandas as pd

from reporter.base.arrays import Bools
from reporter.config.scenarios import Listed
from reporter.portfolio.revaluation import Revaluer
from reporter.results.stress import RISK_CLASSES, Episode, Stress
from reporter.stress.tester import StressTester

_SPANS = {"worst_day": 1, "worst_ten_days": 10}
_FRESH = pd.Timedelta(days=7)  # the oldest quote that still speaks for an episode's start or end
# The move after a suspension is a real loss of one day; that after years without a quote is not.
_LONGEST_CARRIED = 250


def worst_runs(tester: StressTester) -> list[Stress]:
    book, found = tester.book, []
    carried = book.quotes.ffill(limit=_LONGEST_CARRIED)
    known = carried.reindex(pd.DatetimeIndex(book.dates), method="ffill").notna().to_numpy()
    moving = _whole_classes(book, known)
    for id, days in _SPANS.items():
        starts = np.flatnonzero((moving[:-days] & book.held).any(axis=1))
        if len(starts):
            before = np.where(moving[starts], book.history[starts], np.nan)
            levels = book.replayed(before, book.history[starts + days])
            worst = int(book.losses(levels).argmax())
            start = starts[worst]
            found.append(
                tester.test(
                    levels[worst],
                    id=id,
                    kind="historical",
                    start=book.dates[start].item(),
                    end=book.dates[start + days].item(),
                    searched_from=book.dates[starts[0]].item(),
                    **_shortfall(book, known[start]),
                )
            )
    return found


def replay(tester: StressTester, listed: Listed, as_of: dt.date) -> Stress | Episode:
    if listed.scenario.end and listed.scenario.end > as_of:
        return Episode.model_validate(listed.about)
    book, ends = tester.book, []
    for day in pd.DatetimeIndex([listed.scenario.start, listed.scenario.end]):
        recent = book.quotes[day - _FRESH : day].ffill().to_numpy(float)
        ends.append(recent[-1] if len(recent) else np.full(len(book.factors), np.nan))
    known = ~np.isnan(ends[0] + ends[1])
    moving = _whole_classes(book, known)
    if not (moving & book.held).any():
        return Episode.model_validate(listed.about)
    levels = book.replayed(np.where(moving, ends[0], np.nan), ends[1])
    return tester.test(levels, kind="historical", **listed.about, **_shortfall(book, known))


def _whole_classes(book: Revaluer, known: Bools) -> Bools:
    """Along the last axis: the factors in whose class everything held is known."""
    moving = np.empty_like(known)
    for name in RISK_CLASSES:
        members = book.classes == name
        moving[..., members] = known[..., members & book.held].all(axis=-1, keepdims=True)
    return moving


def _shortfall(book: Revaluer, known: Bools) -> dict[str, list[str]]:
    lacking = book.held & ~known
    return {
        "left_still": [name for name in RISK_CLASSES if name in book.classes[lacking]],
        "lacking": [book.factors[at].name for at in np.flatnonzero(lacking)],
    }
