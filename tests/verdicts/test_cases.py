"""Banks of which release 0.1.0 drew wrong conclusions, with the values of the reference notes."""

import shutil

import pandas as pd
import pytest

import reporter
from tests.documents import html_text, render_page
from tests.projects import Project, finding, shared


@pytest.fixture
def case(tmp_path):
    def copied(name):
        return Project(shutil.copytree(shared(f"cases/verdicts/{name}"), tmp_path / name))

    return copied


def edit(project, name, change):
    change(pd.read_csv(project.folder / name)).to_csv(project.folder / name, index=False)


def settle(project, text):
    project.config.write_text(f"{project.config.read_text()}\n{text}\n")


def words(results, report="board"):
    return " ".join(html_text(render_page(report, results, "en")).split())


def stress(results, id):
    return next(test for test in results.stress if test.id == id)


def test_a_devaluation_of_a_third_takes_the_dollarised_bank_below_its_minimum(case):
    project = case("devaluation_rwa")
    estimate = stress(project.compute(), "reverse_devaluation")
    assert (estimate.basis, estimate.shock) == ("estimated", pytest.approx(0.31, abs=0.01))
    edit(project, "capital.csv", lambda rows: rows.assign(rwa_fx=502_016_000))
    results = project.compute()
    ratios = [stress(results, f"peg_break_all_up_{size}").ratio_after for size in (30, 100)]
    assert ratios == pytest.approx([0.1222, 0.0953], abs=5e-5)
    assert stress(results, "reverse_devaluation").shock == pytest.approx(0.344, abs=5e-4)
    first_page = words(results).partition("Are we compliant?")[0]
    assert "Capital would fall to its minimum if foreign currencies rose by 34.4%." in first_page


def test_bonds_in_the_banking_book_make_an_outlier(case):
    results = case("banking_book_bonds").compute()
    assert (results.repricing.outlier, results.repricing.worst_loss / 1e8) == (
        True,
        pytest.approx(1.12, abs=0.005),
    )
    assert finding(results, "unrealised_loss").severity == "warning"


def test_month_end_bonds_among_daily_currencies_need_a_source_of_their_own(case):
    project = case("bonds_month_end_fx_daily")
    assert project.fault().code == "only_at_month_ends"
    rows = pd.read_csv(project.folder / "positions.csv")
    for kind, own in rows.groupby("type"):
        project.put(f"{kind}.csv", own.set_index("date"))
    project.config.write_text(
        project.config.read_text().replace('"positions.csv"', '["fx.csv", "bond.csv"]')
    )
    capital = project.compute().capital
    assert (capital.charge, capital.compliant) == (pytest.approx(15_702_550, rel=1e-3), False)
    assert capital.ratio_after == pytest.approx(0.0739, abs=5e-5)


def test_economic_value_counts_interest(case):
    project = case("eve_without_coupons")
    open_ = project.compute().repricing
    assert (open_.outlier, open_.basis, open_.least_loss) == (
        None,
        "depends",
        pytest.approx(83.29e6, 1e-4),
    )
    settle(project, '[gap]\namounts = "principal"')
    # The reference discounts each coupon from its own day, and we from its bucket's midpoint.
    found = project.compute().repricing
    assert (found.outlier, found.worst_loss) == (True, pytest.approx(123.45e6, rel=0.025))


def test_the_gap_loses_when_rates_rise(case):
    text = words(case("gap_direction").compute(), "supervisory")
    assert "If rates rise by Basel’s shock, the banking book loses UAH 13.42 million" in text
    assert "rate falls" not in text


def test_with_month_end_snapshots_one_day_is_known_and_a_floating_rate_is_no_peg(case):
    results = case("month_end_limits").compute()
    (short,) = (limit for limit in results.limits if limit.id == "total_short_limit")
    assert (short.days, short.days_known, short.breached) == (20, 1, False)
    assert len(short.estimated_breaches) == 15
    assert results.findings[0].code == "limit_breach_estimated"
    assert "If the peg" not in words(case("floating_hryvnia_called_managed").compute())


def test_a_fall_in_a_bonds_price_is_a_market_loss(case):
    results = case("spread_loss_called_positions").compute()
    assert results.price_falls[0].loss == pytest.approx(10.6e6)
    assert results.positions[0].bond.modified_duration == pytest.approx(2.3, abs=0.05)
    assert (results.change.var.positions, results.change.var.markets < 0) == (0, True)
    text = words(results)
    assert "Bonds have lost USD 10.60 million in the market." in text
    assert "before a market loss of about USD 10.60 million" in text


def test_a_foreign_security_without_a_currency_row_has_two_readings(case):
    project = case("foreign_security_no_fx_row")
    results = project.compute()
    (other,), (limit,) = results.other_readings, results.limits
    assert (other.charge, other.fx_open / 1e8) == (
        pytest.approx(7_401_062),
        pytest.approx(0.3121, abs=5e-5),
    )
    assert (limit.breached, limit.basis) == (None, "depends")
    with (project.folder / "positions.csv").open("a") as stream:
        stream.write("2018-12-31,fx,USD,0,\n")
    settled = project.compute()
    assert (settled.other_readings, settled.limits[0].breached) == ([], False)


def test_stressed_var_on_two_calm_years_is_indicative(case):
    model = case("stressed_var_without_stress").compute().capital.internal_model
    assert (model.total, "short_history" in model.indicative_because) == (
        pytest.approx(8_496_868),
        True,
    )


def test_the_worst_day_is_that_of_the_whole_history(case):
    results = case("stress_period_misses_worst_day").compute()
    period = results.capital.internal_model.stress_period
    assert (str(period.worst_day), period.worst_day_loss) == (
        "2015-01-15",
        pytest.approx(8_038_209),
    )
    assert finding(results, "worst_day_above_stressed_var")


def test_another_models_backtest_does_not_clear_the_multiplier(case):
    model = case("reported_var_clears_multiplier").compute().capital.internal_model
    assert (model.multiplier, model.total) == pytest.approx((3.85, 70_077_828))


def test_the_buffer_sits_on_tier_1_too(case):
    results = case("buffer_tier1").compute()
    assert min(tier.headroom for tier in results.capital.requirements) == pytest.approx(
        -1527e6, abs=5e5
    )
    assert "RSD 1.53 billion short of its minimum of 6% and the buffer" in words(results)


@pytest.mark.parametrize(
    ("name", "bond", "charge"),
    [
        ("specific_risk_rating_ignored", "Fallen Angel 2027", 0.12 * 10e6),
        ("foreign_sovereign_as_own", "Ukraine 2027", 560_000),
    ],
)
def test_specific_risk(case, name, bond, charge):
    risks = case(name).compute().capital.standardised.specific_risks
    assert {risk.instrument: risk.charge for risk in risks}[bond] == pytest.approx(charge)


def test_a_value_in_the_bonds_own_currency_is_refused(case):
    project = case("bond_value_in_own_currency")
    assert project.fault().code == "wrong_currency"
    edit(project, "positions.csv", lambda rows: rows.assign(value=rows["value"] * 1.7))
    assert project.compute().capital.charge == pytest.approx(3_317_125)


def test_a_month_that_ends_without_capital_is_still_checked(case):
    results = case("negative_capital_drops_limits").compute()
    (short,) = (limit for limit in results.limits if limit.id == "total_short_limit")
    values = [day.value for day in short.estimated_breaches]
    assert (len(values), min(values), max(values)) == pytest.approx((21, 4.31, 5.37), abs=0.005)
    assert (short.breached, short.breaches[0].date) == (True, results.as_of)
    assert "With capital at or below zero" in words(results)


def test_a_currency_that_forwards_close_has_its_row(case):
    results = case("forwards_hedge").compute()
    (euro,) = (position for position in results.positions if position.instrument == "EUR")
    legs = euro.legs
    assert (legs.assets - legs.liabilities, legs.off_balance_assets, euro.amount) == (-2e8, 2e8, 0)
    assert "700,000,000" in words(results, "supervisory")


@pytest.mark.parametrize("name", ["forwards_hedge", "negative_capital_drops_limits"])
def test_they_build_with_their_tie_outs(case, name, tmp_path):
    reporter.build(case(name).config, out=tmp_path / "out", formats=["html", "xlsx"], jobs=1)
    assert reporter.verify(tmp_path / "out").problems == []


def test_par_treasuries_are_worth_par_on_their_own_curve(case):
    project = case("par_curve_as_zero")
    project.config.write_text(
        project.config.read_text().replace('"rates.csv"', '{ path = "rates.csv", quotes = "par" }')
    )
    assert [one.price for one in project.compute().positions] == pytest.approx([1, 1], abs=1e-6)
