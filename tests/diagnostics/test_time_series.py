import numpy as np
import pytest
import statsmodels.api as sm
from scipy import signal, stats
from statsmodels.stats.diagnostic import het_arch
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.stattools import acf, adfuller, pacf

from reporter.diagnostics import time_series
from tests.projects import FEW_SCENARIOS, alternating, prices_from, random_prices, snapshot

_shocks = np.random.default_rng(11).standard_t(5, 251)
MOVES = 0.01 * (_shocks[1:] + 0.4 * _shocks[:-1])
LEVELS = np.cumprod(np.append(1, 1 + MOVES))


@pytest.fixture(scope="module")
def found():
    tests = time_series.examine("x", LEVELS, MOVES, (1, 2))
    return {(test.test, test.basis): (test.statistic, test.p_value) for test in tests}


# statsmodels is changing what these functions return.
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_tests_equal_statsmodels(found):
    errors = AutoReg(MOVES, 2).fit().resid
    centred = MOVES - MOVES.mean()
    box = (
        250
        * 252
        * sum(
            (centred[k:] @ centred[:-k] / (centred @ centred)) ** 2 / (250 - k)
            for k in range(1, 11)
        )
    )
    expected = {
        ("dickey_fuller", "levels"): adfuller(LEVELS, maxlag=0, autolag=None)[:2],
        ("dickey_fuller", "returns"): adfuller(MOVES, maxlag=0, autolag=None)[:2],
        ("ljung_box", "returns"): (box, stats.chi2.sf(box, 10)),
        ("arch_lm", "residuals"): het_arch(errors, nlags=5)[:2],
    }
    for key, values in expected.items():
        assert found[key] == pytest.approx(tuple(values)), key


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("memory", [-0.9, 0.0, 0.9, 0.99, 1.0, 1.005, 1.05])
def test_dickey_fullers_p_value_equals_statsmodels_in_every_range(memory):
    values = signal.lfilter([1], [1, -memory], _shocks)
    expected = adfuller(values, maxlag=0, autolag=None)[1]
    assert time_series.dickey_fuller(values).p_value == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_correlogram_equals_statsmodels():
    ours = time_series.correlogram("x", [], MOVES, ())
    assert ours.autocorrelations == pytest.approx(acf(MOVES, nlags=20)[1:])
    assert ours.partial_autocorrelations == pytest.approx(pacf(MOVES, 20, method="ldb")[1:])


def test_durbins_test_is_the_wald_test_of_the_lagged_error(found):
    errors = AutoReg(MOVES, 2).fit().resid
    design = np.column_stack([np.append(0, errors[:-1]), MOVES[1:-1], MOVES[:-2], np.ones(248)])
    wald = sm.OLS(errors, design).fit().tvalues[0] ** 2
    assert found["durbin", "residuals"] == pytest.approx((wald, stats.chi2.sf(wald, 1)))


def test_correlogram_equals_its_definition():
    result = time_series.correlogram("x", [], MOVES, ())
    centred = MOVES - MOVES.mean()
    first, second = (centred[lag:] @ centred[:-lag] / (centred @ centred) for lag in (1, 2))
    assert result.autocorrelations[:2] == pytest.approx([first, second])
    assert result.partial_autocorrelations[:2] == pytest.approx(
        [first, (second - first**2) / (1 - first**2)]
    )


@pytest.mark.parametrize(
    ("moves", "reason"),
    [(np.zeros(250), "constant"), (MOVES[:20], "too_few"), (alternating(250), "deterministic")],
)
def test_what_cannot_be_tested_is_not_applicable(project, moves, reason):
    project.write(
        positions=snapshot(USD=1),
        prices=prices_from({"USD": moves}),
        var=f"window = {len(moves)}\nmethods = []",
    )
    tests = [test for test in project.compute().diagnostics if test.test in ("durbin", "arch_lm")]
    assert [test.reasons["statistic"] for test in tests] == [reason] * 4


def test_the_results_hold_the_fits_covariances_and_levels(project):
    prices = random_prices(300)
    var = 'methods = ["garch", "normal"]\ngarch.lags = { usd = [1, 3] }'
    results = project.write(prices=prices, var=var, more=FEW_SCENARIOS).compute()
    assert {fit.series: (fit.lags, fit.observations) for fit in results.garch}["USD"] == (
        [1, 3],
        300,
    )
    assert results.autoregressions[0].lags == [1, 3]
    covariance = prices.pct_change()[-250:].cov()
    assert results.market.correlations.covariance == pytest.approx(covariance.to_numpy())
    levels = next(row for row in results.statistics if (row.series, row.basis) == ("EUR", "levels"))
    assert (levels.count, levels.mean) == (251, pytest.approx(prices["EUR"][-251:].mean()))
    alone = (
        stats.norm.ppf(0.99) * np.sqrt(10 * covariance["USD"]["USD"]) * 1e6 * prices["USD"].iloc[-1]
    )
    assert results.market.factors[0].standalone_var == pytest.approx(alone)
    assert results.distribution.var["normal"] == results.risk("normal", horizon=1).var


def test_var_against_returns_at_three_levels(project):
    prices = random_prices()
    results = project.write(positions=snapshot(USD=-5), prices=prices).compute()
    test, returns = results.returns_backtest, -prices["USD"].pct_change()
    assert test.returns == pytest.approx(returns[-250:].tolist())
    for level, rank in zip(test.levels, (25, 13, 3), strict=True):
        var = -returns.rolling(250).apply(lambda window, rank=rank: np.sort(window)[rank - 1])
        assert level.daily_var == pytest.approx(var[-251:-1].tolist())
        assert level.var_share_of_portfolio == pytest.approx(var.iloc[-1])
        assert level.exceptions == (returns < -var.shift())[-250:].sum()
    assert results.risk(horizon=1).var_share_of_portfolio == test.levels[2].var_share_of_portfolio
