"""Bonds, commodities and the scalars in the standardised charge."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reporter
from reporter.capital.standardised import standardised_charge
from reporter.instruments.interface import Holding
from reporter.instruments.types.bond import Bond
from tests.capital.test_charges import BASEL
from tests.config.test_settings import rules
from tests.documents import report_text
from tests.projects import END, finding, random_prices

CURVE = (5 + 3 * np.log(random_prices(260, ("AZN 1Y", "AZN 10Y", "USD 5Y")) / 2)).round(4)
HEAD = "date,type,instrument,currency,value,maturity,coupon,issuer,rating\n"
LADDER = [
    (75, "2026-02-28"),
    (-50, "2026-05-31"),
    (150, "2026-09-30"),
    (50, "2029-06-30"),
    (13.333333, "2033-12-31"),
    (-150, "2034-06-30"),
]
EXAMPLE = HEAD + "".join(
    f"{END},bond,B{at},,{value},{day},7,government,AAA\n" for at, (value, day) in enumerate(LADDER)
)
RULES = rules("basel", END)


def bond(value, maturity, coupon=5, issuer="other", rating="unrated", currency="USD"):
    terms = dt.date.fromisoformat(maturity), coupon, 1, issuer, rating
    return Holding(Bond(maturity, maturity, currency, *terms), value, 1, value)


def test_basels_ladder_comes_out_of_a_build(project):
    project.write(positions=EXAMPLE, prices=None, rates=CURVE)
    results = reporter.build(project.config, out=project.folder / "out", formats=["json"]).results
    charge = results.capital.standardised
    steps = {offset.step: offset.charge for offset in charge.ladders[0].offsets if offset.charge}
    assert steps == pytest.approx(
        {"bands": 0.05, "zone_1": 0.08, "zones_2_3": 0.45, "zones_1_3": 1, "net": 3}
    )
    assert charge.interest_rate_general == charge.total == pytest.approx(4.58)
    assert results.pillar3.mr1["interest_rate"] == pytest.approx(12.5 * 4.58)
    assert "| Matched between zones 2 and 3 | 1.13 | 40% | 0.45" in report_text(results)


@pytest.mark.parametrize(
    ("maturity", "coupon", "weight"),
    [
        ("2026-01-31", 5, 0),
        ("2026-02-01", 5, 0.2),
        ("2030-12-31", 3, 2.75),
        ("2031-01-01", 3, 3.25),
        ("2027-12-31", 5, 1.25),
        ("2027-12-31", 2.9, 1.75),
        ("2045-12-31", 0, 8),
        ("2046-01-01", 0, 12.5),
        ("2046-01-01", 5, 6),
    ],
)
def test_a_band_includes_its_upper_edge(maturity, coupon, weight):
    assert standardised_charge(
        [bond(100, maturity, coupon)], RULES
    ).interest_rate_general == pytest.approx(weight)


def test_currencies_do_not_offset():
    book = [bond(100, "2030-12-31"), bond(-100, "2030-12-30", currency="EUR")]
    assert standardised_charge(book, RULES).interest_rate_general == pytest.approx(5.5)


@pytest.mark.parametrize(
    ("issuer", "rating", "maturity", "rate"),
    [
        *[
            ("government", rating, "2030-01-01", rate)
            for rating, rate in [
                ("AA-", 0),
                ("A+", 1.6),
                ("BBB-", 1.6),
                ("BB+", 8),
                ("B-", 8),
                ("CCC+", 12),
                ("unrated", 8),
            ]
        ],
        *[
            ("qualifying", "unrated", day, rate)
            for day, rate in [
                ("2026-06-30", 0.25),
                ("2026-07-01", 1),
                ("2027-12-31", 1),
                ("2028-01-01", 1.6),
            ]
        ],
        *[
            ("other", rating, "2030-01-01", rate)
            for rating, rate in [("AAA", 8), ("BB-", 8), ("B+", 12), ("unrated", 8)]
        ],
    ],
)
def test_specific_risk(issuer, rating, maturity, rate):
    assert standardised_charge(
        [bond(-100, maturity, 5, issuer, rating)], RULES
    ).interest_rate_specific == pytest.approx(rate)


def mixed(rows, scale=1):
    return HEAD + "".join(
        f"{END},{kind},{name},,{scale * value},{terms}\n" for kind, name, terms, value in rows
    )


KINDS = [
    ("fx", "USD", ",,,"),
    ("fx", "XAU", ",,,"),
    ("equity", "ACME", ",,,"),
    ("commodity", "OIL", ",,,"),
    ("bond", "SHORT", "2026-08-31,0,own_government,BB"),
    ("bond", "LONG", "2035-01-31,6,other,B2"),
]
MARKET = {"prices": random_prices(260, ("USD", "XAU", "ACME", "OIL")), "rates": CURVE}
BOOK = [(*kind, value) for kind, value in zip(KINDS, (100, -10, 50, 200, 1000, -40), strict=True)]


def test_commodities_and_the_basel3_scalars(project):
    positions = mixed([*BOOK, (*KINDS[3], -50)])
    plain = project.write(positions=positions, **MARKET).compute()
    charge = plain.capital.standardised
    assert charge.commodity == pytest.approx(0.15 * 150 + 0.03 * 250)
    assert plain.capital.internal_model.specific_risk == pytest.approx(80 + 4.8)
    assert finding(plain, "own_government_charged").details["charge"] == pytest.approx(80)
    scaled = project.write(positions=positions, **MARKET, bank='rulebook = "basel3"').compute()
    parts = {"interest_rate": 1.3, "equity": 3.5, "fx": 1.2, "commodity": 1.9}
    assert scaled.capital.standardised.total == pytest.approx(
        sum(by * getattr(charge, part) for part, by in parts.items())
    )
    assert "includes the rulebook’s scalar" in report_text(scaled)


def test_a_rulebook_can_lower_the_charge_on_its_governments_paper(project):
    project.put(
        "own.toml",
        'name = "x"\nextends = "basel"\nrules.own_government_rate = { value = 0, source = "y" }',
    )
    results = project.write(positions=mixed(BOOK), **MARKET, bank='rulebook = "own.toml"').compute()
    assert results.capital.standardised.interest_rate_specific == pytest.approx(4.8)
    assert finding(results, "own_government_charged") is None


@pytest.mark.parametrize("seed", range(4))
def test_splitting_doubling_and_turning_whole_projects(project, seed):
    generator = np.random.default_rng(seed)
    rows = [(*kind, value) for kind, value in zip(KINDS, generator.normal(0, 100, 6), strict=True)]
    share = generator.random()
    split = [(*row[:3], row[3] * part) for row in rows for part in (share, 1 - share)]

    def charges(positions):
        capital = project.write(positions=positions, **MARKET).compute().capital
        return np.array([capital.standardised.total, capital.internal_model.total])

    plain = charges(mixed(rows))
    assert charges(mixed(split)) == pytest.approx(plain)
    assert charges(mixed(rows, 2)) == pytest.approx(2 * plain)
    assert charges(mixed(rows, -1))[0] == pytest.approx(plain[0])


@given(
    st.lists(
        st.tuples(
            st.integers(-999, 999),
            st.dates(dt.date(2026, 1, 1), dt.date(2055, 1, 1)),
            st.sampled_from([0, 5]),
        ),
        max_size=12,
    )
)
def test_the_ladder_doubles_and_ignores_the_sign(rows):
    def charge(scale):
        book = [bond(scale * value, str(day), coupon) for value, day, coupon in rows]
        return standardised_charge(book, RULES).interest_rate_general

    assert (charge(2), charge(-1)) == pytest.approx((2 * charge(1), charge(1)))


def test_serbia_waives_a_small_currency_position_and_asks_for_a_buffer(project):
    def results(capital):
        row = f"date,total_capital,rwa\n{END},{capital},{10 * capital}"
        return project.write(**BASEL, capital=row, bank='rulebook = "nbs"').compute()

    small, large = results(335 / 0.02 + 1), results(335 / 0.02 - 1)
    assert (small.capital.standardised.fx, large.capital.standardised.fx) == pytest.approx(
        (0, 26.8)
    )
    assert finding(small, "unconfirmed_rule").subject == "fx_charge_threshold"
    assert finding(small, "inside_buffer")
    assert "No currency charge is due" in report_text(small)


def test_the_reported_var_is_backtested_and_the_worse_count_sets_the_multiplier(project):
    days = random_prices().index[-250:]
    pnl = pd.DataFrame({"actual": np.where(np.arange(250) < 6, -2e6, 0), "var": 1e6}, days)
    pnl.loc[days[0], "var"] = 3e6
    results = project.write(pnl=pnl).compute()
    model = results.capital.internal_model
    assert results.backtest("reported", 0.99, "actual").exceptions == 5
    assert results.backtest("reported", 0.99).exceptions == 0
    assert (results.backtest(pnl="actual").exceptions, model.backtested, model.multiplier) == (
        6,
        "historical",
        3.5,
    )
    assert results.pillar3.mr3["var"].maximum == max(model.var_history.var)
    assert "The reported VaR is in the yellow zone on actual" in report_text(results)
    pnl.loc[days[6:8], ["actual", "var"]] = -2.0, 1.0
    worse = project.write(pnl=pnl).compute()
    assert worse.capital.internal_model.multiplier == 3.65
    assert [test.method for test in worse.pillar3.mr4] == ["reported"] * 2


def test_the_desks_vars_are_not_added_up(project):
    rows = f"date,desk,actual,var\n{END},A,1,5\n{END},B,1,6\n"
    assert finding(project.write(pnl=rows).compute(), "var_by_desk")
    test = project.write(pnl=rows + f"{END},,,8\n").compute().backtest("reported", 0.99, "actual")
    assert (test.daily.var, test.daily.pnl) == ([8], [2])


def test_one_desks_var_is_not_the_banks_and_a_total_row_is_refused(project):
    rows = f"date,desk,actual,var\n{END},A,1,5\n{END},B,2,\n"
    assert finding(project.write(pnl=rows).compute(), "var_by_desk")
    fault = project.write(pnl=rows + f"{END},,3,8\n").fault()
    assert (fault.code, fault.row) == ("total_row", 4)


def test_a_few_days_of_reported_var_do_not_clear_the_models_exceptions(project):
    days = random_prices().index[-250:]
    pnl = pd.DataFrame({"actual": np.where(np.arange(250) < 12, -2e6, 0), "var": np.nan}, days)
    pnl.loc[days[-1], "var"] = 1e6
    model = project.write(pnl=pnl).compute().capital.internal_model
    assert (model.backtested, model.actual_exceptions, model.multiplier) == ("historical", 12, 4)


@pytest.mark.parametrize("liabilities", [900, 1000])
def test_both_legs_of_a_commodity_bear_the_gross_charge(project, liabilities):
    prices = random_prices(names=("OILX",))
    row = f"date,type,instrument,assets,liabilities\n{END},commodity,OILX,1000,{liabilities}"
    charge = project.write(positions=row, prices=prices).compute().capital.standardised.commodity
    units = 0.15 * (1000 - liabilities) + 0.03 * (1000 + liabilities)
    assert charge == pytest.approx(units * prices["OILX"].iloc[-1])
