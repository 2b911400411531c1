import numpy as np
import pandas as pd
import pytest

from tests.documents import report_text
from tests.evidence.bundles import build
from tests.projects import END, finding, random_prices, snapshot

PRICES = random_prices()
HEAD = "date,desk,type,instrument,amount\n"
POSITIONS = f"{HEAD}{END},Spot,fx,USD,1e6\n{END},Forward,fx,EUR,-4e5\n"


def pnl_with(losses, days=250):
    dates = PRICES.index[-days:].date
    spot = np.where(np.arange(days) < losses, -1e6, 0.0)
    rows = {"date": [*dates, *dates], "desk": ["SPOT"] * days + ["Other"] * days}
    return pd.DataFrame(rows | {"actual": [*spot, *np.zeros(days)]}).set_index("date")


def test_a_desks_figures_are_those_of_a_bank_that_holds_no_more(project):
    desk = project.write(positions=POSITIONS).compute().desks[1]
    alone = project.write(
        positions=snapshot(USD=1e6), var="confidence = [0.99, 0.975]\nmethods = []"
    ).compute()
    assert (desk.name, desk.passed) == ("Spot", True)
    assert (desk.var, desk.es) == pytest.approx((alone.risk().var, alone.risk(None, 0.975).es))
    assert [(one.exceptions, one.limit) for one in desk.backtests] == [
        (alone.backtest().exceptions, 12),
        (alone.backtest(None, 0.975).exceptions, 30),
    ]
    assert alone.frtb.var == [alone.risk(None, 0.975)]


@pytest.mark.parametrize(("losses", "passed"), [(12, True), (13, False)])
def test_a_desk_fails_above_twelve_exceptions_of_its_own_pnl(project, losses, passed):
    results = project.write(positions=POSITIONS, pnl=pnl_with(losses)).compute()
    forward, spot = results.desks
    assert {one.pnl for one in forward.backtests} == {"hypothetical"}
    assert (forward.passed, spot.passed) == (True, passed)
    assert bool(finding(results, "desk_failed")) != passed
    assert ("These limits are exceeded by: Spot" in report_text(results)) != passed


def test_less_than_a_year_cannot_pass(project):
    results = project.write(positions=POSITIONS, prices=PRICES[-300:]).compute()
    assert [desk.reasons for desk in results.desks] == [{"passed": "short_backtest"}] * 2


def test_a_desk_opened_last_week_has_no_record(project):
    held = (
        f"{HEAD}2024-06-28,Spot,fx,USD,1e6\n2025-12-24,Spot,fx,USD,1e6\n2025-12-24,New,fx,EUR,1e6\n"
    )
    new, spot = project.write(positions=held).compute(as_of=PRICES.index[-1]).desks
    assert (new.passed, new.backtests[0].observations, spot.passed) == (None, 5, True)


def test_desks_that_offset_each_other_in_a_young_series(project):
    prices = random_prices(600, ["USD", "EUR"])
    prices.loc[prices.index[:300], "EUR"] = None
    held = f"{HEAD}{END},A,fx,USD,1e7\n{END},A,fx,EUR,1e6\n{END},B,fx,EUR,-1e6\n"
    var = "method = 'evt'\nmethods = 'historical'"
    results = project.write(positions=held, prices=prices, var=var).compute()
    assert (results.parts("desk"), len(results.parts("desk", "historical").parts)) == (None, 2)
    assert "VaR is not split by desk" in report_text(results)


@pytest.mark.parametrize(("days", "passed"), [(22, None), (248, None), (249, True)])
def test_a_short_actual_record_passes_only_if_its_gaps_cannot_fail_it(project, days, passed):
    results = project.write(positions=POSITIONS, pnl=pnl_with(11, days)).compute()
    assert results.desks[1].passed is passed


def test_desks_that_the_two_files_name_differently_are_warned_of(project):
    results = project.write(positions=POSITIONS, pnl=pnl_with(0)).compute()
    details = finding(results, "pnl_desks_unmatched").details
    assert details == {"without_positions": ["Other"], "without_pnl": ["Forward"]}
    assert "not backtested: Forward" in report_text(results, "board")
    alike = project.write(positions=POSITIONS, pnl=pnl_with(0).replace("Other", "forward"))
    assert not finding(alike.compute(), "pnl_desks_unmatched")


@pytest.mark.parametrize(("pnl", "resolved"), [(pnl_with(0), True), (None, False)])
def test_a_failed_desk_is_resolved_only_by_passing_the_same_test(project, pnl, resolved):
    earlier = build(project.write(positions=POSITIONS, pnl=pnl_with(13))).path
    change = project.write(positions=POSITIONS, pnl=pnl).compute(previous=earlier).change
    assert ("desk_failed" in [one.code for one in change.resolved_findings]) == resolved
