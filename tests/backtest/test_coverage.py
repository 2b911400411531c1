import numpy as np
import pytest
import vartests
from scipy import stats

from reporter.backtest import clustering, coverage


@pytest.mark.parametrize(
    ("exceptions", "days", "confidence", "statistic", "p_value"),
    [
        (57, 1043, 0.95, 0.46147, 0.49694),  # MATLAB's varbacktest manual
        (17, 1043, 0.99, 3.5118, 0.060933),
        (0, 250, 0.99, 5.0252, 0.02498),
        (4, 88, 0.99, 5.9861, None),  # Obadović and Obadović (2009)
        (2, 88, 0.99, 1.0584, None),
        (5, 88, 0.95, 0.0827, None),
        (6, 88, 0.95, 0.5527, None),
        (7, 88, 0.90, 0.4368, None),
        (9, 88, 0.90, 0.0050, None),
    ],
)
def test_kupiec(exceptions, days, confidence, statistic, p_value):
    result = coverage.kupiec(exceptions, days, confidence)
    assert result.statistic == pytest.approx(statistic, abs=6e-5)
    assert result.rejected == (statistic > 3.8415)
    assert p_value is None or result.p_value == pytest.approx(p_value, abs=6e-6)


@pytest.mark.parametrize(
    ("days", "ranges"),
    [
        (88, {0.99: (0, 3), 0.95: (2, 8), 0.9: (4, 14)}),
        (255, {0.99: (1, 6), 0.975: (3, 11), 0.95: (7, 20), 0.9: (17, 35)}),
        (510, {0.99: (2, 10), 0.975: (7, 20), 0.95: (17, 35), 0.9: (39, 64)}),
        (1000, {0.99: (5, 16), 0.975: (16, 35), 0.95: (38, 64), 0.9: (82, 119)}),
    ],
)
def test_kupiec_ranges(days, ranges):
    assert {level: coverage.kupiec_range(days, level) for level in ranges} == ranges


@pytest.mark.parametrize(("exceptions", "statistic"), [(0, -1.52), (4, 1.25), (3, 0.55)])
def test_binomial_as_in_kravets(exceptions, statistic):
    assert coverage.binomial(exceptions, 44, 0.95).statistic == pytest.approx(statistic, abs=0.005)


@pytest.mark.parametrize(("days", "yellow", "red"), [(250, 5, 10), (500, 9, 15), (1000, 15, 24)])
def test_zones(days, yellow, red):
    zones = [coverage.zone(count, days, 0.99) for count in (yellow - 1, yellow, red - 1, red)]
    assert zones == ["green", "yellow", "yellow", "red"]


def test_no_exception_is_green_on_any_sample():
    assert coverage.zone(0, 2, 0.99) == "green"


def test_christoffersen_as_in_matlab():
    hits = np.array([0, 1, 1] * 4 + [0, 1] * 49 + [0] * 933, dtype=bool)
    result = clustering.independence(hits, 0.95)
    assert (result.statistic, result.p_value) == pytest.approx((0.25866, 0.61104), abs=1e-5)
    both = clustering.conditional_coverage(hits, 0.95)
    assert both.statistic == pytest.approx(0.25866 + 0.46147, abs=1e-5)
    assert both.p_value == pytest.approx(np.exp(-both.statistic / 2))


@pytest.mark.parametrize("hits", [[0] * 250, [1] * 250, [0] * 9 + [1], [1]])
def test_independence_is_not_testable_without_both_kinds_of_day(hits):
    result = clustering.conditional_coverage(np.array(hits, dtype=bool), 0.99)
    assert result.statistic is None
    assert "statistic" in result.reasons
    assert coverage.kupiec(sum(hits), len(hits), 0.99).statistic > 0


def test_first_failure_as_in_matlab():
    result = coverage.first_failure(np.arange(1043) == 57, 0.95)
    assert (result.statistic, result.p_value) == pytest.approx((1.7354, 0.18773), abs=5e-5)


@pytest.mark.parametrize("exceptions", [1, 3, 7, 12])
def test_kupiec_equals_vartests(exceptions):
    peer = vartests.kupiec_test((np.arange(250) < exceptions).astype(int), 0.99)
    ours = coverage.kupiec(exceptions, 250, 0.99)
    assert (ours.statistic, ours.p_value) == pytest.approx((peer["statistic"], peer["p-value"]))


def test_exact_p_values_are_sums_of_binomial_chances():
    law = stats.binom(250, 0.01)
    # No exception is less likely, by Kupiec's ratio, than any count up to 6.
    assert coverage.kupiec(0, 250, 0.99).exact_p_value == pytest.approx(law.pmf(0) + law.sf(6))
    assert coverage.binomial(6, 250, 0.99).exact_p_value == pytest.approx(law.sf(5))


def test_how_little_a_year_can_tell():
    peer = stats.binomtest(3, 250).proportion_ci()
    assert coverage.rate_interval(3, 250) == pytest.approx((peer.low, peer.high))
    # Basel's table of 1996: at a true rate of 2%, 43.9% of years have fewer than 5 exceptions.
    assert coverage.green_if_doubled(250, 0.99) == pytest.approx(0.439, abs=5e-4)
