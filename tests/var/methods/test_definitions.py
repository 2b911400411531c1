"""Each rolling method against a slow, obvious twin, and against known answers."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import integrate, stats

from reporter.config.var import VarSettings
from reporter.var.interface import Target
from reporter.var.methods import METHODS
from reporter.var.methods.monte_carlo_mixture import turbulent_scale
from reporter.var.tails import rank
from tests.projects import alternating, run_of

WINDOW, DAYS = 120, 6
_generator = np.random.default_rng(5)
MOVES = 0.0005 + 0.01 * _generator.standard_t(4, (WINDOW + DAYS, 3)) @ [
    [1, 0.5, 0],
    [0, 1, 0.3],
    [0, 0, 1],
]
EXPOSURES = _generator.normal(0, 1e6, (DAYS, 3))


def forecast(method, run, confidence=0.99, horizon=1, **settings):
    return METHODS[method].forecast(run, [Target(confidence, horizon)], VarSettings(**settings))


def normal_twin(deviation, mean, confidence, horizon):
    loss = stats.norm(-mean * horizon, deviation * math.sqrt(horizon))
    shortfall = integrate.quad(loss.ppf, confidence, 1)[0] / (1 - confidence)
    return loss.ppf(confidence), shortfall


def scenarios_twin(pnl, weights, confidence, horizon):
    left, total = 1 - Fraction(str(confidence)), 0
    for value, weight in sorted(zip(pnl, weights, strict=True)):
        taken = min(left, weight / sum(weights))
        total, left = total - value * taken, left - taken
        if left == 0:
            return -value * math.sqrt(horizon), total / (1 - confidence) * math.sqrt(horizon)
    raise AssertionError


def twin(method, moves, exposure, confidence, horizon, mean):
    pnl = [float(day @ exposure) for day in moves]
    ages = range(len(pnl) - 1, -1, -1)
    if method == "normal":
        deviation = math.sqrt(exposure @ np.cov(moves.T) @ exposure)
        return normal_twin(deviation, np.mean(pnl) * mean, confidence, horizon)
    if method == "ewma":
        weights = [0.94**age for age in ages]
        centre = np.average(pnl, weights=weights) * mean
        variance = np.average([(x - centre) ** 2 for x in pnl], weights=weights)
        return normal_twin(math.sqrt(variance), centre, confidence, horizon)
    if method == "volatility_weighted":
        variance, sizes = (moves**2).mean(axis=0), []
        for day in moves:
            sizes.append(np.clip(day / np.sqrt(variance), -10, 10))
            variance = 0.94 * variance + 0.06 * day**2
        pnl = [float(size * np.sqrt(variance) @ exposure) for size in sizes]
    decay = Fraction(98, 100) if method == "age_weighted" else Fraction(1)
    return scenarios_twin(pnl, [decay**age for age in ages], confidence, horizon)


@pytest.mark.parametrize(
    "method", ["normal", "ewma", "historical", "age_weighted", "volatility_weighted"]
)
@pytest.mark.parametrize(
    ("confidence", "horizon", "mean"), [(0.99, 10, False), (0.95, 1, False), (0.975, 5, True)]
)
def test_method_equals_its_twin_on_every_day(method, confidence, horizon, mean):
    result = forecast(
        method, run_of(MOVES, EXPOSURES, WINDOW, DAYS), confidence, horizon, mean=mean
    )
    for day in range(DAYS):
        expected = twin(
            method, MOVES[day + 1 : day + 1 + WINDOW], EXPOSURES[day], confidence, horizon, mean
        )
        assert (result.var[day, 0], result.es[day, 0]) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("count", "confidence", "expected"),
    [
        (1000, 0.99, 10),
        (500, 0.99, 5),
        (250, 0.99, 3),
        (45, 0.99, 1),
        (100, 0.95, 5),
        (1000, 0.999, 1),
        (100, 0.9, 10),
    ],
)
def test_rank_is_safe_against_rounding(count, confidence, expected):
    assert rank(count, confidence) == expected


@pytest.mark.parametrize("window", [100, 120])
def test_age_weighting_without_decay_is_historical(window):
    run = run_of(MOVES, EXPOSURES, window, DAYS)
    plain, weighted = (
        forecast("historical", run),
        forecast("age_weighted", run, age_weighted={"decay": 1}),
    )
    assert weighted.var == pytest.approx(plain.var)
    assert weighted.es == pytest.approx(plain.es)


def test_options_of_historical():
    run = run_of(np.arange(-10, 30) / 100, 100, 40)

    def var(horizon=1, **options):
        return forecast("historical", run, 0.9, horizon, historical=options).var[0, 0]

    assert var() == pytest.approx(7)
    assert var(quantile="interpolated") == pytest.approx(6.1)  # Excel's PERCENTILE.INC
    assert var(from_mean=True) == pytest.approx(7 + 9.5)
    assert var(2, overlapping=True) == pytest.approx(100 * (1 - 0.93 * 0.94))


@pytest.mark.parametrize(("horizon", "mean"), [(1, False), (10, False), (10, True)])
@pytest.mark.parametrize("exposure", [1e6, -1e6])
def test_monte_carlo_agrees_with_the_lognormal(horizon, mean, exposure):
    logs = np.log1p(MOVES[-WINDOW:, 0])
    growth = stats.lognorm(
        logs.std(ddof=1) * math.sqrt(horizon), scale=math.exp(logs.mean() * horizon * mean)
    )
    tail = (0, 0.01) if exposure > 0 else (0.99, 1)
    var = -exposure * (growth.ppf(0.01 if exposure > 0 else 0.99) - 1)
    es = -exposure * (integrate.quad(growth.ppf, *tail)[0] / 0.01 - 1)
    run = run_of(MOVES[:, 0], exposure, WINDOW)
    result = forecast(
        "monte_carlo", run, horizon=horizon, mean=mean, monte_carlo={"scenarios": 100_000}
    )
    assert abs(result.var[0, 0] - var) < 3 * result.standard_error[0, 0]
    assert result.es[0, 0] == pytest.approx(es, rel=0.02)


def test_standard_error_is_the_spread_between_seeds():
    run = run_of(MOVES, EXPOSURES[0], 20)
    results = [forecast("monte_carlo", run, monte_carlo={"seed": seed}) for seed in range(80)]
    stated = np.mean([result.standard_error for result in results])
    assert stated == pytest.approx(np.std([result.var for result in results]), rel=0.2)


def test_mixture_has_kravets_scale_and_its_own_quantile():
    scale = turbulent_scale(VarSettings().monte_carlo_mixture)
    assert scale == pytest.approx(1.17898, abs=5e-6)
    run = run_of(alternating(100, 1e-4), 1e6, 100)
    result = forecast("monte_carlo_mixture", run, monte_carlo={"scenarios": 100_000})
    z = result.var[0, 0] / (100 * math.sqrt(100 / 99))
    assert 0.3 * stats.norm.sf(z / 0.3) + 0.7 * stats.norm.sf(z / scale) == pytest.approx(
        0.01, abs=0.001
    )


def test_singular_covariance():
    moving = alternating(250, 0.01 * math.sqrt(249 / 250))
    run = run_of(np.column_stack([moving, moving, np.zeros(250)]), 1e6, 250)
    assert forecast("normal", run).var[0, 0] == pytest.approx(46_526.96, abs=0.005)
    simulated = forecast("monte_carlo", run)
    assert abs(simulated.var[0, 0] - 46_526.96) < 3 * simulated.standard_error[0, 0]


def test_the_end_of_a_peg_counts_as_ten_deviations():
    moves = np.append(np.zeros(249), -0.3)
    result = forecast("volatility_weighted", run_of(moves, 100, 250), 0.999)
    assert result.var[0, 0] == pytest.approx(100 * 10 * 0.3 * math.sqrt(0.06), rel=1e-6)
    assert [note.code for note in result.notes] == ["capped_move"]
