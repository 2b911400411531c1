import numpy as np
import pandas as pd
import pytest
from scipy.stats import shapiro
from statsmodels.stats.diagnostic import normal_ad
from statsmodels.stats.stattools import jarque_bera

from reporter.diagnostics import normality
from reporter.diagnostics.descriptive import correlate, describe
from tests.projects import FEW_SCENARIOS, finding, prices_from, shared, snapshot

FAT = np.random.default_rng(3).standard_t(5, 250)


def paper_series(name):
    return pd.read_csv(shared(f"papers/tables/{name}.csv")).iloc[:, 1].to_numpy()


def test_description_is_excels_as_huseynov_prints_it():
    result = describe(paper_series("huseynov_rates"), "EUR", "levels")
    found = result.mean, result.median, result.mode, result.skewness, result.kurtosis
    assert found == pytest.approx((1.965113, 1.96705, 1.9729, -0.080875, -0.685801), abs=1e-6)


def test_description_equals_pandas():
    result, peer = describe(FAT, "x", "returns"), pd.Series(FAT)
    assert (result.deviation, result.skewness, result.kurtosis) == pytest.approx(
        (peer.std(), peer.skew(), peer.kurt())
    )
    assert result.reasons == {"mode": "no_repeats"}


@pytest.mark.parametrize(
    ("name", "bera", "chi_square", "rejected"),
    [("abbasov_usd_azn", 13.8525, 27.6, True), ("abbasov_loan_rate", 0.22256, 7.29, False)],
)
def test_abbasovs_series(name, bera, chi_square, rejected):
    values = paper_series(name)
    assert normality.jarque_bera(values).statistic == pytest.approx(bera, abs=1e-4)
    result = normality.chi_square(values)
    assert result.statistic == pytest.approx(chi_square, rel=0.002)
    assert (result.degrees, result.rejected) == (3, rejected)


def test_tests_equal_statsmodels():
    for ours, theirs in (
        (normality.jarque_bera, jarque_bera),
        (normality.anderson_darling, normal_ad),
    ):
        assert (ours(FAT).statistic, ours(FAT).p_value) == pytest.approx(theirs(FAT)[:2])


@pytest.mark.filterwarnings("ignore:.*N > 5000", "ignore:divide by zero")
@pytest.mark.parametrize("count", [8, 11, 12, 50, 251, 6000])
def test_p_values_equal_those_of_scipy_and_statsmodels_in_every_range(count):
    generator = np.random.default_rng(count)
    for degrees in [1, 3, 10, 100] * 10:
        values = generator.standard_t(degrees, count)
        ours = normality.shapiro_wilk(values)
        assert (ours.statistic, ours.p_value) == pytest.approx(tuple(shapiro(values)), rel=1e-7)
        assert normality.anderson_darling(values).p_value == pytest.approx(normal_ad(values)[1])


def test_shapiro_wilk_on_the_example_of_its_paper():
    weights = np.array([148, 154, 158, 160, 161, 162, 166, 170, 182, 195, 236.0])
    result = normality.shapiro_wilk(weights)
    assert (result.statistic, result.rejected) == (pytest.approx(0.79, abs=0.005), True)


def test_every_bin_expects_five_and_none_is_lost():
    bins = normality.chi_square(FAT).bins
    assert min(one.expected for one in bins) >= 5
    assert (
        sum(one.observed for one in bins) == 250 == pytest.approx(sum(one.expected for one in bins))
    )
    assert (bins[0].lower, bins[-1].upper) == (None, None)


@pytest.mark.parametrize("test", normality.TESTS)
def test_constant_series_and_devaluations(test):
    assert normality.run_test(test, np.zeros(250)).reasons["statistic"] == "constant"
    assert normality.run_test(test, np.append(np.zeros(249), 0.3)).rejected is not False


def test_correlations_leave_out_a_constant_series():
    result = correlate(np.column_stack([FAT, np.zeros(250), -FAT]), ["a", "b", "c"])
    assert result.series == ["a", "c"]
    assert result.matrix[0][1] == pytest.approx(-1)


def test_methods_that_follow_volatility_are_judged_on_their_residuals(project):
    generator = np.random.default_rng(1)
    moves = generator.standard_normal(600) * 0.01 * np.exp(np.sin(np.arange(600) / 90))
    project.write(
        positions=snapshot(USD=1e6),
        prices=prices_from({"USD": moves}),
        var='method = "normal"',
        more=FEW_SCENARIOS,
    )
    results = project.compute()
    assert [one.method for one in results.methods if not one.suitable] == ["normal", "monte_carlo"]
    assert finding(results, "model_unsuitable").subject == "normal"
