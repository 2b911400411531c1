"""The banking book's part of the results: its rates, their tests, and gap VaR."""

from collections.abc import Sequence

import numpy as np

from reporter.diagnostics import survey
from reporter.diagnostics.normality import against_normal
from reporter.inputs.bank import BankInputs
from reporter.inputs.banking import BankingRows, basel_spans
from reporter.inputs.market import GapRate
from reporter.pipeline.contents import BankingFigures, Diagnostics
from reporter.portfolio.outside import OutsideBook
from reporter.results.banking import BankingBook, InterestRate, Repricing
from reporter.results.record import Note
from reporter.stress.outlier import outlier_test
from reporter.var.gap import gap_risks, rate_deviations
from reporter.var.rolling import shown_targets


def measure_banking_book(
    inputs: BankInputs, book: BankingBook, outside: Sequence[OutsideBook]
) -> BankingFigures:
    """The rates are tested over their whole history, as Abbasov does."""
    assert inputs.banking_book
    rates = {rate.name: _described(rate) for rate in inputs.gap_rates.values()}
    levels = {name: np.array(rate.level) for name, rate in rates.items()}
    changes = {name: np.diff(values) for name, values in levels.items()}
    deviation = rates[book.rate].daily_deviation if book.rate else None
    targets = shown_targets(inputs.settings.var)
    stands_in = book.rate and book.gap < 0 and "deposit_rate" not in inputs.gap_rates
    repricing, notes = _repriced(inputs, inputs.banking_book, outside)
    return BankingFigures(
        rates=list(rates.values()),
        diagnostics=Diagnostics(
            statistics=survey.statistics(levels, "levels") + survey.statistics(changes, "returns"),
            tests=survey.normality_tests(levels, "levels")
            + survey.normality_tests(changes, "returns"),
        ),
        gap=gap_risks(inputs.bank.name, book.gap, deviation, targets, inputs.funds),
        repricing=repricing,
        notes=notes + [Note(code="no_deposit_rate")] * bool(stands_in),
    )


def _repriced(
    inputs: BankInputs, book: BankingRows, outside: Sequence[OutsideBook]
) -> tuple[Repricing | None, list[Note]]:
    if not book.spans:
        return None, []
    own = [span for span in book.spans if span not in basel_spans().values()]
    wide = [span.range for span in own if not span.is_open]
    terms = inputs.market, inputs.settings.gap, inputs.rules, inputs.funds.tier1
    notes = [Note(code="buckets_spread", details={"buckets": wide})] * bool(wide)
    return outlier_test(book, outside, *terms), notes


def _described(rate: GapRate) -> InterestRate:
    percent = rate.levels.to_numpy()
    deviation, daily = rate_deviations(percent, rate.frequency, rate.window)
    return InterestRate.explained(
        "constant",
        series=rate.name,
        frequency=rate.frequency,
        date=[day.date() for day in rate.levels.index],
        level=(percent / 100).tolist(),
        window=rate.window,
        deviation=deviation,
        daily_deviation=daily,
        distribution=against_normal(percent / 100),
    )
