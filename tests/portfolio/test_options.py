"""Options in VaR, stress and the charge."""

import numpy as np
import pytest
from scipy.stats import norm

from tests.deals import CALL, FX_CALL, PRICES, PUT, RATES, SPOT, holding, sold
from tests.documents import report_text
from tests.projects import FEW_SCENARIOS, finding

NO_INTEREST = RATES * 0
YEARS = 170 / 365


def black(spot, volatility=0.15, side=1, strike=SPOT.ACME, years=YEARS):
    deviation = volatility * np.sqrt(years)
    d1 = np.log(spot / strike) / deviation + deviation / 2
    return 1e6 * side * (spot * norm.cdf(side * d1) - strike * norm.cdf(side * (d1 - deviation)))


def stress(results, id):
    return next(test for test in results.stress if test.id == id)


def test_a_sold_straddle_has_no_normal_var_and_the_report_says_which_to_believe(project):
    strike = SPOT.ACME * np.exp(0.15**2 * YEARS / 2)
    rows = [sold(one) | {"strike": strike} for one in (CALL, PUT)]
    results = holding(project, *rows, rates=NO_INTEREST).compute()

    def worth(spot):
        return -black(spot, strike=strike) - black(spot, side=-1, strike=strike)

    losses = worth(SPOT.ACME) - worth(SPOT.ACME * (1 + PRICES.ACME.pct_change().tail(250)))
    historical = results.risk("historical", horizon=1).var
    assert historical == pytest.approx(sorted(losses)[-3])
    assert results.risk("normal", horizon=1).var < historical / 1000
    assert finding(results, "options_not_linear").details["methods"] == ["normal"]
    assert results.recommended_method == "historical"
    assert "see only" in report_text(results)


def test_hypothetical_pnl_revalues_in_full_with_no_passing_of_time(project):
    daily = holding(project, CALL, rates=NO_INTEREST).compute().backtest().daily
    before, after = (black(spot, years=171 / 365) for spot in PRICES.ACME.tail(2))
    assert daily.pnl[-1] == pytest.approx(after - before)


def test_stress_moves_prices_and_volatilities(project):
    results = holding(project, sold(PUT), rates=NO_INTEREST).compute()
    today = black(SPOT.ACME, side=-1)
    assert stress(results, "equity_down").loss == pytest.approx(
        black(0.7 * SPOT.ACME, side=-1) - today
    )
    assert stress(results, "volatility_up").loss == pytest.approx(
        black(SPOT.ACME, 0.225, -1) - today
    )


@pytest.mark.parametrize(
    ("kind", "name", "rate"), [("equity", "ACME", 0.08), ("commodity", "OIL", 0.15)]
)
@pytest.mark.parametrize("units", [1e6, -1e6])
def test_delta_plus(project, kind, name, rate, units):
    spot = SPOT[name]
    row = CALL | {"underlying": name, "underlying_type": kind, "strike": spot, "amount": units}
    charge = holding(project, row, rates=NO_INTEREST).compute().capital.standardised
    d1 = 0.15 * np.sqrt(YEARS) / 2
    gamma = 1e6 * norm.pdf(d1) / (spot * 2 * d1) * (spot * rate) ** 2 / 2 * (units < 0)
    vega = 1e6 * spot * norm.pdf(d1) * np.sqrt(YEARS) * 0.15 / 4
    delta = 1e6 * spot * norm.cdf(d1) * (0.16 if kind == "equity" else 0.18)
    assert (charge.gamma, charge.vega) == pytest.approx((gamma, vega))
    assert charge.total == getattr(charge, kind) == pytest.approx(delta + gamma + vega)


def test_a_series_of_volatility_is_a_risk_factor(project):
    results = holding(project, FX_CALL).compute()
    assert {one.name: one.type for one in results.market.factors}["Vol"] == "volatility"
    assert "Vol" in [part.name for part in results.parts().parts]


def test_monte_carlo_misses_no_scenario_of_the_tail(project, monkeypatch):
    rows = [sold(CALL), PUT | {"strike": 0.97 * SPOT.ACME, "maturity": "2026-01-09"}, sold(FX_CALL)]
    var = 'methods = ["monte_carlo", "monte_carlo_mixture"]'
    holding(project, *rows, var=var, more=f"{FEW_SCENARIOS}\n[backtest]\ndays = 20")
    screened = project.compute()
    monkeypatch.setattr(
        "reporter.var.simulation.with_exact_tail",
        lambda rough, exact, *_, **__: exact(np.arange(len(rough))),
    )
    in_full = project.compute()
    for figure in ("var", "es"):
        ours, theirs = ([getattr(row, figure) for row in one.var] for one in (screened, in_full))
        assert ours == pytest.approx(theirs, rel=1e-9)
