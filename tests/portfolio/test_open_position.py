"""Nothing is counted twice, and nothing is left out."""

import pytest

from tests.deals import BOND, FORWARD, FX_CALL, SPOT, holding
from tests.documents import report_text
from tests.projects import finding

ROW = {"type": "fx", "instrument": "USD", "amount": -3e6}


@pytest.mark.parametrize(
    ("included", "added"),
    [
        (["securities", "derivatives"], ()),
        (["securities"], ("forward", "delta")),
        (["derivatives"], ("bond",)),
        ([], ("bond", "forward", "delta")),
    ],
)
def test_the_rows_are_added_to_what_they_lack(project, included, added):
    rows = ROW, BOND | {"currency": "USD"}, FORWARD, FX_CALL
    results = holding(project, *rows, bank=f"fx_rows_include = {included}").compute()
    _, bond, _, option = results.positions
    parts = {"bond": bond.value, "forward": 1e6 * SPOT.USD, "delta": option.deal.delta}
    due = -3e6 * SPOT.USD + sum(parts[name] for name in added)
    assert results.open_positions() == pytest.approx({"USD": due})
    assert results.capital.standardised.fx_base == pytest.approx(abs(due))
    assert ("The open position, built up" in report_text(results)) == bool(added)


def test_the_bank_must_say_what_its_rows_hold(project):
    assert holding(project, ROW, FORWARD).fault().code == "fx_rows_unsaid"


def test_a_derivative_counts_where_no_row_could_hold_it(project):
    included = 'fx_rows_include = ["securities", "derivatives"]'
    results = holding(project, ROW | {"instrument": "EUR"}, FORWARD, bank=included).compute()
    assert results.open_positions()["USD"] == pytest.approx(1e6 * SPOT.USD)


def test_off_balance_amounts_beside_derivatives_are_doubted(project):
    row = ROW | {"amount": None, "assets": 0, "liabilities": 1e6, "off_balance_assets": 1e6}
    results = holding(project, row, FORWARD, bank='fx_rows_include = "securities"').compute()
    assert finding(results, "off_balance_beside_derivatives").severity == "warning"


def test_a_limit_on_a_currency_counts_its_forwards(project):
    limit = '[[limits]]\nmeasure = "position"\ninstrument = "USD"\nlimit = 1e6'
    holding(project, ROW, FORWARD, bank='fx_rows_include = "securities"', more=limit)
    assert project.compute().limits[-1].value == pytest.approx(2e6 * SPOT.USD)
