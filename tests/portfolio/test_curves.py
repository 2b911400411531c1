"""Curves that are thin or absent, and spreads that are risk factors."""

import pytest

from tests.deals import BOND, FORWARD, RATES, SPOT, holding
from tests.projects import finding

DOLLARS = RATES.filter(like="USD")
PROXY = '[curves.AZN]\nproxy = "USD"'


def test_a_charge_does_not_wait_for_a_curve(project):
    row = BOND | {"price": 98}
    seen, unseen = (holding(project, row, rates=rates).compute() for rates in (RATES, DOLLARS))
    charge, model = unseen.capital.standardised, unseen.capital.internal_model
    assert charge.total == pytest.approx(seen.capital.standardised.total)
    assert (model.var, model.total) == pytest.approx((0, charge.total))
    assert finding(unseen, "outside_var").severity == "warning"
    assert next(one for one in unseen.verdicts if one.question == "model").basis == "not_tested"


def test_a_bond_with_neither_a_curve_nor_a_price_is_refused(project):
    assert holding(project, BOND, rates=DOLLARS).fault().code == "no_curve"


def test_a_forward_without_curves_keeps_its_currency_risk(project):
    forward = holding(project, FORWARD, rates=None).compute()
    spot = holding(project, {"type": "fx", "instrument": "USD"}, rates=None).compute()
    assert forward.risk().var == pytest.approx(spot.risk().var)
    ladders = forward.capital.standardised.interest_rate_general
    assert ladders == pytest.approx(2 * 0.007 * 1e6 * SPOT.USD)


def test_a_thin_curve_has_its_own_level_and_its_proxys_moves(project):
    daily = DOLLARS.join(DOLLARS.rename(columns=lambda name: f"AZN{name[3:]}") + 4)
    thin = daily.copy()
    thin.loc[thin.index.day != 15, thin.columns.str.startswith("AZN")] = None
    due = holding(project, BOND, rates=daily).compute()
    found = holding(project, BOND, rates=thin, more=PROXY).compute()
    assert found.positions[0].value == pytest.approx(due.positions[0].value)
    assert found.risk().var == pytest.approx(due.risk().var)
    assert finding(found, "curve_proxy")


def test_a_spread_series_moves_a_bond_as_its_curve_would(project):
    tenors = RATES.filter(like="AZN")
    due = holding(project, BOND, rates=tenors.add(RATES["Credit"], axis=0)).compute()
    found = holding(project, BOND | {"spread": "Credit"}).compute()
    assert found.positions[0].value == pytest.approx(due.positions[0].value)
    assert found.risk().var == pytest.approx(due.risk().var)
    losses = {test.id: test.loss for test in found.stress}
    assert losses["spreads_up"] == pytest.approx(losses["rates_up"])
