"""Books on which other tools break."""

import numpy as np
import pytest

from tests.projects import FEW_SCENARIOS, finding, prices_from, random_prices, snapshot

ALL = {"var": "window = 120", "more": FEW_SCENARIOS}
_twins = random_prices(140, ["USD"]).assign(EUR=lambda table: 3 * table["USD"])


@pytest.mark.parametrize(
    ("positions", "prices"),
    [
        pytest.param(snapshot(USD=1e7), prices_from({"USD": np.zeros(140)}, 1.7), id="constant"),
        pytest.param(snapshot(USD=3e6, EUR=-1e6), _twins, id="perfect hedge"),
        pytest.param(snapshot(USD=0), _twins, id="empty"),
        pytest.param(snapshot(USD=5) + "2025-12-31,fx,USD,-5\n", _twins, id="netted away"),
        pytest.param(snapshot(AZN=1e6), _twins, id="reporting currency"),
    ],
)
def test_riskless_books_have_no_var_and_no_exception(project, positions, prices):
    results = project.write(positions=positions, prices=prices, **ALL).compute()
    assert len(results.methods) == 12
    assert [row.var for row in results.var] == pytest.approx([0] * 48, abs=0.5)
    assert {test.exceptions for test in results.backtests} == {0}
    assert finding(results, "too_cautious") is None


def test_more_factors_than_days(project):
    names = [f"SHARE{at}" for at in range(30)]
    project.write(
        positions=snapshot(**dict.fromkeys(names, 1000)),
        prices=random_prices(25, names),
        var="window = 20\nhorizon = 1",
    )
    results = project.compute()
    simulated = results.risk("monte_carlo")
    assert simulated.var == pytest.approx(results.risk("normal").var, rel=0.06)
    assert all(row.es >= row.var > 0 for row in results.var if row.var is not None)
    assert finding(results, "garch_fallback").details["cause"] == "short"


def test_a_steady_gain_is_not_shown_as_a_loss(project):
    prices = prices_from({"ACME": np.full(250, 0.001)})
    project.write(
        positions=snapshot(size="value", ACME=100_000),
        prices=prices,
        var="horizon = 1",
        more=FEW_SCENARIOS,
    )
    results = project.compute()
    assert results.risk("historical").var == pytest.approx(-100)
    assert results.capital.internal_model.total == 0


def test_gaps_are_not_taken_as_zero_returns(project):
    prices = random_prices(200, ["EUR"]).join(prices_from({"USD": 0.01 * (-1.0) ** np.arange(100)}))
    files = {"positions": snapshot(size="value", USD=100), "prices": prices}
    fault = project.write(**files, var="window = 200").fault()
    assert (fault.code, fault.file, fault.column) == ("short_history", "prices.csv", "USD")
    results = project.write(**files, var='window = 100\nmethods = "normal"').compute()
    assert results.risk("normal", 0.99, 1).var == pytest.approx(2.338, abs=5e-4)
