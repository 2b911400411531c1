"""The Pillar 3 tables for market risk, as before FRTB."""

from statistics import fmean

from reporter.backtest.evaluate import both_kinds
from reporter.config.rulebook import CAPITAL_CONFIDENCE, CAPITAL_DAYS, Rules
from reporter.portfolio.book import Book
from reporter.results.capital import (
    Capital,
    Pillar3,
    Spread,
    VarHistory,
)
from reporter.var.rolling import CAPITAL_BACKTEST, Rolling


def disclose(
    capital: Capital,
    model: Rolling,
    book: Book,
    rules: Rules,
    missing_pnl: str,
) -> Pillar3:
    """MR4 is of the VaR that sets the multiplier."""
    standardised, internal = capital.standardised, capital.internal_model
    assert internal
    risks = ("interest_rate", "equity", "fx", "commodity", "total")
    reported = book.actual.reported if book.actual and internal.backtested == "reported" else None
    var = model.var[CAPITAL_BACKTEST] if reported is None else reported
    return Pillar3(
        mr1={risk: rules.charge_to_rwa * getattr(standardised, risk) for risk in risks},
        mr3={
            "var": _spread(internal.var_history),
            "stressed_var": _spread(internal.stressed_var_history),
        },
        mr4=both_kinds(
            internal.backtested, var, CAPITAL_CONFIDENCE, book, CAPITAL_DAYS, missing_pnl
        ),
    )


def _spread(history: VarHistory) -> Spread:
    var = history.var
    return Spread(maximum=max(var), mean=fmean(var), minimum=min(var), period_end=var[-1])
