import numpy as np
import pytest
from scipy import stats

from reporter.config.var import VarSettings
from reporter.var import uncertainty
from reporter.var.interface import Target
from tests.documents import report_text
from tests.projects import random_prices, run_of

DAY = Target(0.99, 1)


def test_the_historical_interval_is_of_order_statistics():
    pnl = np.random.default_rng(1).normal(size=250)
    found = uncertainty.interval("historical", run_of(pnl, 1.0, 250), DAY, VarSettings())
    assert (found.high, found.low) == tuple(-np.sort(pnl)[[0, 5]])
    assert found.coverage == pytest.approx(stats.binom(250, 0.01).pmf(range(1, 6)).sum())


@pytest.mark.parametrize("method", ["normal", "ewma", "historical", "student_t"])
def test_the_interval_holds_the_truth_about_as_often_as_it_says(method):
    samples = np.random.default_rng(2).normal(size=(200, 250))
    found = [uncertainty.interval(method, run_of(x, 1.0, 250), DAY, VarSettings()) for x in samples]
    held = np.mean([one.low <= stats.norm.ppf(0.99) <= one.high for one in found])
    assert held > found[0].coverage - 0.07


def test_each_sensitivity_is_the_figure_of_another_build(project):
    def compute(var=""):
        methods = "methods = ['age_weighted', 'volatility_weighted']\n"
        return project.write(prices=random_prices(620), var=methods + var).compute()

    results = compute()
    sure = results.uncertainty
    assert {one.window: one.var for one in sure.windows} == {
        125: pytest.approx(compute("window = 125").risk().var),
        250: pytest.approx(results.risk().var),
        500: pytest.approx(compute("window = 500").risk().var),
        1000: None,
    }
    assert sure.scaling.square_root == pytest.approx(results.risk().var)
    overlapping = compute("[var.historical]\noverlapping = true").risk().var
    assert sure.scaling.overlapping == pytest.approx(overlapping)
    figures = [results.risk(one.method).var for one in results.methods]
    assert (sure.spread.low, sure.spread.high) == (min(figures), max(figures))


def test_a_sample_that_cannot_bound_var_gives_no_interval(project):
    results = project.write(var="confidence = 0.999\nmethods = []").compute()
    assert results.uncertainty.reasons["interval"] == "sample_too_short"
    assert "too few days this far into the tail" in report_text(results)
