"""Stress reaches every part of the bank, and no verdict claims a part that it did not see."""

import itertools
import random

import pandas as pd
import pytest

from reporter.results.verdicts import of_scenario
from tests.projects import END, finding, random_prices, snapshot

HISTORICAL = 'methods = ["historical"]\nconfidence = 0.99\nwindow = 60'
BORROWERS = "[stress]\ndefault_per_devaluation = 0.4\nloss_given_default = 0.5"
BONDS = "date,type,instrument,book,currency,amount,price,maturity,coupon,frequency,issuer\n"
FUNDS = {"total_capital": 140.0, "tier1": 110.0, "rwa": 1000.0}


def capital(**more):
    return pd.DataFrame(FUNDS | more, pd.Index([END], name="date"))


def bank(project, **given):
    small = {"positions": snapshot(USD=-5), "prices": random_prices(70), "capital": capital()}
    return project.write(var=HISTORICAL, **small | given)


def stress(results, id):
    return next(test for test in results.stress if test.id == id)


def test_the_ratio_after_a_devaluation_by_hand(project):
    funds = capital(rwa_fx=600, capital_fx=20, unhedged_fx_loans=200)
    results = bank(project, capital=funds, more=BORROWERS).compute()
    short, test = -results.positions[0].value, stress(results, "fx_up")
    credit = 200 * 1.15 * 0.4 * 0.15 * 0.5
    weighted = 1000 + 600 * 0.15 + 12.5 * 0.08 * short * 1.15
    assert test.ratio_after == pytest.approx((140 - 0.15 * short + 20 * 0.15 - credit) / weighted)
    assert test.tier1_ratio_after == pytest.approx((110 - 0.15 * short - credit) / weighted)
    assert (test.credit_loss, test.rwa_after, test.basis) == (
        pytest.approx(credit),
        1090,
        "measured",
    )


def test_a_closed_position_does_not_hide_dollar_loans(project):
    results = bank(project, positions=snapshot(USD=0), capital=capital(rwa_fx=1000)).compute()
    assert stress(results, "reverse_devaluation").shock == pytest.approx(0.75)  # 140 / 1750 is 8%


@pytest.mark.parametrize(("assets", "move"), [("", 0.4), ("USD,300,0\n{0},EUR,100,0\n", 0.175)])
def test_currencies_are_weighted_by_assets_or_else_the_costliest_counts(project, assets, move):
    prices = random_prices(70)
    prices.iloc[-1] = 2.0
    book = f"date,currency,assets,liabilities\n{END},{assets.format(END)}" if assets else None
    own = "[[scenarios]]\nname = 'x'\nprices = { USD = 0.1, EUR = 0.4 }"
    given = {"positions": snapshot(USD=1, EUR=1), "prices": prices, "banking_book": book}
    results = bank(project, capital=capital(rwa_fx=500), more=own, **given).compute()
    assert stress(results, "own_x").fx_move == pytest.approx(move)


def test_without_foreign_credit_no_devaluation_is_met(project):
    results = bank(project).compute()
    assert (stress(results, "fx_up").below_minimum, stress(results, "fx_up").basis) == (
        None,
        "not_tested",
    )
    assert finding(results, "no_foreign_credit").severity == "warning"


@pytest.mark.parametrize("book", ["banking", "fair_value", "structural"])
def test_a_bond_with_a_price_and_no_curve_is_shocked_on_its_yield(project, book):
    rows = f"{BONDS}{END},bond,B,{book},AZN,100,64,2027-12-31,0,1,other\n"
    test = stress(bank(project, positions=rows).compute(), "rates_up")
    loss = pytest.approx(64 - 100 / 1.27**2)  # 64 is a yield of 25%
    assert (test.loss, test.unrealised_loss) == ((0, loss) if book == "banking" else (loss, None))


def test_a_bond_that_cannot_be_valued_weakens_the_verdict_and_stops_nothing(project):
    rows = f"{BONDS}{END},fx,USD,,,5,,,,,\n{END},bond,B,fair_value,AZN,100,,2027-12-31,0,1,other\n"
    results = bank(project, positions=rows, capital=capital(rwa_fx=0)).compute()
    assert finding(results, "outside_unpriced").details == {"names": ["B"]}
    assert stress(results, "fx_up").left_out == ["fair_value_securities"]


def test_a_daily_sheet_shows_a_breach_though_the_shares_come_monthly(project):
    days = pd.bdate_range(end=END, periods=30).strftime("%Y-%m-%d")
    rows = "".join(f"{day},fx,USD,{50 if day == days[-5] else 1}\n" for day in days)
    project.put("daily.csv", f"date,type,instrument,amount\n{rows}")
    limits = '[[limits]]\nmeasure = "position"\nlimit = 20\ntype = "{}"\n'
    given = {"positions": snapshot(days[0], ACME=50), "prices": random_prices(70, ("USD", "ACME"))}
    bank(project, more=limits.format("fx") + limits.format("equity"), **given)
    text = project.config.read_text().replace(
        "{ path = 'positions.csv' }", "['daily.csv', 'positions.csv']"
    )
    project.put("report.toml", text)
    currencies, shares = project.compute().limits
    assert (currencies.breached, currencies.days_known) == (True, currencies.days)
    assert (shares.breached, shares.days_known, len(shares.estimated_breaches)) == (False, 0, 23)


def test_ukraines_unknown_scalars_can_leave_the_verdict_open(project):
    given = {"positions": snapshot(ACME=400), "prices": random_prices(70, ("ACME",))}
    given["prices"].iloc[-1] = 0.5
    results = bank(project, bank="rulebook = 'nbu'", currency="UAH", **given).compute()
    assert results.capital.ratio_after == pytest.approx(140 / (1000 + 10 * 32))
    assert results.other_readings[0].ratio_after == pytest.approx(140 / (1000 + 10 * 32 * 3.5))
    assert (results.capital.compliant, finding(results, "rule_in_doubt").severity) == (
        None,
        "warning",
    )


def test_cet1_has_a_minimum_and_buffers_of_its_own(project):
    given = {"bank": "rulebook = 'basel3'\nbuffers = 0.01", "positions": snapshot(USD=0)}
    results = bank(project, capital=capital(cet1=40), **given).compute()
    assert results.capital.requirements[0].headroom == pytest.approx(40 - 80)
    assert (results.capital.compliant, results.findings[0].code) == (False, "cet1_below_minimum")


@pytest.mark.parametrize(("column", "size"), [("rwa_fx", 1001), ("cet1", 111), ("capital_fx", -1)])
def test_a_part_must_fit_its_whole(project, column, size):
    fault = bank(project, capital=capital(**{column: size})).fault()
    assert (fault.row, fault.column) == (2, column)


def random_bank(chance):
    """All that it could give: its optional columns, and its optional inputs."""
    total = chance.uniform(95, 150)
    funds = {"total_capital": total, "tier1": total * chance.uniform(0.55, 0.9)}
    funds |= {"cet1": funds["tier1"] * chance.uniform(0.6, 1), "rwa_fx": chance.uniform(0, 900)}
    funds |= {"capital_fx": chance.uniform(0, total), "unhedged_fx_loans": chance.uniform(0, 300)}
    bond = f"{END},bond,B,fair_value,AZN,{chance.uniform(50, 400)},{{}},2032-12-31,8,1,other\n"
    rows = f"{BONDS}{END},fx,USD,,,{chance.uniform(-30, 30)},,,,,\n{bond}"
    book = f"date,currency,bucket,assets,liabilities\n{END},AZN,5Y,{chance.uniform(0, 90)},0\n"
    return funds, rows, book + f"{END},USD,1M,200,200\n"


def verdicts(project, funds, rows, book, without=""):
    curves = f"date,AZN 1Y,USD 1Y\n{END},8,4\n"
    settings = {
        "borrowers": BORROWERS,
        "gap": "[gap]\namounts = 'principal'\nsecurities = 'separate'",
    }
    results = bank(
        project,
        bank="rulebook = 'basel3'",
        capital=None
        if without == "capital"
        else capital(**funds).drop(columns=without, errors="ignore"),
        positions=rows.format("" if without == "price and curve" else 97),
        banking_book=None if without == "book" else book,
        rates=None if without == "price and curve" else curves,
        more="\n".join(text for name, text in settings.items() if name != without),
    ).compute()
    tests = (test for test in results.stress if test.kind != "reverse")
    return {one.question: one for one in results.verdicts} | {
        test.id: of_scenario(test, results) for test in tests
    }


@pytest.mark.parametrize("seed", range(3))
def test_leaving_an_input_out_never_turns_a_bad_verdict_into_a_plain_good_one(project, seed):
    given = random_bank(random.Random(seed))
    bad = [name for name, one in verdicts(project, *given).items() if one.passed is False]
    assert bad
    optional = [*list(given[0])[1:], "capital", "price and curve", "book", "borrowers", "gap"]
    for without in optional:
        found = verdicts(project, *given, without)
        assert [name for name in bad if name in found and found[name].is_unqualified] == [], without


@pytest.mark.parametrize("seed", range(3))
def test_more_foreign_credit_never_raises_a_ratio_after_a_devaluation(project, seed):
    chance = random.Random(seed)
    positions = snapshot(USD=chance.uniform(-20, 20), EUR=chance.uniform(-20, 20))
    ratios = []
    for size in sorted(chance.uniform(0, 1000) for _ in range(4)):
        results = bank(project, positions=positions, capital=capital(rwa_fx=size)).compute()
        ratios.append([stress(results, id).ratio_after for id in ("fx_up", "combined")])
    for less, more in itertools.pairwise(ratios):
        assert all(after < before for before, after in zip(less, more, strict=True))
