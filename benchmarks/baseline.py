"""What an analyst would script for the papers' eight methods: the yardstick of `speed.py`.

Run: python -m benchmarks.baseline PROJECT. It does less than the product: no checks of the input,
diagnostics, ES, capital, stress tests or decomposition, and no choice of lags.
"""

import json
import math
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import vartests
from arch import arch_model
from scipy.stats import norm

from reporter.base.arrays import Floats

WINDOW, DAYS, SCENARIOS, LEVELS = 250, 250, 10_000, np.array([0.99, 0.95])


class Garch:
    """Fitted on percent moves, and filtered a day at a time until the next fit."""

    def __init__(self, moves: pd.DataFrame) -> None:
        fits = [
            arch_model(100 * moves[name], rescale=False).fit(disp="off", show_warning=False)
            for name in moves
        ]
        self.mean, self.omega, self.alpha, self.beta = np.array([fit.params for fit in fits]).T
        self.correlation = np.corrcoef([fit.std_resid for fit in fits])
        self.variance = np.array([np.asarray(fit.conditional_volatility)[-1] ** 2 for fit in fits])

    def deviations_after(self, move: Floats) -> Floats:
        error = 100 * move - self.mean
        self.variance = self.omega + self.alpha * error**2 + self.beta * self.variance
        return np.asarray(np.sqrt(self.variance) / 100)


def worst(pnl: Floats) -> Floats:
    return np.asarray(-np.quantile(pnl, 1 - LEVELS, method="inverted_cdf"))


def weights(decay: float) -> Floats:
    raw = decay ** np.arange(WINDOW)[::-1]
    return np.asarray(raw / raw.sum())


def one_day(
    window: pd.DataFrame, exposure: Floats, garch: Garch, generator: np.random.Generator
) -> dict[str, Floats]:
    pnl, z = window.to_numpy() @ exposure, norm.ppf(LEVELS)
    stakes = exposure * garch.deviations_after(window.iloc[-1].to_numpy())
    order = np.argsort(pnl)
    squares = pd.concat([(window**2).mean().to_frame().T, window**2])
    deviations = np.sqrt(squares.ewm(alpha=0.06, adjust=False).mean().to_numpy())
    covariance = np.cov(np.log1p(window.to_numpy()).T)
    # One set of draws serves both Monte Carlo methods.
    draws = generator.multivariate_normal(np.zeros(len(exposure)), covariance, SCENARIOS)
    scales = np.where(generator.random(SCENARIOS) < 0.3, 0.3, math.sqrt((1 - 0.027) / 0.7))
    return {
        "normal": z * pnl.std(ddof=1),
        "ewma": z * math.sqrt(weights(0.94) @ pnl**2),
        "garch": z * math.sqrt(stakes @ garch.correlation @ stakes),
        "historical": worst(pnl),
        "age_weighted": -pnl[order][np.searchsorted(weights(0.98)[order].cumsum(), 1 - LEVELS)],
        "volatility_weighted": worst(
            window.to_numpy() / deviations[:-1] * deviations[-1] @ exposure
        ),
        "monte_carlo": worst(np.expm1(draws) @ exposure),
        "monte_carlo_mixture": worst(np.expm1(draws * scales[:, None]) @ exposure),
    }


def main(folder: Path) -> None:
    prices = pd.read_csv(folder / "prices.csv", index_col="date", parse_dates=True)
    amounts = pd.read_csv(folder / "positions.csv").groupby("instrument")["amount"].sum()
    exposures, moves = prices * amounts[prices.columns], prices.pct_change()
    generator, months, days = np.random.default_rng(1), pd.DatetimeIndex(prices.index).month, []
    garch = None
    for row in range(len(prices) - DAYS - 1, len(prices)):
        if garch is None or months[row] != months[row - 1]:
            garch = Garch(moves.iloc[max(1, row - 999) : row + 1])
        window = moves.iloc[row + 1 - WINDOW : row + 1]
        days.append(one_day(window, exposures.iloc[row].to_numpy(), garch, generator))

    pnl, results = (exposures.shift() * moves).sum(axis=1).to_numpy()[-DAYS:], {}
    for method in days[0]:
        for at, level in enumerate(LEVELS):
            var = np.array([day[method][at] for day in days])
            hits = (-pnl > var[:-1]).astype(int)
            tests = vartests.kupiec_test(hits, level), vartests.duration_test(hits)
            p_values = [test["p-value"] for test in tests]
            results[f"{method} {level}"] = [var[-1], int(hits.sum()), *p_values]
    (folder / "baseline.json").write_text(json.dumps(results), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
