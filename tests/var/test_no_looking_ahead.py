"""A day's figure depends on nothing after that day, and not on the as-of date."""

import datetime as dt

import pandas as pd
import pytest

from reporter.var.methods import METHODS
from tests.projects import FEW_SCENARIOS, Project, alternating, prices_from, random_prices, snapshot

EARLY = dt.date(2025, 11, 14)
SETTINGS = {"var": "window = 120\nhorizon = [1, 10]", "more": FEW_SCENARIOS}


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    prices = random_prices(330, ("USD", "EUR", "ACME"))
    # The share, bought later, trades on days when the currencies do not.
    prices.loc[prices.index[::17], ["USD", "EUR"]] = None
    held = (
        snapshot("2025-06-30", USD=1e6, EUR=-4e5) + "2025-10-15,fx,USD,2e6\n2025-10-15,fx,EUR,1e5\n"
    )
    later = held + "2025-11-20,equity,ACME,5e5\n2025-11-20,fx,USD,-3e6\n"

    def compute(positions, prices, as_of):
        project = Project(tmp_path_factory.mktemp("bank"))
        return project.write(positions=positions, prices=prices, **SETTINGS).compute(as_of=as_of)

    return {
        "then": compute(held, prices.loc[: pd.Timestamp(EARLY), ["USD", "EUR"]], EARLY),
        "then, with later data": compute(later, prices, EARLY),
        "later": compute(later, prices, dt.date(2025, 12, 31)),
    }


def by_day(results, method):
    daily = results.backtest(method).daily
    return dict(zip(daily.date, daily.var, strict=True))


@pytest.mark.parametrize("method", METHODS)
def test_later_data_changes_nothing(reports, method):
    then, again = reports["then"], reports["then, with later data"]
    assert again.risk(method) == then.risk(method)
    assert again.backtest(method) == then.backtest(method)


@pytest.mark.parametrize("method", METHODS)
def test_a_later_report_has_the_same_figure_for_each_day(reports, method):
    then, later = by_day(reports["then"], method), by_day(reports["later"], method)
    assert len(then) > 150
    assert {day: later[day] for day in then} == pytest.approx(then, rel=1e-12)
    next_day = min(day for day in later if day > EARLY)
    assert later[next_day] == pytest.approx(reports["then"].risk(method).var, rel=1e-12)


def test_a_days_own_move_is_not_in_its_var(project):
    prices = prices_from({"USD": [*alternating(250), -0.026]})
    project.write(positions=snapshot(USD=1), prices=prices, var='method = "ewma"\nmethods = []')
    test = project.compute().backtest()
    assert test.daily.var[-1] / prices["USD"].iloc[-2] == pytest.approx(0.02326, abs=5e-6)
    assert test.exceptions == 1
