"""The Student t, Cornish-Fisher, filtered and extreme-value methods, against their peers."""

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from scipy import integrate, stats

from reporter.config.var import VarSettings
from reporter.diagnostics.descriptive import shape
from reporter.var.garch import fitting
from reporter.var.interface import Target
from reporter.var.methods import METHODS, cornish_fisher, evt, filtered_historical, student_t
from tests.documents import report_text
from tests.projects import alternating, finding, prices_from, run_of, shared, snapshot

DAY = Target(0.99, 1)


def one(method, pnl, target=DAY, window=None, **settings):
    run = run_of(pnl, 1.0, window or len(pnl))
    result = METHODS[method].forecast(run, [target], VarSettings(**settings))
    return result.var[0, 0], result.es[0, 0]


def leveraged(seed, days=1100):
    moves, variance = [np.nan], 1.0
    for shock in np.random.default_rng(seed).standard_t(6, days) / np.sqrt(1.5):
        moves.append(shock * np.sqrt(variance))
        variance = 0.04 + (0.03 + 0.15 * (shock < 0)) * moves[-1] ** 2 + 0.85 * variance
    return np.array(moves)


@pytest.mark.parametrize(("degrees", "unit"), [(3, 1), (5, 1e-6), (10, 1e9)])
def test_student_t_equals_scipy_in_any_unit(degrees, unit):
    pnl = stats.t(degrees, 0.2).rvs(500, random_state=degrees)
    law = stats.t(*stats.t.fit(pnl))
    var = -law.ppf(0.01)
    expected = np.array([var, -law.expect(ub=-var, conditional=True)])
    assert one("student_t", pnl * unit, mean=True) == pytest.approx(expected * unit, rel=2e-4)
    ten_days = one("student_t", pnl, Target(0.99, 10))
    assert ten_days == pytest.approx((expected + law.median()) * np.sqrt(10), rel=2e-4)


def test_student_t_gives_way_to_normal_on_a_peg():
    pnl = np.append(np.zeros(248), [-0.3, 0.1])
    result = student_t.forecast(run_of(pnl, 1.0, 250), [DAY], VarSettings())
    assert result.var[0, 0] == pytest.approx(stats.norm.ppf(0.99) * pnl.std(ddof=1))
    assert [note.code for note in result.notes] == ["normal_stands_in"]


def test_performance_analytics():
    """It divides the variance by n, and its modified ES is another formula than ours."""
    returns = pd.read_csv(shared("data/reference/edhec.csv"), index_col=0)
    published = pd.read_csv(shared("data/reference/edhec_expected.csv"))
    compared = 0
    for measure, method, level, series, figure in published.itertuples(index=False):
        pnl, at = returns[series].to_numpy(), int(measure == "ES")
        scaled = pnl.mean() + (pnl - pnl.mean()) * pnl.std() / pnl.std(ddof=1)
        if method == "gaussian":
            ours = one("normal", scaled, Target(level, 1), mean=True)[at]
        elif measure == "ES":
            continue
        elif method == "historical":
            ours = one(method, pnl, Target(level, 1), historical={"quantile": "interpolated"})[0]
        elif np.isnan(ours := one("cornish_fisher", scaled, Target(level, 1), mean=True)[0]):
            # It prints a figure where the expansion is not valid; the bare formula gives that too.
            deviations = cornish_fisher.expansion(*shape(pnl[None]), level).var[0]
            ours = deviations * pnl.std() - pnl.mean()
        assert ours == pytest.approx(-figure, abs=6e-8), (measure, method, series)
        compared += 1
    assert compared == 65


def test_cornish_fisher_es_is_the_mean_of_its_quantiles():
    moments = np.array([-0.6]), np.array([2.5])
    area = integrate.quad(lambda p: cornish_fisher.expansion(*moments, 1 - p).var[0], 1e-15, 0.025)
    assert cornish_fisher.expansion(*moments, 0.975).es[0] == pytest.approx(area[0] / 0.025)


def test_cornish_fisher_is_valid_where_its_quantiles_rise():
    skew, kurtosis = np.random.default_rng(1).uniform([-3, -2], [3, 14], (300, 2)).T
    levels = stats.norm.cdf(np.linspace(-4, 4, 2001))
    quantiles = np.array([cornish_fisher.expansion(skew, kurtosis, c).var for c in levels])
    rising = (np.diff(quantiles, axis=0) >= 0).all(axis=0)
    assert 30 < rising.sum() < 270
    assert (cornish_fisher.is_valid(skew, kurtosis, 0.99) == rising).all()


@pytest.mark.parametrize("own", ["normal", "cornish_fisher"])
def test_cornish_fisher_out_of_range_is_null_and_never_the_model(project, own):
    prices = prices_from({"USD": [*alternating(279, 0.001), -0.1]})
    var = f"method = '{own}'\nmethods = ['cornish_fisher']"
    results = project.write(positions=snapshot(USD=1e6), prices=prices, var=var).compute()
    assert results.risk("cornish_fisher").reasons["var"] == "outside_valid_range"
    assert results.selected_method == ("normal" if own == "normal" else "historical")
    assert results.recommended_method != "cornish_fisher"
    assert finding(results, "method_not_valid" if own == "normal" else "model_not_valid")
    assert "outside the range in which the expansion" in report_text(results)
    replaced = "VaR in this pack is by historical simulation" in report_text(results, "board")
    assert replaced == (own == "cornish_fisher")


def test_filtered_historical_against_arch():
    pnl = leveraged(1)
    run = run_of(pnl, 1.0, 250, days=8)
    result = filtered_historical.forecast(run, [DAY], VarSettings())

    fitted, today = int((run.dates <= np.datetime64("2025-11-30")).sum()), len(pnl) - 8
    sample = pnl[fitted - 1000 : fitted]
    peer = arch_model(sample, mean="Zero", o=1).fit(disp="off", backcast=sample.var(), tol=1e-10)
    omega, alpha, gamma, beta = peer.params
    (model,) = fitting.fit_all([(sample, ())], gjr=True)
    ours = [model.omega, model.alpha, model.gamma, model.beta]
    assert ours == pytest.approx(peer.params.to_numpy(), abs=1e-4)
    errors, path = pnl[fitted - 1000 : today + 1], [peer.conditional_volatility[0] ** 2]
    for error in errors:
        path.append(omega + (alpha + gamma * (error < 0)) * error**2 + beta * path[-1])
    worst = -np.sort((errors / np.sqrt(path[:-1]))[-1000:])[:10] * np.sqrt(path[-1])
    assert (result.var[0, 0], result.es[0, 0]) == pytest.approx((worst[-1], worst.mean()), rel=1e-4)


def test_evir_on_the_danish_fire_losses():
    losses = pd.read_csv(shared("data/reference/danish.csv"))["loss_mdkk"].to_numpy()
    tail = evt.fit([losses[losses > 10]], np.array([10.0]), [len(losses)]).tail(0.999)
    assert (tail.var[0], tail.es[0]) == pytest.approx((94.29, 191.37), rel=0.002)


@pytest.mark.parametrize("heaviness", [-0.2, 0.0, 0.3])
def test_pareto_fit_equals_scipy(heaviness):
    excess = stats.genpareto(heaviness, scale=2).rvs(100, random_state=3)
    peer, _, scale = stats.genpareto.fit(excess, floc=0)
    fitted = evt.fit([5 + excess], np.array([5.0]), [1000])
    assert (fitted.shape[0], fitted.scale[0]) == pytest.approx((peer, scale), abs=5e-4)
    law = stats.genpareto(peer, 5, scale)
    expected = law.ppf(0.9), law.expect(lb=law.ppf(0.9), conditional=True)
    assert np.ravel(fitted.tail(0.99)) == pytest.approx(expected, rel=1e-3)


def test_evt_is_near_the_filtered_quantile_and_reaches_beyond_it():
    def var(method, level):
        return one(method, leveraged(2), Target(level, 1), 250)[0]

    assert var("evt", 0.99) == pytest.approx(var("filtered_historical", 0.99), rel=0.1)
    assert var("evt", 0.8) == var("filtered_historical", 0.8)
    assert var("evt", 0.99999) > var("filtered_historical", 0.99999)


@pytest.mark.parametrize("method", ["filtered_historical", "evt"])
def test_the_end_of_a_peg_is_capped_and_noted(method):
    calm = np.random.default_rng(1).normal(0, 1e-4, 400)
    run = run_of([np.nan, *calm, -0.3], 1.0, 250)
    result = METHODS[method].forecast(run, [DAY], VarSettings())
    assert 0 < result.var[0, 0] <= result.es[0, 0] < 3
    assert "capped_residual" in [note.code for note in result.notes]


def test_as_the_model_cornish_fisher_is_filled_in_day_by_day(project):
    moves = np.random.default_rng(1).normal(0, 0.004, 800)
    moves[-515] = -0.06

    def compute(days):
        more = f"[backtest]\ndays = {days}\n[capital]\napproach = 'internal_model'"
        held = {"positions": snapshot(USD=1e6), "prices": prices_from({"USD": moves})}
        return project.write(
            **held, var="method = 'cornish_fisher'\nmethods = []", more=more
        ).compute()

    year, longer = compute(250), compute(500)
    assert longer.capital.charge == pytest.approx(year.capital.charge)
    assert longer.backtest().daily.var[-250:] == pytest.approx(year.backtest().daily.var)
    assert longer.backtest().daily.var[:200] == longer.backtest("historical").daily.var[:200]
    assert "Historical simulation is used as a fallback on those days" in report_text(longer)


@pytest.mark.parametrize("language", ["en", "uk"])
def test_each_departure_from_a_rule_is_told(project, language):
    generator = np.random.default_rng(1)
    moves = np.where(
        np.arange(400) < 130, 0.0, 1e-4 * generator.standard_cauchy(400).clip(-900, 900)
    )
    prices = prices_from({"USD": moves}).join(prices_from({"ACME": np.zeros(330)}))
    var = "method = 'evt'\nmethods = 'student_t'\nwindow = 60"
    results = project.write(positions=snapshot(USD=1e6, ACME=1), prices=prices, var=var).compute()
    codes = {"normal_stands_in", "tails_too_heavy", "ewma_stands_in", "quantile_stands_in"}
    assert {one.code for one in results.findings} >= codes | {"capped_residual", "sample_shortened"}
    assert finding(results, "sample_shortened").details["series"] == "ACME"
    assert all(
        "ACME" in report_text(results, report, language) for report in ("supervisory", "board")
    )
    pack = report_text(results, "board")
    assert "may understate the largest losses" in pack
    assert "tones down a jump" in pack
