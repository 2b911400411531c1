import numpy as np
import pandas as pd
import pytest
from arch.univariate import ARX, GARCH
from scipy import stats
from statsmodels.tsa.ar_model import ar_select_order

from reporter.config.var import VarSettings
from reporter.diagnostics.autoregression import lags_by_bic
from reporter.var.garch import fitting
from reporter.var.garch.model import standard_errors
from reporter.var.interface import Target
from reporter.var.methods import garch, monte_carlo_mixture
from tests.projects import run_of, shared


def simulated(seed, days=700, ar=0.0):
    shocks, moves, variance = np.random.default_rng(seed).standard_normal(days), [0.0], 1.0
    for shock in shocks:
        error = shock * np.sqrt(variance)
        moves.append(0.02 + ar * moves[-1] + error)
        variance = 0.05 + 0.12 * error**2 + 0.83 * variance
    return np.array(moves[1:])


def by_arch(moves, lags=None, **options):
    model = ARX(moves, lags=lags, volatility=GARCH(), rescale=False)
    sample = moves[: options.get("last_obs")]
    return model.fit(disp="off", backcast=sample.var(), tol=1e-10, cov_type="classic", **options)


@pytest.mark.parametrize("unit", [1, 0.01, 1e6])
def test_published_benchmark_in_any_unit(unit):
    moves = pd.read_csv(shared("data/reference/dem2gbp.csv"))["return_pct"].to_numpy()
    (model,) = fitting.fit_all([(moves * unit, ())])
    assert model.constant / unit == pytest.approx(-0.00619041, abs=2e-5)
    assert model.omega / unit**2 == pytest.approx(0.0107613, rel=1e-4)
    assert (model.alpha, model.beta) == pytest.approx((0.153134, 0.805974), abs=1e-5)


@pytest.mark.parametrize(("seed", "lags"), [(1, ()), (2, (1,)), (3, (1, 4))])
def test_fit_equals_arch(seed, lags):
    moves = simulated(seed, ar=0.2)
    model, peer = fitting.fit_all([(moves, lags)])[0], by_arch(moves, list(lags) or None)
    ours = [model.constant, *model.coefficients, model.omega, model.alpha, model.beta]
    assert ours == pytest.approx(peer.params.to_numpy(), abs=1e-4)
    errors = standard_errors(model, moves)
    assert errors == pytest.approx(peer.std_err.to_numpy(), rel=0.01)
    assert model.log_likelihood == pytest.approx(peer.loglikelihood, abs=1e-5)


@pytest.mark.parametrize("ar", [0.0, 0.4])
def test_lags_are_those_of_statsmodels(ar):
    moves = simulated(4, ar=ar)
    assert list(lags_by_bic(moves, 5)) == (ar_select_order(moves, 5).ar_lags or [])


@pytest.mark.parametrize("variance", ["next_day", "mean"])
def test_var_is_fitted_at_the_months_end_and_filtered_since(variance):
    first = simulated(6)
    moves = np.column_stack([first, 0.6 * first + 0.8 * simulated(7)])
    exposure = np.array([3.0, -1.0])
    run = run_of(moves, exposure, 250, days=8)
    settings = VarSettings(garch={"lags": 0, "variance": variance})
    result = garch.forecast(run, [Target(0.99, 1)], settings)

    today, fitted = len(moves) - 8, int((run.dates <= np.datetime64("2025-11-30")).sum())
    deviations, residuals = [], []
    for column in moves.T:
        mean, omega, alpha, beta = by_arch(column, last_obs=fitted).params
        path = [omega + (alpha + beta) * column[:fitted].var()]
        for move in column[: today + 1]:
            path.append(omega + alpha * (move - mean) ** 2 + beta * path[-1])
        deviations.append(np.sqrt(path[-1] if variance == "next_day" else np.mean(path)))
        residuals.append((column[: today + 1] - mean) / np.sqrt(path[:-1]))
    stakes = exposure * deviations
    expected = stats.norm.ppf(0.99) * np.sqrt(stakes @ np.corrcoef(residuals) @ stakes)
    assert result.var[0, 0] == pytest.approx(expected, rel=1e-4)


def test_mixture_can_use_the_garch_covariance():
    run, targets = run_of(simulated(8) / 1e4, 1e6, 250), [Target(0.99, 1)]
    settings = VarSettings(monte_carlo_mixture={"covariance": "garch", "calm_probability": 0})
    drawn = monte_carlo_mixture.forecast(run, targets, settings)
    exact = garch.forecast(run, targets, settings).var[0, 0]
    assert abs(drawn.var[0, 0] - exact) < 3 * drawn.standard_error[0, 0]


def test_a_failed_fit_gives_way_to_ewma(monkeypatch):
    monkeypatch.setattr(fitting, "fit_all", lambda samples: [None] * len(samples))
    moves = simulated(9)
    result = garch.forecast(run_of(moves, 1, 250), [Target(0.99, 1)], VarSettings())
    variance = pd.Series(moves**2).ewm(alpha=0.06).mean().iloc[-1]
    assert result.var[0, 0] == pytest.approx(stats.norm.ppf(0.99) * np.sqrt(variance))
    assert [(note.code, note.details["cause"]) for note in result.notes] == [
        ("garch_fallback", "failed")
    ]
