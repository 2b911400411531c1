import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.documents import report_text
from tests.projects import END, finding, note, random_prices

Z = stats.norm.ppf(0.99)
_steps = np.random.default_rng(4).normal(0, [0.2, 0.05], (300, 2)).cumsum(axis=0) + np.array(
    [15, 8]
)
DAILY = pd.DataFrame(
    _steps, pd.bdate_range(end=END, periods=300, name="date"), ["loan_rate", "deposit_rate"]
)
MONTHLY = DAILY[-40:].set_axis(pd.period_range(end="2025-12", periods=40, freq="M", name="month"))


def book(loans, deposits):
    return f"date,loans,deposits\n2025-06-30,1,1\n{END},{loans},{deposits}\n"


def alone(project, **files):
    return project.write(
        **{"positions": None, "prices": None, "banking_book": book(900, 400)} | files
    )


@pytest.mark.parametrize(
    ("rates", "deposits", "series", "window", "days"),
    [
        (DAILY, 400, "loan_rate", 250, 1),
        (DAILY, 1400, "deposit_rate", 250, 1),
        (MONTHLY, 400, "loan_rate", 12, 21),
        (MONTHLY[["loan_rate"]], 1400, "loan_rate", 12, 21),
    ],
)
def test_gap_var_by_its_definition(project, rates, deposits, series, window, days):
    results = alone(project, banking_book=book(900, deposits), rates=rates).compute()
    deviation = rates[series].diff()[-window:].std() / 100 / math.sqrt(days)
    assert (results.gap[0].gap, results.gap[0].horizon) == (900 - deposits, 10)
    assert results.gap[0].var == pytest.approx(500 * Z * deviation * math.sqrt(10))
    assert bool(finding(results, "no_deposit_rate")) == ("deposit_rate" not in rates)


def test_a_month_that_ends_on_a_sunday_counts_and_a_missing_one_is_noted(project):
    results = alone(
        project, rates=MONTHLY.drop(MONTHLY.index[-5]), more="[gap]\nwindow = 30"
    ).compute()
    assert (len(results.rates[0].date), results.rates[0].window) == (40, 30)
    assert note(results, "months_missing").details == {"count": 1}


def test_with_no_positions_nothing_is_shown_as_zero(project):
    results = alone(
        project, rates=MONTHLY, capital=f"date,total_capital,rwa\n{END},5,100"
    ).compute()
    assert (results.var, results.capital.ratio_before, results.capital.charge) == ([], 0.05, None)
    assert results.capital.reasons["compliant"] == "no_positions"
    assert finding(results, "capital_below_minimum_before").severity == "breach"
    text = report_text(results)
    assert (
        "Without the bank’s positions, capital adequacy after market risk is not assessed" in text
    )
    assert "Does capital meet the minimum? | No\n" in text


def test_the_banking_book_is_no_part_of_trading_var(project):
    plain = project.write().compute()
    rows = f"date,currency,assets,liabilities\n{END},,100,30\n{END},usd,10,20\n"
    results = project.write(banking_book=rows, rates=MONTHLY).compute()
    assert (results.var, results.capital) == (plain.var, plain.capital)
    assert results.banking_book.gap == pytest.approx(70 - 10 * random_prices()["USD"].iloc[-1])
    assert "Loan rate: tests of normality" in report_text(results)


def test_a_bank_with_positions_and_no_rate_still_gets_its_report(project):
    results = project.write(banking_book=book(9, 4)).compute()
    assert results.gap[0].reasons["var"] == "no_rate"
    assert "Gap VaR needs the history of the loan rate" in report_text(results)


@pytest.mark.parametrize(
    ("files", "code"),
    [
        ({"rates": MONTHLY[-12:]}, "short_history"),
        ({"rates": MONTHLY.add_prefix("x")}, "no_rate"),
        ({"rates": MONTHLY, "more": '[gap]\ndeposit_rate = "deposits"'}, "no_rate"),
        ({"rates": DAILY[::5]}, "not_daily"),
        ({"rates": MONTHLY, "banking_book": book(9, -4)}, "bad_value"),
        ({"rates": MONTHLY / 100}, "rate_unit"),
        ({}, "bad_setting"),
    ],
)
def test_faults(project, files, code):
    assert {fault.code for fault in alone(project, **files).faults()} == {code}


@pytest.mark.parametrize(
    ("rates", "code"),
    [
        (MONTHLY[:-3], "stale_rate"),
        (MONTHLY * 0 + 9, "rate_constant"),
    ],
)
def test_doubtful_rates_are_findings(project, rates, code):
    results = alone(project, rates=rates).compute()
    assert finding(results, code)
    assert "Warning" in report_text(results)
