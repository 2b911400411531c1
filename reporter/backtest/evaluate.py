"""One backtest, with all its tests."""

from typing import get_args

import numpy as np

from reporter.backtest import clustering, coverage, shortfall
from reporter.backtest.causes import explain
from reporter.backtest.sample import Sample, take_sample
from reporter.base.arrays import Floats
from reporter.config.rulebook import CAPITAL_CONFIDENCE, FRTB_CONFIDENCE
from reporter.config.settings import Settings
from reporter.portfolio.book import Book
from reporter.results.risk.var import REPORTED, Backtest, BacktestResult, Daily, PnlKind
from reporter.var.interface import Target
from reporter.var.rolling import Rolling


def backtests(rolling: Rolling, book: Book, settings: Settings) -> list[Backtest]:
    targets = [Target(level, 1) for level in settings.var.confidence]
    return [test for target in targets for test in at_target(rolling, target, book, settings)]


def at_target(rolling: Rolling, target: Target, book: Book, settings: Settings) -> list[Backtest]:
    var, es = rolling.var[target], rolling.es[target]
    terms = settings.backtest.days, settings.backtest.missing_pnl
    return both_kinds(rolling.method, var, target.confidence, book, *terms, es)


def reported_backtests(book: Book, settings: Settings) -> list[Backtest]:
    """Of the one-day 99% VaR that the bank itself made, on the days that it is given for."""
    if book.actual is None or book.actual.reported is None:
        return []
    terms = settings.backtest.days, settings.backtest.missing_pnl
    return both_kinds(REPORTED, book.actual.reported, CAPITAL_CONFIDENCE, book, *terms)


def both_kinds(
    method: str,
    var: Floats,
    confidence: float,
    book: Book,
    days: int,
    missing_pnl: str,
    es: Floats | None = None,
) -> list[Backtest]:
    """On each kind of P&L that there is."""
    terms = days, missing_pnl
    samples = {kind: take_sample(book, var, kind, *terms, es) for kind in get_args(PnlKind)}
    return [
        evaluate(sample, method, confidence, kind, book)
        for kind, sample in samples.items()
        if sample
    ]


def run_tests(sample: Sample, confidence: float) -> dict[str, BacktestResult]:
    hits, known = sample.hits, sample.known
    count, days = int(hits.sum()), len(hits)
    var = sample.var if sample.missing_is_exception else sample.var[known]
    tests = {
        "kupiec": coverage.kupiec(count, days, confidence),
        "binomial": coverage.binomial(count, days, confidence),
        "independence": clustering.independence(hits, confidence),
        "conditional_coverage": clustering.conditional_coverage(hits, confidence),
        "first_failure": coverage.first_failure(hits, confidence),
        "duration": clustering.duration(hits, confidence),
        "dynamic_quantile": clustering.dynamic_quantile(hits, var, confidence),
    }
    if sample.es is None:
        untested = BacktestResult.explained("no_shortfall")
        return tests | {"acerbi_szekely": untested, "mcneil_frey": untested}
    days_known = sample.exceeded[known], sample.pnl[known], sample.var[known], sample.es[known]
    return tests | {
        "acerbi_szekely": shortfall.acerbi_szekely(*days_known, confidence),
        "mcneil_frey": shortfall.mcneil_frey(*days_known),
    }


def evaluate(sample: Sample, method: str, confidence: float, kind: PnlKind, book: Book) -> Backtest:
    hits, known = sample.hits, sample.known
    count, days = int(hits.sum()), len(hits)
    dates, var, pnl = sample.dates[known], sample.var[known], sample.pnl[known]
    es = (
        sample.es[known].tolist()
        if sample.es is not None and confidence == FRTB_CONFIDENCE
        else None
    )
    is_known = book.known[np.searchsorted(book.dates, sample.dates) - 1]
    is_known = is_known if sample.missing_is_exception else is_known[known]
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
        rate_interval=coverage.rate_interval(count, days),
        most_green=coverage.most_green(days, confidence),
        green_if_doubled=coverage.green_if_doubled(days, confidence),
        quantile_loss=quantile_loss(pnl, var, confidence) if known.any() else None,
        tests=run_tests(sample, confidence),
        exception_days=[
            explain(book, dates[at], var[at], -pnl[at], kind)
            for at in np.flatnonzero(sample.exceeded[known])
        ],
        missing_days=sample.dates[~known].tolist(),
        daily=Daily(date=dates.tolist(), var=var.tolist(), pnl=pnl.tolist(), es=es),
        days_known=int(is_known.sum()),
        exceptions_known=int(hits[is_known].sum()),
    )


def quantile_loss(pnl: Floats, var: Floats, confidence: float) -> float:
    """The mean pinball loss, which the true quantile makes least."""
    margin = pnl + var
    return float(np.mean(np.where(margin < 0, -confidence * margin, (1 - confidence) * margin)))
