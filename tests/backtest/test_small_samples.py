"""The tests of clustering and of ES, and their p-values for a short sample."""

import itertools

import numpy as np
import pytest
import statsmodels.api as sm
import vartests
from scipy import stats

from reporter.backtest import clustering, shortfall
from reporter.backtest.evaluate import run_tests
from reporter.backtest.sample import Sample


def some_hits(seed, days=250, rate=0.05):
    hits = np.random.default_rng(seed).random(days) < rate
    hits[[0, -1]] = seed % 2, seed // 2 % 2
    return hits


@pytest.mark.parametrize("seed", range(8))
def test_duration_equals_vartests(seed):
    hits = some_hits(seed)
    ours, peer = clustering.duration(hits, 0.95), vartests.duration_test(hits.astype(int))
    assert ours.statistic == pytest.approx(peer["statistic"], abs=1e-6)
    assert ours.p_value == pytest.approx(peer["p-value"], abs=1e-5)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.filterwarnings("ignore:.*rank-deficient")
def test_dynamic_quantile_equals_the_plain_regression(seed):
    hits, var = some_hits(seed, rate=0.2), np.random.default_rng(seed).uniform(1, 2, 250)
    centred = hits - 0.05
    design = [np.ones(246), var[4:], *(centred[4 - lag : -lag] for lag in range(1, 5))]
    fitted = sm.OLS(centred[4:], np.column_stack(design)).fit().fittedvalues
    result = clustering.dynamic_quantile(hits, var * 1e9, 0.95)
    assert (result.statistic, result.degrees) == (pytest.approx(fitted @ fitted / 0.0475), 6)


def test_a_simulated_p_value_against_every_history_there_is():
    seen = np.array([0, 1, 1, 1, 0, 0, 0, 0, 0], dtype=bool)
    result, beyond, testable = clustering.independence(seen, 0.8), 0.0, 0.0
    for hits in map(np.array, itertools.product([False, True], repeat=9)):
        if (statistic := clustering.independence(hits, 0.8).statistic) is not None:
            chance = 0.2 ** hits.sum() * 0.8 ** (~hits).sum()
            testable += chance
            beyond += chance * (statistic >= result.statistic - 1e-9)
    assert result.simulated_p_value == pytest.approx(beyond / testable, abs=0.01)


def test_the_statistics_of_es_by_hand():
    pnl = np.append([-3.0, -6.0], np.zeros(198))
    days = pnl < -2, pnl, np.full(200, 2.0), np.full(200, 3.0)
    assert shortfall.acerbi_szekely(*days, 0.975).statistic == pytest.approx(1 - 3 / 5)
    assert shortfall.mcneil_frey(*days).statistic == pytest.approx(0.5)


@pytest.mark.parametrize(("exceptions", "rejected"), [(10, False), (12, True)])
def test_z2_rejects_near_the_published_threshold(exceptions, rejected):
    """Acerbi and Székely find −0.70, which is 10.6 losses the size of ES."""
    pnl = np.where(np.arange(250) < exceptions, -2.34, 0.0)
    result = shortfall.acerbi_szekely(pnl < 0, pnl, np.full(250, 1.96), np.full(250, 2.34), 0.975)
    assert result.rejected == rejected


def test_a_right_model_is_seldom_rejected_and_a_wrong_one_often():
    law, dates = stats.t(5), np.arange(250).astype("datetime64[D]")
    generator = np.random.default_rng(1)
    scale = generator.uniform(1, 2, 250)
    var, es = law.ppf(0.975) * scale, law.expect(lb=law.ppf(0.975), conditional=True) * scale

    def rejected(growth, years):
        samples = growth * scale * law.rvs((years, 250), random_state=generator)
        tests = [run_tests(Sample(dates, var, pnl, es=es), 0.975) for pnl in samples]
        return {
            name: np.mean([(one[name].small_sample_p_value or 1) < 0.05 for one in tests])
            for name in tests[0]
        }

    # 5%, and three standard errors of 300 years.
    assert max(rejected(1.0, 300).values()) < 0.088
    wrong = rejected(1.6, 30)
    assert min(wrong[name] for name in ("kupiec", "dynamic_quantile", "acerbi_szekely")) > 0.8


@pytest.mark.parametrize("pnl", [[0.0] * 40, [-5.0] * 40, [-5.0], [0.0] * 39 + [-5.0]])
@pytest.mark.parametrize("var", [0.0, 1.0])
def test_every_test_gives_a_figure_or_a_reason(pnl, var):
    dates, risk = np.arange(len(pnl)).astype("datetime64[D]"), np.full(len(pnl), var)
    for result in run_tests(Sample(dates, risk, np.array(pnl), es=risk), 0.99).values():
        assert "p_value" in result.reasons or 0 <= result.small_sample_p_value <= 1
