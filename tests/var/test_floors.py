import numpy as np
import pytest

from reporter.config.var import VarSettings
from reporter.portfolio.run import Run
from reporter.var import simulation
from reporter.var.floors import Block
from reporter.var.interface import Target

WINDOW, DAYS = 40, 20
SPANS = [(1, False), (10, False), (10, True)]
BOOKS = {
    "long": lambda normal: np.abs(normal),
    "short": lambda normal: -np.abs(normal),
    "mixed": lambda normal: normal,
    "hedged": lambda normal: normal[:, :1] * [1, -1, 0, 0, 0, 0],
    "changing": lambda normal: normal * (np.abs(normal) > 1),
}


def market(seed):
    """Two near twins, a wild price, a peg, a steady crawl, and a peg that breaks."""
    generator = np.random.default_rng(seed)
    logs = generator.standard_t(4, (WINDOW + DAYS, 6)) * [0.01, 1e-5, 0.2, 0, 1e-7, 1e-5]
    logs[:, 1] += logs[:, 0]
    logs[:, 4] += 0.002
    logs[5, 5] = 0.4
    return logs, generator


@pytest.mark.parametrize("book", BOOKS)
def test_no_scenario_falls_below_its_floor(book):
    logs, generator = market(1)
    draws, ends = generator.normal(size=(len(logs), 2000)), WINDOW + np.arange(16)
    exposures = BOOKS[book](1e6 * generator.normal(size=(16, 6)))
    block = Block(logs, draws.astype(np.float32), ends, WINDOW)
    floors = block.floors(exposures, np.maximum(-exposures, 0), SPANS)
    for end, exposure, of_day in zip(ends, exposures, floors, strict=True):
        window = logs[end - WINDOW : end]
        mean = window.mean(axis=0)
        shocks = draws[end - WINDOW : end].T @ (window - mean) / np.sqrt(WINDOW - 1)
        for (horizon, drifts), floor in zip(SPANS, of_day, strict=True):
            pnl = np.expm1(shocks * np.sqrt(horizon) + mean * horizon * drifts) @ exposure
            assert (floor <= pnl + 1e-6).all()


@pytest.mark.parametrize("mean", [False, True])
@pytest.mark.parametrize("book", BOOKS)
def test_figures_equal_those_of_revaluing_every_scenario(book, mean):
    logs, generator = market(2)
    run = Run(
        factors=list("abcdef"),
        absolute=np.arange(6) == 1,
        dates=np.datetime64("2025-01-01") + np.arange(len(logs)),
        moves=np.expm1(logs),
        rows=WINDOW + np.arange(DAYS),
        exposures=BOOKS[book](1e6 * generator.normal(size=(DAYS, 6))),
        window=WINDOW,
    )
    rest = np.linspace(0.3, 2, 2000), [Target(0.99, 1), Target(0.95, 10)], VarSettings(mean=mean)
    screened = simulation.simulate(run, None, *rest)
    laws = (simulation.window_law(run, day) for day in range(DAYS))
    in_full = simulation.simulate(run, laws, *rest)
    for figure in ("var", "es", "standard_error"):
        assert getattr(screened, figure) == pytest.approx(getattr(in_full, figure), rel=1e-9)
