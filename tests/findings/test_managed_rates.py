import numpy as np
import pytest

from tests.projects import END, FEW_SCENARIOS, alternating, finding, prices_from, shared, snapshot

MANAT = "data/series/azn_per_unit_cross_via_nbu_2014_2016.csv"


def stress(results, currency, shock):
    return next(one for one in results.stress if (one.currency, one.shock) == (currency, shock))


def test_january_2015_warns_of_the_break(project):
    project.write(
        positions=snapshot("2015-01-30", USD=-1e7),
        prices=shared(MANAT),
        var="window = 200\nmethods = []",
    )
    results = project.compute()
    assert results.risk().var == pytest.approx(6325, abs=0.5)
    assert finding(results, "managed_rate").details == {
        "shock": 0.3,
        "loss": pytest.approx(2_353_200),
    }
    assert stress(results, "USD", 0.3).loss == pytest.approx(2_353_200)


def test_november_2015_sees_the_new_peg(project):
    results = project.write(
        positions=snapshot("2015-11-30", USD=-1e7), prices=shared(MANAT)
    ).compute()
    (factor,) = results.market.factors
    assert results.risk().var == pytest.approx(38_078, abs=0.5)
    assert (factor.volatility, factor.recent_volatility) == pytest.approx((0.34, 0.005), abs=0.005)
    assert factor.managed_because == ["calm_recently"]
    assert finding(results, "managed_rate").subject == "USD"


@pytest.mark.parametrize("day", ["2015-02-23", "2015-03-31", "2016-01-29"])
def test_every_method_stays_finite_after_a_break(project, day):
    project.write(
        positions=snapshot(day, USD=-1e7),
        prices=shared(MANAT),
        var="window = 200",
        more=FEW_SCENARIOS,
    )
    results = project.compute()
    assert all(0 <= row.var <= row.es < 1e8 for row in results.var if row.var is not None)
    assert {row.method for row in results.var if row.var is None} == {"cornish_fisher"}
    assert finding(results, "capped_move")
    assert finding(results, "managed_rate") or day > "2016", "one jump does not end the warning"


@pytest.mark.parametrize(
    ("daily", "bank", "expected"),
    [
        (0.0018, "", ["calm_window"]),
        (0.002, "", []),
        (0.01, 'rulebook = "cbar"', ["listed"]),
        (0.01, 'managed_currencies = "usd"', ["listed"]),
    ],
)
def test_what_marks_a_rate_as_managed(project, daily, bank, expected):
    prices = prices_from({"USD": alternating(260, daily)})
    results = project.write(positions=snapshot(USD=1), prices=prices, bank=bank).compute()
    assert results.market.factors[0].managed_because == expected
    breaks = [one for one in results.stress if one.kind == "peg_break"]
    assert bool(finding(results, "managed_rate")) == bool(breaks) == bool(expected)


def test_a_break_takes_the_loss_from_capital_and_recomputes_the_charge(project):
    prices = prices_from({"USD": np.zeros(260), "EUR": alternating(260)})
    capital = f"date,total_capital,rwa,rwa_fx\n{END},150,1000,0"
    results = project.write(
        positions=snapshot(size="value", USD=-100, EUR=40), prices=prices, capital=capital
    ).compute()
    alone, together = stress(results, "USD", 0.5), stress(results, None, 0.5)
    assert (alone.loss, together.loss) == pytest.approx((50, 30))
    assert alone.ratio_after == pytest.approx(100 / (1000 + 150))
    assert (alone.below_minimum, stress(results, "USD", 1.0).below_minimum) == (False, True)
