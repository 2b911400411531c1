import datetime as dt

import numpy as np
import pandas as pd
import pytest
import QuantLib as ql

from tests.capital.test_full_charge import CURVE
from tests.projects import END, FEW_SCENARIOS, finding, note, shared

HEAD = "date,type,instrument,amount,value,maturity,coupon,frequency,rating,book\n"
TREASURY = "data/series/ust_par_curve_1990_2022.csv"
YEARS = np.array([1 / 12, 2 / 12, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30])


def by_quantlib(percent, maturity, coupon, frequency):
    """The full price of one of face value on 31 March 2022."""
    today = ql.Settings.instance().evaluationDate = ql.Date(31, 3, 2022)
    dates = [today, *(today + round(365 * years) for years in YEARS)]
    rates = [percent[0] / 100, *(percent / 100)]
    curve = ql.ZeroCurve(
        dates, rates, ql.Actual365Fixed(), ql.NullCalendar(), ql.Linear(), ql.Compounded, ql.Annual
    )
    end = ql.DateParser.parseISO(maturity)
    schedule = ql.MakeSchedule(
        end - ql.Period(40, ql.Years), end, ql.Period(12 // frequency, ql.Months), backwards=True
    )
    bond = ql.FixedRateBond(0, 1, schedule, [coupon / 100], ql.ActualActual(ql.ActualActual.ISMA))
    bond.setPricingEngine(ql.DiscountingBondEngine(ql.YieldTermStructureHandle(curve)))
    return bond.NPV()


def on_treasuries(project, row, **settings):
    options = {"rates": 'curve = "USD"'}
    positions = f"{HEAD}2022-03-31,bond,T,{row},AAA,"
    return project.write(
        positions=positions,
        prices=None,
        rates=shared(TREASURY),
        currency="USD",
        options=options,
        **settings,
    ).compute()


def history():
    table = pd.read_csv(shared(TREASURY), index_col=0, parse_dates=True).sort_index()
    return table.dropna(how="all")[-251:]


@pytest.mark.parametrize(
    ("maturity", "coupon", "frequency"),
    [("2032-02-15", 1.875, 2), ("2022-11-30", 0, 1), ("2026-08-31", 6, 4), ("2050-05-15", 1.25, 1)],
)
def test_value_and_pv01_agree_with_quantlib(project, maturity, coupon, frequency):
    results = on_treasuries(project, f"1e6,,{maturity},{coupon},{frequency}")
    curve, terms = history().iloc[-1].to_numpy(), (maturity, coupon, frequency)
    (position,) = results.positions
    pv01 = 1e6 * (by_quantlib(curve - 0.005, *terms) - by_quantlib(curve + 0.005, *terms))
    assert position.value == pytest.approx(1e6 * by_quantlib(curve, *terms), rel=1e-4)
    assert position.bond.pv01 == pytest.approx(pv01, rel=1e-3)
    assert sum(tenor.pv01 for tenor in results.tenors) == pytest.approx(position.bond.pv01)
    assert position.bond.modified_duration == pytest.approx(1e4 * pv01 / position.value, rel=1e-3)


def test_a_ten_year_bonds_var_is_near_full_revaluation(project):
    results = on_treasuries(project, "1e6,,2032-03-31,2.5,2", var="horizon = 1", more=FEW_SCENARIOS)
    table, terms = history(), ("2032-03-31", 2.5, 2)
    today = table.iloc[-1].to_numpy()
    worth = sorted(by_quantlib(today + move, *terms) for move in table.diff().dropna().to_numpy())
    assert results.risk().var == pytest.approx(
        1e6 * (by_quantlib(today, *terms) - worth[2]), rel=0.03
    )
    assert all(
        0.5 < row.var / results.risk(confidence=row.confidence).var < 2 for row in results.var
    )
    assert results.backtest().observations == 250
    assert results.capital.internal_model.stressed_var > results.capital.internal_model.var
    assert note(results, "tenor_extended")


def book(project, *rows, **settings):
    positions = HEAD + "".join(f"{END},bond,{row}\n" for row in rows)
    return project.write(**{"positions": positions, "prices": None, "rates": CURVE} | settings)


def test_a_given_value_is_a_spread_over_the_curve(project):
    (bond,) = book(project, "B,1000,640,2027-12-31,0,1,,").compute().positions
    assert (bond.amount, bond.value, bond.price) == pytest.approx((1000, 640, 0.64))
    assert bond.bond.modified_duration == pytest.approx(2 / 1.25)  # 64 is a yield of 25%


def test_bonds_of_the_banking_book_are_left_out(project):
    results = book(project, "B,1,,2030-06-30,5,2,Baa3,", "C,9,,2030-06-30,5,2,,banking").compute()
    assert [(one.instrument, one.bond.rating) for one in results.positions] == [("B", "BBB-")]
    assert finding(results, "positions_left_out")


def test_a_tenor_that_starts_later_changes_no_earlier_day(project):
    rates = CURVE.assign(**{"AZN 5Y": CURVE["USD 5Y"]["2025-12-24":]})
    project.write(
        positions=f"{HEAD}2025-12-01,bond,B,1e6,,2030-06-30,5,2,,",
        prices=None,
        rates=rates,
        var='method = "volatility_weighted"\nmethods = []\nwindow = 100\nhorizon = 1',
    )
    then, later = (project.compute(as_of=dt.date(2025, 12, day)) for day in (22, 31))
    daily = later.backtest().daily
    assert daily.var[daily.date.index(dt.date(2025, 12, 23))] == pytest.approx(
        then.risk().var, rel=1e-12
    )


@pytest.mark.parametrize(
    ("row", "settings", "code", "place"),
    [
        (f"B,1,,{END},5,2,,", {}, "matured", ("positions.csv", 2)),
        ("B,1,,2026-01-01,5,2,,", {"top": "as_of = 2026-01-02"}, "matured", ("positions.csv", 2)),
        ("B,1,,,5,2,,", {}, "bad_date", ("positions.csv", 2)),
        ("B,1,,2030-06-30,,2,,", {}, "bad_value", ("positions.csv", 2)),
        ("B,1,,2030-06-30,5,3,,", {}, "bad_value", ("positions.csv", 2)),
        ("B,1,,2030-06-30,5,2,AAAA,", {}, "unknown_rating", ("positions.csv", 2)),
        ("B,1,,2030-06-30,5,2,,", {"currency": "EUR"}, "no_curve", ("positions.csv", 2)),
        ("B,1,,2030-06-30,5,2,,", {"rates": CURVE / 100}, "rate_unit", ("rates.csv", None)),
        ("B,1,,2030-06-30,5,2,,", {"rates": CURVE * 100}, "rate_unit", ("rates.csv", None)),
    ],
)
def test_faults_name_the_row_and_the_cause(project, row, settings, code, place):
    fault = book(project, row, **settings).fault()
    assert (fault.code, fault.file) == (code, place[0])
    assert fault.row == place[1] or (place[1] is None and fault.row > 1)


def test_the_setting_settles_the_unit(project):
    row = "B,1,,2030-06-30,5,2,,"
    in_points = book(
        project, row, rates=CURVE * 100, options={"rates": 'unit = "basis_points"'}
    ).compute()
    assert in_points.risk().var == pytest.approx(book(project, row).compute().risk().var)
