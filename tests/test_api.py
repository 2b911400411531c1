import datetime as dt
import re

import numpy as np
import pandas as pd
import pytest

import reporter
from reporter.var.methods import METHODS
from tests.evidence.bundles import command
from tests.projects import END, FEW_SCENARIOS, ROOT, random_prices, snapshot

PRICES = random_prices(300)
RETURNS = PRICES.pct_change()[1:]
HELD = pd.DataFrame(
    {"date": END, "type": "fx", "instrument": ["USD", "EUR"], "amount": [1e6, -4e5]}
)
SETTINGS = {"bank": {"name": "Test Bank", "currency": "AZN"}, "var": {"methods": ["normal"]}}


def test_the_examples_of_the_manual_run(tmp_path, monkeypatch, capsys):
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    command("init", "mybank")
    exec("\n".join(re.findall(r"(?s)```python\n(.*?)```", page)), {})
    assert len(capsys.readouterr().out.splitlines()) == 3
    assert [name for name in reporter.__all__ if name not in page] == []


@pytest.mark.parametrize(
    ("positions", "prices"),
    [
        (HELD, PRICES),
        (HELD.set_index("instrument"), PRICES.reset_index()),
        (HELD.set_axis([7, 3]).convert_dtypes(), PRICES.rename_axis(None).tz_localize("Asia/Baku")),
        (
            HELD.astype(object).assign(date=dt.date(2025, 12, 31), desk=None),
            [PRICES["USD"], PRICES["EUR"]],
        ),
        (
            HELD.astype({"type": "category"}),
            PRICES.stack().rename_axis(["date", "instrument"]).rename("price"),
        ),
    ],
)
def test_tables_give_the_figures_of_their_files(project, positions, prices):
    from_files = project.write(prices=PRICES).compute()
    assert (
        reporter.compute(SETTINGS, inputs={"positions": positions, "prices": prices}).var
        == from_files.var
    )


def test_a_bundle_of_tables_proves_itself(project, tmp_path):
    project.write(positions=snapshot(USD=1), prices=PRICES)
    out = tmp_path / "bundle"
    built = reporter.build(project.config, inputs={"positions": HELD}, out=out, formats=["json"])
    assert {one.instrument: one.amount for one in built.results.positions} == {
        "USD": 1e6,
        "EUR": -4e5,
    }
    assert reporter.verify(out, recompute=True)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"positions": HELD.assign(amount=[1.0, np.nan])}, "tables/positions.csv, row 3"),
        ({"prices": pd.DataFrame(PRICES.to_numpy())}, "no name of its own"),
        ({"prices": object()}, "what report.toml could hold"),
        ({"price": PRICES}, 'Did you mean "prices"'),
    ],
)
def test_a_bad_table_is_named(inputs, words):
    with pytest.raises(reporter.InputError, match=words):
        reporter.compute(SETTINGS, inputs={"positions": HELD, "prices": PRICES} | inputs)


def test_value_at_risk_is_the_reports_by_every_method(project):
    results = project.write(prices=PRICES, var="", more=FEW_SCENARIOS).compute()
    values = {one.instrument: one.value for one in results.positions}
    for method in set(METHODS) - {"monte_carlo_mixture"}:
        options = {"scenarios": 1000} if method == "monte_carlo" else None
        risk = reporter.value_at_risk(
            PRICES.pct_change()[1:], values, method=method, horizon=10, options=options
        )
        expected = results.risk(method)
        assert (risk.var, risk.es) == pytest.approx((expected.var, expected.es), rel=1e-7), method
    daily = results.backtest().daily
    outcome = reporter.backtest_var(daily.pnl, daily.var)
    assert outcome.tests["kupiec"] == results.backtest().tests["kupiec"]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: reporter.value_at_risk(PRICES.pct_change(), [1, 1]), "has a gap"),
        (lambda: reporter.value_at_risk(RETURNS[::-1].rename(index=str), [1, 1]), "do not rise"),
        (lambda: reporter.value_at_risk(RETURNS, {"USD": 1, "GBP": 1}), "differ in: EUR, GBP"),
        (lambda: reporter.value_at_risk(RETURNS), "do not match"),
        (lambda: reporter.value_at_risk(PRICES, [1, 1]), "looks like prices"),
        (lambda: reporter.value_at_risk(np.zeros(100)), "not 250 days"),
        (lambda: reporter.value_at_risk(np.zeros(300), confidence=99), "0.99 for 99%"),
        (
            lambda: reporter.backtest_var(PRICES["USD"][1:], PRICES["EUR"][:-1]),
            "not of the same days",
        ),
        (lambda: reporter.backtest_var([1, 2], [-1, -1]), "without its sign"),
        (lambda: reporter.backtest_var(RETURNS["USD"][:-4:-1], [1, 1, 1]), "oldest first"),
        (lambda: reporter.backtest_var([1], [1], confidence=[0.99]), "one number"),
        (lambda: reporter.value_at_risk(np.zeros(300), horizon=[10, 1]), "one number"),
        (lambda: reporter.value_at_risk(np.zeros(300), method=None), "no such method"),
        (lambda: reporter.compute(SETTINGS, inputs={"capitl": None}), '"capital"'),
    ],
)
def test_plain_series_are_checked(call, words):
    with pytest.raises(reporter.InputError, match=words):
        call()
