"""The banking book's part of the results: its rates, their tests, and gap VaR."""

from typing import Any

import numpy as np

from reporter.diagnostics import survey
from reporter.diagnostics.normality import against_normal
from reporter.load.market.gap_rates import Rate
from reporter.load.project.bank import Project
from reporter.portfolio.actual import Funds
from reporter.portfolio.banking import by_bucket
from reporter.results.banking import BankingBook, InterestRate
from reporter.results.record import Note
from reporter.stress.repricing import reprice
from reporter.var.gap import gap_risks, rate_deviations
from reporter.var.rolling import shown_targets


def banking_figures(project: Project, book: BankingBook, funds: Funds) -> dict[str, Any]:
    """By key of the results. The rates are tested over their whole history, as Abbasov does."""
    rates = {rate.name: _described(rate) for rate in project.rates.values()}
    levels = {name: np.array(rate.level) for name, rate in rates.items()}
    changes = {name: np.diff(values) for name, values in levels.items()}
    deviation = rates[book.rate].daily_deviation if book.rate else None
    stands_in = book.rate and book.gap < 0 and "deposit_rate" not in project.rates
    buckets = by_bucket(project)
    return {
        "repricing": reprice(buckets, project.rules, funds.tier1) if buckets else None,
        "reasons": {} if buckets else {"repricing": "no_buckets"},
        "rates": list(rates.values()),
        "statistics": survey.statistics(levels, "levels") + survey.statistics(changes, "returns"),
        "diagnostics": survey.normality_tests(levels, "levels")
        + survey.normality_tests(changes, "returns"),
        "gap": gap_risks(
            project.bank.name, book.gap, deviation, shown_targets(project.settings.var), funds
        ),
        "notes": [Note(code="no_deposit_rate")] if stands_in else [],
    }


def _described(rate: Rate) -> InterestRate:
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
