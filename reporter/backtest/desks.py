"""FRTB's backtest of a desk: its exceptions at 99% and at 97.5%, against fixed limits."""

from typing import get_args

import numpy as np

from reporter.backtest.sample import take_sample
from reporter.config.rulebook import CAPITAL_DAYS, Rules
from reporter.portfolio.book import Book
from reporter.results.risk.frtb import Desk, DeskBacktest
from reporter.results.risk.var import PnlKind
from reporter.var.interface import Target
from reporter.var.rolling import CAPITAL_BACKTEST, FRTB_BACKTEST, FRTB_ES, Rolling


def count_exceptions(
    model: Rolling, book: Book, rules: Rules, missing_pnl: str
) -> list[DeskBacktest]:
    counts = []
    limits = zip((CAPITAL_BACKTEST, FRTB_BACKTEST), rules.desk_exception_limits, strict=True)
    for target, limit in limits:
        for kind in get_args(PnlKind):
            if sample := take_sample(book, model.var[target], kind, CAPITAL_DAYS, missing_pnl):
                exceptions = int(sample.hits.sum())
                idle = np.logical_and.accumulate((sample.var == 0) & (sample.pnl == 0))
                counts.append(
                    DeskBacktest(
                        confidence=target.confidence,
                        pnl=kind,
                        observations=len(sample.hits) - int(idle.sum()),
                        exceptions=exceptions,
                        limit=limit,
                        breached=exceptions > limit,
                    )
                )
    return counts


def judge_desk(name: str, model: Rolling, headline: Target, counts: list[DeskBacktest]) -> Desk:
    """The limits are for a whole year: a shorter record can break them, but cannot meet them."""
    failed = any(one.breached for one in counts)
    # Beside a whole record, one with gaps passes if it would with an exception in every gap.
    whole = any(one.observations >= CAPITAL_DAYS for one in counts) and all(
        one.exceptions + CAPITAL_DAYS - one.observations <= one.limit for one in counts
    )
    return Desk.explained(
        "short_backtest",
        name=name,
        method=model.method,
        days_without_figure=model.days_without_figure,
        var=model.var[headline][-1],
        es=model.es[FRTB_ES][-1],
        backtests=counts,
        passed=False if failed else True if whole else None,
    )
