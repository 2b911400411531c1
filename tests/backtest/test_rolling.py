from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from reporter.backtest.choice import judge, recommended, selected
from reporter.backtest.evaluate import evaluate
from reporter.backtest.sample import Sample
from reporter.config.var import VarSettings
from reporter.results.risk.statistics import Diagnostic
from reporter.var.methods import METHODS
from tests.projects import alternating, finding, note, prices_from, random_prices, snapshot

PRICES = random_prices()
DAYS = PRICES.index[-250:]


def actual(days=DAYS, value=0.0):
    return pd.DataFrame({"actual": value}, pd.Index(days, name="date"))


def test_daily_figures_equal_a_plain_loop(project):
    units = pd.DataFrame(
        np.random.default_rng(2).normal(0, 1e6, PRICES.shape), PRICES.index, PRICES.columns
    )
    rows = units[::3].stack().rename_axis(["date", "instrument"]).rename("amount").to_frame()
    results = project.write(positions=rows.assign(type="fx"), top="as_of = 2025-12-31").compute()

    exposures, moves = units[::3].reindex(PRICES.index).ffill() * PRICES, PRICES.pct_change()
    var, pnl = [], []
    for at in range(len(PRICES) - 251, len(PRICES) - 1):
        var.append(-sorted(moves.iloc[at - 249 : at + 1] @ exposures.iloc[at])[2])
        pnl.append(moves.iloc[at + 1] @ exposures.iloc[at])
    test = results.backtest()
    assert test.daily.date == list(DAYS.date)
    assert test.daily.var == pytest.approx(var)
    assert test.daily.pnl == pytest.approx(pnl)
    assert test.exceptions == sum(-x > limit for x, limit in zip(pnl, var, strict=True)) > 0
    losses = [(0.01 - (x < -limit)) * (x + limit) for x, limit in zip(pnl, var, strict=True)]
    assert test.quantile_loss == pytest.approx(np.mean(losses))


def test_no_exception_is_green_and_too_cautious(project):
    results = project.write(
        positions=snapshot(USD=1e6), prices=prices_from({"USD": alternating(500)})
    ).compute()
    test = results.backtest()
    assert (test.exceptions, test.zone) == (0, "green")  # every loss equals the VaR
    assert test.tests["kupiec"].statistic == pytest.approx(5.0252, abs=1e-4)
    assert test.tests["independence"].reasons["statistic"] == "no_exceptions"
    assert finding(results, "too_cautious")


@pytest.mark.parametrize(
    ("rule", "observations", "exceptions"), [("skip", 230, 0), ("exception", 250, 20)]
)
def test_days_that_the_actual_pnl_lacks(project, rule, observations, exceptions):
    closed = DAYS[10:210:10]
    project.write(pnl=actual(DAYS.difference(closed)), more=f'[backtest]\nmissing_pnl = "{rule}"')
    results = project.compute()
    test = results.backtest(pnl="actual")
    assert test.missing_days == list(closed.date)
    assert (test.observations, test.exceptions) == (observations, exceptions)
    assert finding(results, "missing_pnl")


def test_actual_pnl_is_tested_from_its_first_date(project):
    test = project.write(pnl=actual(DAYS[-40:], -1e9)).compute().backtest(pnl="actual")
    assert (test.observations, test.exceptions, test.zone, test.missing_days) == (40, 40, "red", [])


def test_desks_add_up_and_a_day_off_joins_the_next(project):
    cells = "26,A,1 26,B,2 27,A,40 29,A,5 29,B,6 30,A,7 31,A,8 31,B,"
    rows = "date,desk,actual\n" + "".join(f"2025-12-{row}\n" for row in cells.split())
    results = project.write(pnl=rows).compute()
    test = results.backtest(pnl="actual")
    assert test.daily.pnl == [3, 51, 7]
    assert [str(day) for day in test.missing_days] == ["2025-12-31"]
    assert note(results, "pnl_joined").details == {"dates": ["2025-12-27"]}
    assert finding(results, "pnl_desks_missing").details == {"dates": ["2025-12-30"]}


@pytest.mark.parametrize(("moves", "code"), [(250, "no_backtest"), (280, "short_backtest")])
def test_a_short_history_still_gives_results(project, moves, code):
    results = project.write(prices=random_prices(moves)).compute()
    assert finding(results, code)
    assert [test.observations for test in results.backtests] == [30] * 4 * (moves > 250)
    assert "short_backtest" in results.capital.internal_model.indicative_because


def backtest_with(method, exceptions, var=1.0):
    pnl = np.where(np.arange(250) < exceptions, -3.0, 0.0)
    days, flat = DAYS.to_numpy("datetime64[D]"), np.zeros((250, 0))
    known, options = np.ones(250, dtype=bool), [None] * 250
    book = SimpleNamespace(dates=days, exposures=flat, moves=flat, known=known, options=options)
    return evaluate(Sample(days, np.full(250, var), pnl), method, 0.99, "hypothetical", book)


def test_ranking_is_by_zone_then_count_then_loss():
    tests = [
        backtest_with("garch", 5),  # as near to 2.5 as none is, but yellow
        backtest_with("historical", 0),
        backtest_with("volatility_weighted", 2, var=2.5),
        backtest_with("ewma", 3),
        backtest_with("normal", 3, var=0.5),
    ]
    rejected = Diagnostic(
        series="portfolio",
        basis="returns",
        test="jarque_bera",
        statistic=99,
        p_value=0,
        rejected=True,
    )
    settings = VarSettings(method="auto")
    verdicts = judge({test.method: 0 for test in tests}, [rejected], tests, settings)
    assert [verdict.rank for verdict in verdicts] == [4, 3, 1, 2, None]
    assert recommended(verdicts) == "volatility_weighted"


def test_auto_passes_over_methods_that_forget_too_quickly():
    tests = [backtest_with("ewma", 3), backtest_with("age_weighted", 2), backtest_with("garch", 4)]
    settings = VarSettings(method="auto")
    verdicts = judge({test.method: 0 for test in tests}, [], tests, settings)
    assert recommended(verdicts) in ("ewma", "age_weighted")
    assert selected(verdicts, settings) == "garch"
    assert selected(verdicts, VarSettings(method="ewma")) == "ewma"


@pytest.mark.parametrize(
    ("method", "part", "bad"),
    [("historical", "var", np.inf), ("historical", "es", np.nan), ("cornish_fisher", "es", np.inf)],
)
def test_a_figure_that_is_not_finite_stops_the_build(project, monkeypatch, method, part, bad):
    sound = METHODS[method]

    def faulty(*args):
        forecast = sound.forecast(*args)
        getattr(forecast, part)[0] = bad
        return forecast

    monkeypatch.setitem(METHODS, method, replace(sound, forecast=faulty))
    with pytest.raises(FloatingPointError, match=f"{method} gave a figure that is not finite"):
        project.write(var=f'methods = ["{method}"]').compute()
