import datetime as dt

import numpy as np
import pandas as pd
import pytest

from tests.documents import report_text
from tests.projects import END, finding, prices_from, random_prices, shared, snapshot

CAPITAL = f"date,total_capital,tier1,rwa\n{END},1.5e6,1.2e6,1e7"
MODEL = '[capital]\napproach = "internal_model"\n'


def stress(results, id):
    return next(one for one in results.stress if one.id == id)


def own(**keys):
    return "[[scenarios]]\nname = 'Ours'\n" + "".join(f"{k} = {v}\n" for k, v in keys.items())


def test_the_worst_day_and_ten_days_against_a_loop(project):
    prices = random_prices(700)
    results = project.write(prices=prices).compute()
    values = prices.iloc[-1] * [1e6, -4e5]
    for id, days in (("worst_day", 1), ("worst_ten_days", 10)):
        losses = {
            prices.index[at]: -(values * (prices.iloc[at] / prices.iloc[at - days] - 1)).sum()
            for at in range(days, len(prices))
        }
        worst = max(losses, key=losses.get)
        assert stress(results, id).end == worst.date()
        assert stress(results, id).loss == pytest.approx(losses[worst])


def test_the_devaluation_is_replayed_once_it_has_happened(project):
    path = shared("data/series/azn_per_unit_cross_via_nbu_2014_2016.csv")
    results = project.write(positions=snapshot("2015-11-30", USD=-1e7), prices=path).compute()
    usd = pd.read_csv(path, index_col=0)["USD"]
    expected = 1e7 * usd["2015-11-30"] * (usd["2015-02-24"] / usd["2015-02-20"] - 1)
    assert stress(results, "manat_february_2015").loss == pytest.approx(expected)
    assert stress(results, "worst_day").end == dt.date(2015, 2, 23)
    assert "lehman_2008" in [one.id for one in results.episodes_not_covered]


def test_a_class_without_history_is_left_still_and_named(project):
    prices = random_prices(900, ["USD", "Old", "Young"])
    prices.iloc[:500, 2] = np.nan
    start, end = (str(day.date()) for day in prices.index[[100, 120]])
    positions = snapshot(USD=1e6, Young=-1e6) + f"{END},equity,Old,1e6"
    results = project.write(
        positions=positions, prices=prices, more=own(start=start, end=end)
    ).compute()
    replayed, usd = stress(results, "own_Ours"), prices["USD"]
    assert (replayed.left_still, replayed.lacking) == (["equity"], ["Young"])
    assert replayed.loss == pytest.approx(1e6 * usd.iloc[-1] * (1 - usd[end] / usd[start]))
    assert "The history of Young is too short" in report_text(results)


def test_an_own_period_without_prices_is_a_warning(project):
    results = project.write(more=own(start="2001-01-01", end="2001-02-01")).compute()
    assert finding(results, "scenario_not_covered").subject == "Ours"
    assert "is not replayed" in report_text(results, "board")


def test_a_foreign_share_loses_at_the_new_rate_and_moves_the_open_position(project):
    prices = prices_from({"USD": np.zeros(260), "ACME": np.zeros(260)}, start=2.0)
    positions = (
        f"date,type,instrument,currency,amount\n{END},fx,USD,,1000\n{END},equity,ACME,USD,100"
    )
    project.write(
        positions=positions, prices=prices, capital=CAPITAL, more=own(fx=0.5, equity=-0.2)
    )
    found = stress(project.compute(), "own_Ours")
    # 1,000 dollars at 2 become 960 at 3; the shares are then worth 160 dollars.
    assert found.by_class == pytest.approx({"fx": -1000, "equity": 120})
    assert found.charge_after == pytest.approx(0.08 * 2880 + 0.16 * 480)
    assert found.ratio_after == pytest.approx(1_500_880 / (1e7 + 12.5 * found.charge_after))


def test_a_bond_is_discounted_anew(project):
    curve = pd.DataFrame({"AZN 1Y": 5.0, "AZN 10Y": 5.0}, random_prices(260).index)
    positions = f"date,type,instrument,amount,maturity,coupon\n{END},bond,Zero,1e6,2035-12-29,0"
    more = own(basis_points='{ azn = 100, "AZN 120M" = 300 }')
    results = project.write(positions=positions, prices=None, rates=curve, more=more).compute()
    for id, rate in (
        ("rates_up", 0.07),
        ("rates_down", 0.03),
        ("own_Ours", 0.08),
        ("steepener", 0.06),
    ):
        assert stress(results, id).loss == pytest.approx(1e6 * (1.05**-10 - (1 + rate) ** -10))
    assert not {"fx_up", "equity_down", "reverse_devaluation"} & {one.id for one in results.stress}


@pytest.mark.parametrize("method", ["historical", "garch", "monte_carlo"])
def test_the_model_charge_is_worked_out_again(project, method):
    project.write(
        positions=snapshot(USD=-1e6),
        capital=CAPITAL,
        var=f'method = "{method}"\nmethods = []',
        more=MODEL + own(fx=0.0) + own(fx=1.0).replace("Ours", "Double"),
    )
    results = project.compute()
    model = results.capital.internal_model
    assert stress(results, "own_Ours").ratio_after == pytest.approx(results.capital.ratio_after)
    rise = model.multiplier * (model.var + model.stressed_var)
    assert stress(results, "own_Double").charge_after == pytest.approx(model.total + rise)


@pytest.mark.parametrize("approach", ["", MODEL])
@pytest.mark.parametrize(("sign", "way"), [(-1, "devaluation"), (1, "revaluation")])
def test_the_reverse_stress_applied_gives_the_minimum(project, approach, sign, way):
    given = {"positions": snapshot(USD=sign * 6e5, EUR=sign * -1e5), "capital": CAPITAL}
    results = project.write(**given, more=approach).compute()
    found = stress(results, f"reverse_{way}")
    (other,) = (one for one in results.stress if one.kind == "reverse" and one is not found)
    assert (other.loss, other.reasons["loss"]) == (None, "no_foreign_credit")
    applied = stress(
        project.write(**given, more=approach + own(fx=found.shock)).compute(), "own_Ours"
    )
    assert applied.ratio_after == pytest.approx(0.08, abs=1e-10)
    assert applied.loss == pytest.approx(found.loss)
    assert bool(found.tier1_shock) == (applied.tier1_ratio_after < 0.06)


@pytest.mark.parametrize(
    ("capital", "reason"),
    [(None, "no_capital"), (f"date,total_capital,rwa\n{END},1,100", "below_minimum_already")],
)
def test_a_reverse_stress_says_why_it_has_no_answer(project, capital, reason):
    results = project.write(capital=capital).compute()
    assert stress(results, "reverse_devaluation").reasons["loss"] == reason
    assert not finding(results, "stress_fails")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"fx": 30}, "0.3 for a rise of 30%"),
        ({"basis_points": 0.02}, "Write basis points"),
        ({"prices": "{ UDS = 0.1 }"}, 'Did you mean "USD"'),
        ({"prices": "{ AZN = -0.3 }"}, "no such series"),
        ({"basis_points": "{ USD = 100 }"}, "no such series"),
        ({}, "Give either"),
        ({"start": "2020-02-01", "end": "2020-01-01"}, "after it"),
    ],
)
def test_a_scenario_that_would_mislead_is_refused(project, keys, words):
    assert words in str(project.write(more=own(**keys)).fault())


def test_an_own_scenario_that_is_cut_short_or_moves_nothing_is_a_finding(project):
    future = "[[scenarios]]\nname = 'Future'\nstart = 2025-12-29\nend = 2026-01-02\n"
    idle = "[[scenarios]]\nname = 'Idle'\nequity = -0.3\n"
    results = project.write(more=future + idle).compute()
    assert finding(results, "scenario_not_covered").subject == "Future"
    assert finding(results, "scenario_moves_nothing").subject == "Idle"


@pytest.mark.parametrize(("held", "warned"), [((1e6, 100), True), ((100, 1e6), False)])
def test_a_small_young_position_that_cuts_the_record_is_named(project, held, warned):
    prices = random_prices(900)
    prices.loc[prices.index[:300], "EUR"] = None
    results = project.write(positions=snapshot(USD=held[0], EUR=held[1]), prices=prices).compute()
    assert stress(results, "worst_day").searched_from == prices.index[300].date()
    assert ("The prices of EUR begin on" in report_text(results, "board")) == warned


@pytest.mark.parametrize(("gap", "counts"), [(20, True), (300, False)])
def test_a_move_over_years_without_quotes_is_not_the_worst_day(project, gap, counts):
    prices = random_prices(1000)
    prices.loc[prices.index[:400], "USD"] *= 2
    prices.loc[prices.index[400 - gap : 400], "USD"] = None
    worst = stress(project.write(prices=prices).compute(), "worst_day")
    assert (worst.end == prices.index[400].date()) == counts


def test_a_structural_position_is_stressed_and_what_has_no_price_is_named(project):
    held = f"date,book,type,instrument,amount\n{END},structural,fx,USD,-1e8\n{END},,fx,EUR,1e3\n"
    results = project.write(positions=held + f"{END},structural,equity,Stake,5\n").compute()
    assert stress(results, "fx_up").outside_loss == pytest.approx(-0.15 * results.outside[0].value)
    assert "counts these positions outside the trading book: Stake" in report_text(results, "board")
