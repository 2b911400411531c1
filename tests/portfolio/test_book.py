import datetime as dt

import numpy as np
import pandas as pd
import pytest

from tests.projects import END, finding, note, random_prices, snapshot

PRICES = random_prices()
LAST = PRICES.iloc[-1]


def values(results):
    return {position.instrument: position.value for position in results.positions}


def test_three_forms_of_size_agree_and_rows_add_up(project):
    positions = (
        "date,type,instrument,amount,value,assets,liabilities,"
        "off_balance_assets,off_balance_liabilities\n"
        f"{END},fx,USD,100,,,,,\n{END},fx,USD,,{100 * LAST['USD']},,,,\n"
        f"{END},fx,usd,,,500,450,80,30\n"
    )
    (position,) = project.write(positions=positions).compute().positions
    assert (position.amount, position.value) == pytest.approx((300, 300 * LAST["USD"]))


def test_a_value_becomes_units_at_its_snapshots_price(project):
    project.write(positions=snapshot("2025-12-15", "value", USD=1000), top=f"as_of = {END}")
    expected = 1000 / PRICES.loc["2025-12-15", "USD"] * LAST["USD"]
    assert values(project.compute()) == {"USD": pytest.approx(expected)}


def test_an_amount_and_a_value_must_agree(project):
    fault = project.write(
        positions=f"date,type,instrument,amount,value\n{END},fx,USD,100,9000\n"
    ).fault()
    assert (fault.code, fault.row, fault.column) == ("two_sizes", 2, "value")


def test_a_snapshot_replaces_the_one_before(project):
    project.write(positions=snapshot("2025-12-01", USD=5, EUR=7) + f"{END},fx,EUR,2\n")
    assert list(values(project.compute())) == ["EUR"]


def test_a_foreign_share_adds_price_risk_only(project):
    prices = random_prices(names=("USD", "ACME"))
    positions = f"date,type,instrument,currency,amount\n{END},equity,ACME,USD,10\n"
    results = project.write(positions=positions, prices=prices).compute()
    value = 10 * prices.iloc[-1].prod()
    assert values(results) == {"ACME": pytest.approx(value)}
    assert results.risk(horizon=1).var == pytest.approx(
        -value * prices["ACME"].pct_change()[-250:].nsmallest(3).iloc[-1]
    )
    assert results.capital.standardised.fx == 0


def test_what_is_left_out_is_listed(project):
    rows = ["fx,USD,banking", "fx,EUR,structural", "equity,ACME,banking", "fx,AZN,"]
    positions = "date,amount,type,instrument,book\n" + "".join(f"{END},10,{row}\n" for row in rows)
    results = project.write(positions=positions).compute()
    assert list(values(results)) == ["USD"]
    causes = {row.instrument: row.cause for row in results.book.left_out}
    assert causes == {"EUR": "structural", "ACME": "banking_book", "AZN": "reporting_currency"}
    assert finding(results, "positions_left_out")


def test_calendars_that_differ_are_joined_by_date(project):
    prices = random_prices(names=("USD", "ACME"))
    wednesdays = prices.index.day_of_week == 2
    prices.loc[wednesdays, "ACME"] = None
    results = project.write(positions=snapshot(USD=1e6, ACME=1e6), prices=prices).compute()
    pnl = prices.ffill().pct_change()[-250:] @ prices.ffill().iloc[-1] * 1e6
    assert results.risk(horizon=1).var == pytest.approx(-sorted(pnl)[2])
    assert note(results, "carried_forward").details == {"days": wednesdays[1:].sum(), "longest": 1}
    assert finding(results, "quote_gap") is None


@pytest.mark.parametrize(("days", "found"), [(5, False), (6, True)])
def test_a_gap_of_more_than_five_days_is_a_finding(project, days, found):
    prices = PRICES.copy()
    prices.iloc[-30 : -30 + days, 1] = None
    assert bool(finding(project.write(prices=prices).compute(), "quote_gap")) == found


def test_weekends_and_series_not_held_leave_the_calendar_alone(project):
    gappy = PRICES.drop(PRICES.index[-20])
    plain = project.write(prices=gappy).compute()
    daily = gappy.reindex(pd.date_range(PRICES.index[0], END, name="date"))
    daily.loc[daily.index.day_of_week >= 5] = 9.0
    results = project.write(prices=daily.assign(GBP=1.0)).compute()
    assert (results.var, results.backtests) == (plain.var, plain.backtests)
    assert note(results, "days_off")


@pytest.mark.parametrize("holidays", ["[2025-03-20]", '"AZ"', '"holidays.csv"'])
def test_a_move_over_a_holiday_joins_the_next_days(project, holidays):
    project.put("holidays.csv", "20.03.2025\n21.03.2025\n")
    project.write(positions=snapshot(USD=1), bank=f"holidays = {holidays}")
    daily = project.compute().backtest().daily
    at = daily.date.index(dt.date(2025, 3, 19)) + 1
    assert daily.date[at] > dt.date(2025, 3, 20)
    assert daily.pnl[at] == pytest.approx(
        PRICES["USD"][str(daily.date[at])] - PRICES["USD"]["2025-03-19"]
    )


def test_the_weekend_can_be_set(project):
    project.write(bank='weekend = ["friday", "saturday"]')
    assert {day.weekday() for day in project.compute().backtest().daily.date} == {0, 1, 2, 3}


def test_a_sunday_report_has_its_own_positions_at_fridays_prices(project):
    results = project.write(
        positions=snapshot("2025-11-03", USD=1) + "2025-11-30,fx,USD,7\n"
    ).compute()
    assert (str(results.as_of), str(results.book.price_date)) == ("2025-11-30", "2025-11-28")
    assert values(results) == {"USD": pytest.approx(7 * PRICES["USD"]["2025-11-28"])}
    assert finding(results, "backfilled_positions")


def test_prices_may_end_five_business_days_early_but_not_six(project):
    assert project.write(prices=PRICES[:-5]).compute().book.price_date == PRICES.index[-6].date()
    assert project.write(prices=PRICES[:-6]).fault().code == "old_prices"


def test_one_snapshot_is_a_constant_portfolio(project):
    results = project.write().compute()
    assert results.book.backfilled_days == 250
    assert finding(results, "constant_portfolio")
    assert results.capital.internal_model.indicative_because[:2] == [
        "backfilled",
        "sparse_snapshots",
    ]


def test_days_on_which_a_young_share_was_held_are_not_backtested(project):
    prices = PRICES.assign(ACME=np.where(PRICES.index >= "2025-09-01", 5.0, np.nan))
    positions = (
        snapshot("2024-01-02", USD=1)
        + f"2025-10-01,equity,ACME,1\n2025-10-08,fx,USD,1\n{END},fx,USD,1\n"
    )
    results = project.write(positions=positions, prices=prices).compute()
    assert results.backtest().observations == 245
    assert finding(results, "short_backtest")


@pytest.mark.parametrize(("days", "found"), [(5, False), (6, True)])
def test_a_hole_in_every_series_is_a_finding(project, days, found):
    prices = PRICES.drop(PRICES.index[-30 : -30 + days])
    assert bool(finding(project.write(prices=prices).compute(), "calendar_gap")) == found


def test_the_open_position_is_worked_out_from_its_legs(project):
    positions = (
        "date,type,instrument,amount,assets,liabilities,off_balance_assets\n"
        f"{END},fx,USD,,500,450,80\n{END},fx,USD,-30,,,\n{END},fx,EUR,1,,,\n"
    )
    dollar, euro = project.write(positions=positions).compute().positions
    assert (dollar.legs.assets, dollar.legs.off_balance_assets, dollar.legs.other) == (500, 80, -30)
    assert (dollar.gain_per_percent, euro.legs) == (pytest.approx(LAST["USD"]), None)
