import math

import numpy as np
import pandas as pd
import pytest

from reporter.capital.internal_model import reserve_multiplier
from tests.projects import END, alternating, finding, prices_from, random_prices, snapshot

CAPITAL = (
    "date,total_capital,tier1,rwa\n2025-09-30,1,1,1\n2025-11-30,150,100,1000\n2026-01-31,9,9,9\n"
)
CODES = ("JPY", "EUR", "GBP", "CAD", "USD", "XAU")
BASEL = {
    "positions": snapshot(
        size="value", **dict(zip(CODES, (50, 100, 150, -20, -180, -35), strict=True))
    ),
    "prices": random_prices(260, CODES),
}


def test_basels_fx_example_and_the_ratios(project):
    capital = project.write(**BASEL, capital=CAPITAL).compute().capital
    assert capital.standardised.fx == capital.standardised.total == pytest.approx(26.8)
    assert capital.ratio_before == 0.15
    assert capital.ratio_after == pytest.approx(150 / (1000 + 12.5 * 26.8))
    assert capital.headroom == pytest.approx(150 - 0.08 * 1335)
    assert (capital.minimum, capital.compliant) == (0.08, True)


@pytest.mark.parametrize(
    ("total", "tier1", "breaches"),
    [(106.8, 90, []), (106.7, 90, ["capital_below_minimum"]), (150, 80, ["tier1_below_minimum"])],
)
def test_either_ratio_can_breach(project, total, tier1, breaches):
    results = project.write(
        **BASEL, capital=f"date,total_capital,tier1,rwa\n{END},{total},{tier1},1000"
    ).compute()
    assert [one.code for one in results.findings if one.severity == "breach"] == breaches
    assert results.capital.compliant == (not breaches)


def test_a_breach_by_the_approach_that_does_not_bind_is_a_warning(project):
    capital = f"date,total_capital,rwa\n{END},100,1000"
    project.write(**BASEL, capital=capital, more='[capital]\napproach = "internal_model"')
    project.put("prices.csv", BASEL["prices"] ** 0.1)
    results = project.compute()
    assert results.capital.compliant
    assert finding(results, "other_approach_below_minimum").subject == "standardised"


def test_charges_need_no_capital_file(project):
    results = project.write(**BASEL).compute()
    assert results.capital.charge == pytest.approx(26.8)
    assert results.capital.reasons["compliant"] == "no_capital"
    assert finding(results, "no_capital")


def test_negative_capital_is_a_breach_with_no_shares(project):
    results = project.write(**BASEL, capital=f"date,total_capital,rwa\n{END},-5,1000").compute()
    assert results.capital.compliant is False
    assert results.risk().reasons["var_share_of_capital"] == "capital_not_positive"


def test_the_cbar_papers_bank_a(project):
    positions = snapshot(
        size="value", USD=6.74, EUR=-4.26, GBP=-0.25, JPY=0.001, CHF=0.02, RUB=2.26, CAD=0.001
    )
    prices = random_prices(260, ("USD", "EUR", "GBP", "JPY", "CHF", "RUB", "CAD"))
    capital = f"date,total_capital,rwa\n{END},100,{100 / 0.15}"
    result = project.write(positions=positions, prices=prices, capital=capital).compute().capital
    assert result.standardised.fx == pytest.approx(0.72176)
    assert result.ratio_after == pytest.approx(0.1480, abs=5e-5)


def test_equities_net_within_a_market_only(project):
    rows = [("ALFA", "AZ", 100), ("BETA", "az", -30), ("GAMA", "TR", -50)]
    positions = "date,type,instrument,market,value\n" + "".join(
        f"{END},equity,{a},{b},{c}\n" for a, b, c in rows
    )
    project.write(positions=positions, prices=random_prices(260, [row[0] for row in rows]))
    assert project.compute().capital.standardised.equity == pytest.approx(
        0.08 * 180 + 0.08 * (70 + 50)
    )


def test_internal_model_equals_a_plain_loop(project):
    prices = random_prices(800)
    pnl = pd.DataFrame({"actual": np.where(np.arange(250) < 7, -1e9, 0)}, prices.index[-250:])
    project.write(
        positions=snapshot("2024-01-02", USD=1e6, EUR=-4e5),
        prices=prices,
        pnl=pnl,
        capital=f"date,total_capital,rwa\n{END},1e6,5e6",
        top=f"as_of = {END}",
        more='[capital]\napproach = "internal_model"',
    )
    capital = project.compute().capital
    moves, exposures = prices.pct_change().dropna(), prices * [1e6, -4e5]

    def var(window, day):
        return -sorted(window @ exposures.loc[day])[2] * math.sqrt(10)

    worst = max(var(moves[start : start + 250], END) for start in range(len(moves) - 249))
    model = capital.internal_model
    period = moves[str(model.stress_period.start) : str(model.stress_period.end)]
    assert (len(period), var(period, END)) == (250, pytest.approx(worst))
    plain = np.mean([var(moves[:day][-250:], day) for day in prices.index[-60:]])
    stressed = np.mean([var(period, day) for day in prices.index[-60:]])
    assert (model.actual_exceptions, model.multiplier) == (7, 3.65)
    assert model.total == capital.charge == pytest.approx(3.65 * (plain + stressed))
    assert capital.ratio_after == pytest.approx(1e6 / (5e6 + 12.5 * model.total))


def test_todays_var_binds_after_a_jump_in_the_position(project):
    positions = snapshot("2024-01-02", USD=1) + f"{END},fx,USD,1e6\n"
    model = project.write(positions=positions).compute().capital.internal_model
    assert model.total == model.var + model.stressed_var


@pytest.mark.parametrize("method", ["normal", "historical"])
def test_no_display_setting_lowers_the_charge(project, method):
    own = f'method = "{method}"\nmethods = []\n'
    plain = project.write(var=own).compute().capital
    shown = "confidence = 0.9\nhorizon = 1\nmean = true\nhistorical.from_mean = true"
    assert project.write(var=own + shown, more="[backtest]\ndays = 20").compute().capital == plain


def test_a_devaluation_is_above_the_stressed_var(project):
    moves = alternating(700, 0.0001)
    moves[100] = 0.3
    prices = prices_from({"USD": moves, "EUR": moves * 0})
    prices.iloc[:50, 1] = None
    results = project.write(positions=snapshot(USD=-1e6, EUR=1), prices=prices).compute()
    period = results.capital.internal_model.stress_period
    assert period.worst_day == prices.index[101].date()
    assert (period.searched_from, period.limiting_factors) == (prices.index[51].date(), ["EUR"])
    assert finding(results, "worst_day_above_stressed_var")


def test_kravets_reserve(project):
    assert reserve_multiplier(0.55) == pytest.approx(3.28, abs=0.001)
    assert reserve_multiplier(-2.5) == 4
    results = project.write().compute()
    statistic = (results.backtest(confidence=0.95).exceptions - 12.5) / math.sqrt(12.5 * 0.95)
    expected = (3 + min(1, abs(statistic) / 1.96)) * results.risk(confidence=0.95, horizon=1).var
    assert results.capital.reserve.total == pytest.approx(expected)
