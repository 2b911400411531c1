"""The fast paths, against their slow and obvious twins."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from reporter.config.var import VarSettings
from reporter.var import simulation
from reporter.var.garch import fitting
from reporter.var.interface import Target
from reporter.var.methods import student_t
from reporter.var.recursion import Recursion
from tests.projects import run_of

RANDOM = np.random.default_rng(1).standard_t(5, (40, 300))


@pytest.mark.parametrize("days", [1, 31, 32, 33, 300])
def test_the_recursion_equals_a_linear_filter(days):
    decays, terms = np.array([0.0, 0.3, 0.94, 1.0]), RANDOM[:8, :days].reshape(4, 2, days)
    expected = [lfilter([1], [1, -decay], rows) for decay, rows in zip(decays, terms, strict=True)]
    assert Recursion(decays, days)(terms) == pytest.approx(np.array(expected), abs=1e-12)


def test_a_fit_does_not_depend_on_the_others_in_its_batch(monkeypatch):
    together = fitting.fit_all([(row, (1,)) for row in RANDOM])
    monkeypatch.setattr(fitting, "_known", {})
    assert [fitting.fit_all([(row, (1,))])[0] for row in RANDOM[::7]] == together[::7]


@pytest.mark.parametrize(
    ("slope", "point"),
    [
        (lambda x: student_t._slope(x, RANDOM[:1]), [0.1, 0.2, 1.5]),
        (
            lambda x: fitting._slope(x, RANDOM[:1], RANDOM[None, 1:3], np.zeros(1, int)),
            [0.1, -0.2, -2.0, -2.5, 0.2, 0.4],
        ),
    ],
)
def test_derivatives_equal_differences(slope, point):
    here = slope(np.array([point]))
    for at, step in enumerate(1e-6 * np.eye(len(point))):
        up, down = slope(np.array([point + step])), slope(np.array([point - step]))
        assert (up.value - down.value)[0] / 2e-6 == pytest.approx(here.gradient[0, at], abs=1e-7)
        curvature = (up.gradient - down.gradient)[0] / 2e-6
        assert curvature == pytest.approx(here.curvature[0, at], abs=1e-6)


@pytest.mark.parametrize("window", [5, 60])
def test_monte_carlo_in_blocks_equals_day_by_day(window):
    moves, stakes = RANDOM.T / 100, RANDOM[:, 0]
    settings = VarSettings(mean=True, monte_carlo={"scenarios": 5000})
    targets, scales = [Target(0.99, 10), Target(0.95, 1, True)], np.linspace(0.3, 1.2, 5000)
    run = run_of(moves, stakes, window, days=37)
    run.absolute[::3] = True
    laws = [simulation.window_law(replace(run, rows=run.rows[: day + 1])) for day in range(37)]
    fast, slow = (simulation.simulate(run, how, scales, targets, settings) for how in (None, laws))
    assert fast.var == pytest.approx(slow.var, rel=1e-11)
    assert fast.es == pytest.approx(slow.es, rel=1e-11)
