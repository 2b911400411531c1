"""One backtest, with all its tests."""

from typing import get_args

import numpy as np

from reporter.arrays import Floats
from reporter.backtest import coverage
from reporter.backtest.causes import explain
from reporter.backtest.sample import Sample, take_sample
from reporter.config.rulebook import CAPITAL_CONFIDENCE
from reporter.config.settings import Settings
from reporter.portfolio.book import Book
from reporter.results.risk import REPORTED, Backtest, Daily, PnlKind
from reporter.var.interface import Target
from reporter.var.rolling import Rolling


def backtests(rolling: Rolling, book: Book, settings: Settings) -> list[Backtest]:
    days, missing = settings.backtest.days, settings.backtest.missing_pnl
    return [
        test
        for level in settings.var.confidence
        for test in both_kinds(
            rolling.method, rolling.var[Target(level, 1)], level, book, days, missing
        )
    ]


def reported_backtests(book: Book, settings: Settings) -> list[Backtest]:
    """Of the one-day 99% VaR that the bank itself made, on the days that it is given for."""
    if book.actual is None or book.actual.reported is None:
        return []
    terms = settings.backtest.days, settings.backtest.missing_pnl
    return both_kinds(REPORTED, book.actual.reported, CAPITAL_CONFIDENCE, book, *terms)


def both_kinds(
    method: str, var: Floats, confidence: float, book: Book, days: int, missing_pnl: str
) -> list[Backtest]:
    """On each kind of P&L that there is."""
    samples = {kind: take_sample(book, var, kind, days, missing_pnl) for kind in get_args(PnlKind)}
    return [
        evaluate(sample, method, confidence, kind, book)
        for kind, sample in samples.items()
        if sample
    ]


def evaluate(sample: Sample, method: str, confidence: float, kind: PnlKind, book: Book) -> Backtest:
    hits, known = sample.hits, sample.known
    count, days = int(hits.sum()), len(hits)
    dates, var, pnl = sample.dates[known], sample.var[known], sample.pnl[known]
    return Backtest.explained(
        "no_pnl",
        method=method,
        confidence=confidence,
        pnl=kind,
        observations=days,
        exceptions=count,
        expected_exceptions=days * (1 - confidence),
        zone=coverage.zone(count, days, confidence),
        kupiec_range=coverage.kupiec_range(days, confidence),
        quantile_loss=quantile_loss(pnl, var, confidence) if known.any() else None,
        tests={
            "kupiec": coverage.kupiec(count, days, confidence),
            "binomial": coverage.binomial(count, days, confidence),
            "independence": coverage.independence(hits),
            "conditional_coverage": coverage.conditional_coverage(hits, confidence),
        },
        exception_days=[
            explain(book, dates[at], var[at], -pnl[at], kind)
            for at in np.flatnonzero(sample.exceeded[known])
        ],
        missing_days=sample.dates[~known].tolist(),
        daily=Daily(date=dates.tolist(), var=var.tolist(), pnl=pnl.tolist()),
    )


def quantile_loss(pnl: Floats, var: Floats, confidence: float) -> float:
    """The mean pinball loss, which the true quantile makes least."""
    margin = pnl + var
    return float(np.mean(np.where(margin < 0, -confidence * margin, (1 - confidence) * margin)))
