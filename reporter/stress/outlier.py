"""The outlier test, on every reading of the banking book that the settings leave open."""

from collections.abc import Sequence
from itertools import product
from typing import Any

from reporter.config.rulebook import Rules
from reporter.config.settings import GapSettings
from reporter.inputs.banking import BankingRows, basel_spans
from reporter.inputs.market import MarketData
from reporter.instruments.schedules import months_between
from reporter.portfolio.banking import MIDPOINTS, by_bucket, has_own_rates
from reporter.portfolio.outside import OutsideBook
from reporter.results.banking import OpenQuestion, Repricing
from reporter.stress.repricing import reprice

# A table may carry a bond at less than its value, and in a bucket that ends a little before it.
_LEAST_CARRIED, _MONTHS_EARLY = 0.75, 3


def outlier_test(
    book: BankingRows,
    outside: Sequence[OutsideBook],
    market: MarketData,
    settings: GapSettings,
    rules: Rules,
    tier1: float | None,
) -> Repricing:
    """The figures of the reading that loses most. The verdict is that of them all, or none."""
    outside = [one for one in outside if one.name != "structural"]
    answers = _answers(book, outside, market, settings)
    # Derivatives are never among a table's assets and liabilities.
    payments = {
        answer: [
            due
            for one in outside
            for due in one.payments_due(with_securities=answer == "separate").items()
        ]
        for answer in answers["securities"]
    }
    tried = {}
    for amounts, securities, years in product(*answers.values()):
        tried[amounts, securities, years] = reprice(
            by_bucket(book, market, years),
            payments[securities],
            rules,
            tier1,
            with_interest=amounts == "principal",
        )
    reading = max(tried, key=lambda reading: tried[reading].worst_loss)
    worst, questions = tried[reading], []
    for at, (code, options) in enumerate(answers.items()):
        losses = [tried[*reading[:at], one, *reading[at + 1 :]].worst_loss for one in options]
        if min(losses) < max(losses):
            questions.append(
                OpenQuestion.model_validate(
                    {"code": code, "least": min(losses), "most": max(losses)}
                )
            )

    interest = "own_rates" if has_own_rates(book) else "curve"
    interest = interest if reading[0] == "principal" else "in_amounts"
    lacks_bonds = any(
        held.curves() and (held.family == "derivatives" or "separate" in answers["securities"])
        for one in outside
        for held in one.unpriced
    )
    figures: dict[str, Any] = dict(worst) | {
        "interest": interest,
        "basis": "estimated" if interest == "curve" or questions else "measured",
        "open_questions": questions,
        "least_loss": min(one.worst_loss for one in tried.values()) if questions else None,
    }
    if len({one.outlier for one in tried.values()}) > 1:
        return Repricing.explained("depends", **figures | {"outlier": None, "basis": "depends"})
    if lacks_bonds and worst.outlier is False:
        return Repricing.explained("bonds_left_out", **figures | {"outlier": None})
    return Repricing(**figures)


def _answers(
    book: BankingRows, outside: Sequence[OutsideBook], market: MarketData, settings: GapSettings
) -> dict[str, list[Any]]:
    """For each setting: the one that is given, or all that it could be."""
    is_open = any(span.is_open and span not in basel_spans().values() for span in book.spans)
    securities = ["separate", *["included"] * _could_hold(book, outside, market)]
    possible: dict[str, list[Any]] = {
        "amounts": ["principal", "cash_flows"],
        "securities": securities,
        "open_bucket_years": [0.0, *[float(MIDPOINTS[-1])] * is_open],
    }
    given = settings.model_dump(exclude_none=True)
    return {name: [given[name]] if name in given else both for name, both in possible.items()}


def _could_hold(book: BankingRows, outside: Sequence[OutsideBook], market: MarketData) -> bool:
    """Whether the table has enough assets, far enough out, for the bonds to be among them."""
    rows, so_far = book.in_reporting(market), 0.0
    bonds = [
        (months_between(market.as_of, day), held.value)
        for one in outside
        for held in one.holdings
        if (day := held.instrument.repricing_date()) and held.value > 0
    ]
    for months, value in sorted(bonds, reverse=True):
        so_far += value
        if rows["assets"][rows["upper"] >= months - _MONTHS_EARLY].sum() < _LEAST_CARRIED * so_far:
            return False
    return True
