"""How often each backtest rejects a right model, and wrong ones, in simulated years.

Run: python -m benchmarks.power. A year that a test cannot be run on counts as not rejected.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import stats

from benchmarks.tables import show
from reporter.backtest.evaluate import run_tests
from reporter.backtest.sample import Sample
from reporter.base.arrays import Floats

DAYS, YEARS = 250, 4000
Model = Callable[[np.random.Generator, float], tuple[Floats, Floats, Floats]]


def _market(
    generator: np.random.Generator, degrees: float, level: float
) -> tuple[Floats, Floats, float, float]:
    """GARCH P&L with t shocks, its deviations, and a shock's VaR and ES."""
    law = stats.t(degrees, scale=np.sqrt(1 - 2 / degrees))
    shocks = law.rvs((DAYS + 100, YEARS), random_state=generator)
    variance = np.ones_like(shocks)
    for day in range(1, len(shocks)):
        variance[day] = 0.02 + (0.1 * shocks[day - 1] ** 2 + 0.88) * variance[day - 1]
    deviation, var = np.sqrt(variance[100:]).T, float(law.ppf(level))
    return deviation * shocks[100:].T, deviation, var, float(law.expect(lb=var, conditional=True))


def right(degrees: float) -> Model:
    def model(generator: np.random.Generator, level: float) -> tuple[Floats, Floats, Floats]:
        pnl, deviation, var, es = _market(generator, degrees, level)
        return pnl, var * deviation, es * deviation

    return model


def too_low(generator: np.random.Generator, level: float) -> tuple[Floats, Floats, Floats]:
    pnl, var, es = right(5)(generator, level)
    return pnl, 0.75 * var, 0.75 * es


def blind(generator: np.random.Generator, level: float) -> tuple[Floats, Floats, Floats]:
    """Right on average, but the same every day."""
    pnl = right(5)(generator, level)[0]
    var = np.quantile(-pnl, level)
    return pnl, np.full_like(pnl, var), np.full_like(pnl, -pnl[-pnl > var].mean())


def thin_tail(generator: np.random.Generator, level: float) -> tuple[Floats, Floats, Floats]:
    """The right VaR, and the ES that a normal distribution has beside it."""
    pnl, var, _ = right(4)(generator, level)
    z = stats.norm.ppf(level)
    return pnl, var, var * stats.norm.pdf(z) / (1 - level) / z


MODELS = {
    "Right, normal": right(1000),
    "Right, t(4)": right(4),
    "A quarter too low": too_low,
    "Blind to volatility": blind,
    "Tail too thin": thin_tail,
}


def rejections(model: Model, level: float) -> dict[str, Floats]:
    """By test: the share rejected by the small-sample p-value, and by the usual one."""
    dates, counts = np.arange(DAYS).astype("datetime64[D]"), dict[str, Floats]()
    for pnl, var, es in zip(*model(np.random.default_rng(8), level), strict=True):
        for name, test in run_tests(Sample(dates, var, pnl, es=es), level).items():
            small = test.small_sample_p_value
            seen = np.array([small is not None and small < 0.05, bool(test.rejected)], dtype=float)
            counts[name] = counts.get(name, 0.0) + seen / YEARS
    return counts


def rows(level: float) -> Iterator[list[str]]:
    shares = [rejections(model, level) for model in MODELS.values()]
    for test in shares[0]:
        yield [f"`{test}`", f"{shares[0][test][1]:.1%}", *(f"{one[test][0]:.1%}" for one in shares)]


if __name__ == "__main__":
    for level in (0.99, 0.975):
        head = ["Test", "Right, by the usual p-value", *MODELS]
        show(f"{DAYS} days at {level:.1%}", head, rows(level))
