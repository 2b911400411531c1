"""Slips in curves, bonds and the banking book that would give a plausible wrong figure."""

import numpy as np
import pandas as pd
import pytest

from tests.documents import report_text
from tests.projects import END, finding, random_prices

BOND = f"date,type,instrument,amount,maturity,coupon\n{END},bond,X,1e6,2032-12-31,5\n"
BOOK = "date,currency,bucket,assets,liabilities\n"
CAPITAL = f"date,total_capital,tier1,rwa\n{END},1e7,8e6,5e7\n"


def curve(currency="AZN", end=END):
    moves = np.random.default_rng(2).normal(0, 0.02, (521, 3))
    return pd.DataFrame(
        5 + moves.cumsum(axis=0),
        pd.bdate_range(end=end, periods=521, name="date"),
        [f"{currency} {tenor}" for tenor in ("1Y", "5Y", "10Y")],
    )


def bank(project, rows=f"{END},AZN,7Y,1e7,0\n", **inputs):
    inputs = {"positions": None, "rates": curve(), "capital": CAPITAL} | inputs
    return project.write(banking_book=BOOK + rows, **inputs)


def test_a_discontinued_tenor_is_left_out_of_both_books(project):
    rates = curve()
    rates["AZN 7Y"] = np.where(rates.index < "2024-03-01", 20, np.nan)
    live, dead = (bank(project, positions=BOND, rates=one).compute() for one in (curve(), rates))
    assert (dead.positions, dead.repricing) == (live.positions, live.repricing)
    assert "AZN 7Y is left out of its curve" in report_text(dead)


def test_one_tenor_or_one_coupon_in_fractions_is_flagged(project):
    positions = BOND + f"{END},bond,Y,1e6,2030-12-31,0.05\n"
    results = project.write(positions=positions, rates=curve() / [1, 1, 100]).compute()
    assert finding(results, "suspect_coupons")
    assert "AZN 10Y may be in another unit" in report_text(results)


@pytest.mark.parametrize("old", ["rates", "prices"])
def test_the_banking_book_is_not_valued_on_old_quotes_in_silence(project, old):
    def ending(end):
        late = {"rates": curve("USD", end), "prices": random_prices(end=end)}[old]
        return bank(project, f"{END},USD,7Y,1e7,0\n", **{"rates": curve("USD"), old: late})

    assert ending("2024-12-31").fault().code == "old_quotes"
    assert "USD ends on 28 November 2025" in report_text(ending("2025-11-28").compute())


def test_rows_of_the_banking_book_neither_double_nor_vanish_in_silence(project):
    results = bank(project, "2025-12-30,USD,1Y,5,0\n" + f"{END},AZN,1Y,7,0\n" * 2).compute()
    assert finding(results, "duplicate_rows").details == {"rows": [4]}
    assert "The latest banking book holds no USD" in report_text(results)


def test_tier_1_is_judged_without_a_trading_book(project):
    capital = CAPITAL.replace("8e6", "-1e6")
    results = bank(project, f"{END},AZN,1Y,5,5\n", capital=capital).compute()
    assert finding(results, "tier1_below_minimum_before").severity == "breach"
    assert "Tier 1 capital is below the minimum even before market risk" in report_text(results)
    assert results.repricing.outlier is False


def test_shocks_for_one_currency_keep_those_of_the_others(project):
    def loss(**settings):
        results = bank(project, f"{END},USD,7Y,1e7,0\n", rates=curve("USD"), **settings).compute()
        return results.repricing.economic_value[0].loss

    shocks = 'rate_shocks = { value = { AZN = [300, 300, 300] }, source = "s" }'
    project.put("own.toml", f'name = "Own"\nextends = "basel"\n[rules]\n{shocks}')
    assert loss(bank='rulebook = "own.toml"') == loss()


def test_a_bond_has_its_latest_rating_whichever_row_names_its_market(project):
    positions = (
        "date,type,instrument,market,amount,maturity,coupon,issuer,rating\n"
        "2025-11-28,bond,X,AZ,1e6,2030-12-31,5,government,AAA\n"
        f"{END},bond,X,,1e6,2030-12-31,5,government,CCC\n"
    )
    results = project.write(positions=positions, rates=curve()).compute()
    specific = results.capital.standardised.interest_rate_specific
    assert specific == pytest.approx(0.12 * results.positions[0].value)
