"""The internal-model charge (Basel 1996 and 2.5), and Kravets' reserve beside it."""

import datetime as dt
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from math import fsum

import numpy as np

from reporter.backtest.coverage import binomial
from reporter.backtest.sample import take_sample
from reporter.base.arrays import Dates, Floats
from reporter.capital.ladder import ladders
from reporter.capital.specific import specific_risks
from reporter.capital.stressed import find_stress_period, stressed_var
from reporter.config.rulebook import AVERAGING_DAYS, CAPITAL_DAYS, Rules
from reporter.config.var import VarSettings
from reporter.instruments.interface import Holding
from reporter.portfolio.book import Book
from reporter.portfolio.charged import ChargedPositions
from reporter.portfolio.options import OptionBook
from reporter.portfolio.revaluation import Revalued
from reporter.results.capital import InternalModel, Reserve, VarHistory
from reporter.results.risk.var import REPORTED
from reporter.var.methods import DEFAULT_METHOD, METHODS
from reporter.var.rolling import CAPITAL_BACKTEST, CAPITAL_VAR, RESERVE_VAR, Rolling

_LONG_HISTORY = 5 * 365 - 7  # days: five years, less the days off at either end


@dataclass(frozen=True)
class _Record:
    """A year's backtest, on hypothetical and then on actual P&L."""

    method: str
    exceptions: list[int | None]
    observations: list[int]

    @classmethod
    def of(cls, method: str, var: Floats, book: Book, missing_pnl: str) -> "_Record":
        samples = [
            take_sample(book, var, "hypothetical", CAPITAL_DAYS, missing_pnl),
            take_sample(book, var, "actual", CAPITAL_DAYS, missing_pnl),
        ]
        return cls(
            method,
            [int(sample.hits.sum()) if sample else None for sample in samples],
            [len(sample.hits) if sample else 0 for sample in samples],
        )

    @property
    def worst(self) -> int:
        return max(count or 0 for count in self.exceptions)


def _record_that_counts(model: Rolling, book: Book, missing_pnl: str) -> _Record:
    """That of the VaR which is charged; or that of the reported VaR, if it is worse."""
    own = _Record.of(model.method, model.var[CAPITAL_BACKTEST], book, missing_pnl)
    if book.actual is None or book.actual.reported is None:
        return own
    reported = _Record.of(REPORTED, book.actual.reported, book, missing_pnl)
    return reported if reported.worst > own.worst else own


def internal_model(
    model: Rolling,
    book: Book,
    rules: Rules,
    missing_pnl: str,
    proxied: Collection[str],
    episodes: Sequence[tuple[dt.date, dt.date]],
) -> InternalModel:
    """`episodes` are the first and last days of the named crises."""
    record = _record_that_counts(model, book, missing_pnl)
    observations, actual_observations = record.observations
    plus = plus_factor(record.worst, rules)
    multiplier = rules.base_multiplier + plus

    recent = slice(-AVERAGING_DAYS, None)
    rows, period = find_stress_period(book.today)
    var = history(book.dates[recent], model.var[CAPITAL_VAR][recent])
    stressed = history(
        book.dates[recent],
        stressed_var(book.today.moves[rows], book.exposures[recent], book.options[recent]),
    )
    var_term, stressed_term = _term(var, multiplier), _term(stressed, multiplier)
    specific = _specific(book.holdings, rules, proxied)
    outside_var = _outside_var(book.holdings, rules, book.without_curve)
    doubts = {
        "short_window": model.least_sample < CAPITAL_DAYS,
        "short_backtest": observations < CAPITAL_DAYS,
        "backfilled": book.backfilled[-CAPITAL_DAYS - 1 :].any(),
        "short_stress_period": period.days < CAPITAL_DAYS,
        "sparse_snapshots": book.known[recent].mean() < 0.5,
        "short_history": (period.searched_to - period.searched_from).days < _LONG_HISTORY,
        "no_episode": not any(
            period.searched_from <= start and end <= period.searched_to for start, end in episodes
        ),
        "short_average": min(len(var.var), len(stressed.var)) < AVERAGING_DAYS,
    }
    return InternalModel.explained(
        "no_actual_pnl" if observations else "no_backtest",
        method=model.method,
        backtested=record.method,
        observations=observations,
        hypothetical_exceptions=record.exceptions[0],
        actual_observations=actual_observations,
        actual_exceptions=record.exceptions[1],
        plus_factor=plus,
        multiplier=multiplier,
        var=var.var[-1],
        mean_var=np.mean(var.var),
        mean_days=len(var.var),
        var_term=var_term,
        stressed_var=stressed.var[-1],
        mean_stressed_var=np.mean(stressed.var),
        stressed_var_term=stressed_term,
        specific_risk=specific,
        outside_var=outside_var if book.without_curve else None,
        total=var_term + stressed_term + specific + outside_var,
        indicative=any(doubts.values()),
        indicative_because=[code for code, holds in doubts.items() if holds],
        stress_period=period,
        var_history=var,
        stressed_var_history=stressed,
    )


def recharger(
    model: InternalModel, book: Book, rules: Rules, settings: VarSettings, proxied: Collection[str]
) -> Callable[[Revalued], float]:
    """The charge on a revalued book: each of the 60 days' VaRs moves by as much as today's does.

    The shock does not enter the window, and the multiplier and the stress period stay. If
    the model has no figure for the revalued book, VaR moves as historical simulation's does.
    """
    today = book.today
    held = np.flatnonzero(today.exposures[0])
    var_function = METHODS[model.method].var_function(today, CAPITAL_VAR, settings)
    period = today.moves[find_stress_period(today)[0]]

    def var_of(exposure: Floats, options: OptionBook | None) -> float:
        if not np.isnan(var := var_function.var_of(exposure, var_function.beyond(options, held))):
            return var
        plain = METHODS[DEFAULT_METHOD].var_function(today, CAPITAL_VAR, settings)
        before = plain.var_of(today.exposures[0, held], plain.beyond(book.options[-1], held))
        return model.var + plain.var_of(exposure, plain.beyond(options, held)) - before

    def charge(after: Revalued) -> float:
        exposures = np.where(today.exposures != 0, after.exposures, 0.0)
        terms = (
            (model.var_history, var_of(exposures[0, held], after.options)),
            (model.stressed_var_history, stressed_var(period, exposures, [after.options]).item()),
        )
        return (
            _specific(after.holdings, rules, proxied)
            + _outside_var(after.holdings, rules, book.without_curve)
            + sum(_term(past, model.multiplier, now - past.var[-1]) for past, now in terms)
        )

    return charge


def _outside_var(holdings: Sequence[Holding], rules: Rules, currencies: Collection[str]) -> float:
    """The standardised charge for rates that VaR does not see."""
    legs = ChargedPositions.of(holdings, rules.day).ladder if currencies else []
    unseen = ladders([leg for leg in legs if leg.currency in currencies], rules)
    return rules.interest_rate_scalar * fsum(ladder.total for ladder in unseen)


def _specific(holdings: Sequence[Holding], rules: Rules, proxied: Collection[str]) -> float:
    """Neither a curve's moves nor a proxy's say anything of the issuer's own risk."""
    book = ChargedPositions.of(holdings, rules.day)
    bonds = fsum(risk.charge for risk in specific_risks(book.issues, rules))
    shares = fsum(abs(share.value) for share in book.equities if share.key in proxied)
    return (
        rules.interest_rate_scalar * bonds
        + rules.equity_scalar * rules.equity_specific_rate * shares
    )


def plus_factor(exceptions: int, rules: Rules) -> float:
    return rules.plus_factors[min(exceptions, len(rules.plus_factors) - 1)]


def reserve(model: Rolling, book: Book) -> Reserve:
    var = model.var[RESERVE_VAR]
    sample = take_sample(book, var, "hypothetical", CAPITAL_DAYS, "skip")
    if sample is None:
        return Reserve.explained("no_backtest", var=var[-1])
    test = binomial(int(sample.hits.sum()), len(sample.hits), RESERVE_VAR.confidence)
    multiplier = reserve_multiplier(test.statistic or 0.0)
    total = multiplier * max(var[-1], 0.0)
    return Reserve(var=var[-1], binomial=test.statistic, multiplier=multiplier, total=total)


def reserve_multiplier(statistic: float) -> float:
    """Kravets (2006), formula 21: from 3 for a perfect backtest to 4 for a rejected one."""
    return 3 + min(1.0, abs(statistic) / 1.96)


def history(dates: Dates, var: Floats) -> VarHistory:
    known = ~np.isnan(var)
    return VarHistory(date=dates[known].tolist(), var=var[known].tolist())


def _term(past: VarHistory, multiplier: float, shift: float = 0.0) -> float:
    """A VaR is negative if every scenario is a gain; a charge never is."""
    return max(past.var[-1] + shift, multiplier * (float(np.mean(past.var)) + shift), 0.0)
