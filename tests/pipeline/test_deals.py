"""Deals reach every stage and every document."""

import datetime as dt
import re

import pandas as pd
import pytest

import reporter
from tests.deals import BOND, EACH, FORWARD, PRICES, RATES, SWAP, holding, sold
from tests.documents import assert_well_made, render_page, report_text
from tests.evidence.bundles import build
from tests.projects import END, FEW_SCENARIOS

EARLY = dt.date(2025, 11, 28)
EARLIER = [row | {"date": EARLY, "instrument": f"Deal {at}"} for at, row in enumerate(EACH)]
LATER = [row | {"date": END} for row in EARLIER]


def test_no_method_looks_ahead(project):
    settings = {"var": "window = 120", "more": f"{FEW_SCENARIOS}\n[backtest]\ndays = 40"}
    until = {"prices": PRICES[: pd.Timestamp(EARLY)], "rates": RATES[: pd.Timestamp(EARLY)]}
    then = holding(project, *EARLIER, **until, **settings).compute()
    later = holding(project, *EARLIER, *map(sold, LATER[2:]), **settings).compute()
    assert len(then.methods) == 12
    for one in then.methods:
        daily = later.backtest(one.method).daily
        next_day = daily.date.index(dt.date(2025, 12, 1))
        assert daily.var[next_day] == pytest.approx(then.risk(one.method, horizon=1).var, rel=1e-7)


def test_the_same_deals_change_only_by_the_markets(project, tmp_path):
    holding(project, *EARLIER, *LATER)
    reporter.build(project.config, as_of=EARLY, out=tmp_path / "then", formats=["json"])
    for previous in (None, tmp_path / "then"):
        change = project.compute(previous=previous).change
        for walk in (change.var, change.charge):
            assert (walk.settings, walk.positions) == pytest.approx((0, 0), abs=1e-6)
            assert walk.markets == pytest.approx(walk.after - walk.before)


def test_a_bundle_ties_out_and_recomputes(project):
    built = build(holding(project, *EACH), formats=["json", "xlsx"])
    assert reporter.verify(built.path, recompute=True).ok
    parts = built.results.parts().parts
    assert sum(part.component for part in parts) == pytest.approx(built.results.risk().var)


@pytest.mark.parametrize("row", EACH)
def test_each_type_alone_has_its_reports(project, row):
    results = holding(project, row, more="[backtest]\ndays = 20").compute()
    for report in ("supervisory", "board", "audit"):
        assert_well_made(render_page(report, results, "en"))


def test_a_bank_without_deals_sees_no_trace_of_them(project):
    results = holding(project, BOND, {"type": "fx", "instrument": "USD"}).compute()
    text = " ".join(report_text(results, name) for name in ("supervisory", "board")).lower()
    text = re.sub(r"(?m)^.*journal of.*$", "", text)
    assert [word for word in ("option", "derivative", "gamma", "vega") if word in text] == []


def test_a_banking_book_swap_hedges_economic_value(project):
    gap = {"banking_book": f"date,bucket,assets,liabilities\n{END},1M,1e8,1e8"}
    more = '[gap]\namounts = "cash_flows"\nsecurities = "separate"'
    bond, swap = BOND | {"book": "banking"}, sold(SWAP) | {"book": "banking"}
    alone, hedged = (
        holding(project, FORWARD, bond, *rows, **gap, more=more).compute() for rows in ([], [swap])
    )
    assert hedged.repricing.worst_loss < alone.repricing.worst_loss / 10
    assert hedged.capital.charge == pytest.approx(alone.capital.charge)
    assert hedged.risk().var == pytest.approx(alone.risk().var)
