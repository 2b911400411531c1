"""Huseynov (2018): the open position in two currencies, by two methods."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reporter.config.var import VarSettings
from reporter.diagnostics.descriptive import describe
from reporter.portfolio.run import Run
from reporter.replication.comparing import Sources, compare
from reporter.results.replication import Comparison
from reporter.var.interface import Target
from reporter.var.methods import METHODS


def comparisons(sources: Sources) -> Iterator[Comparison]:
    printed, rates = sources.printed["huseynov"], sources.table("huseynov_rates")
    held = {code: printed["assets"][code] - printed["liabilities"][code] for code in rates}
    for code, amount in held.items():
        yield compare("position", 0, printed["positions"][code], amount, subject=str(code))

    euro, pound = rates["EUR"], rates["GBP"]
    shape = describe(euro.to_numpy(), "EUR", "levels")
    yield compare("centre", 6, printed["centre"], [shape.mean, shape.median, shape.mode or 0])
    yield compare("skewness", 6, printed["skewness"], shape.skewness)
    yield compare("kurtosis", 6, printed["kurtosis"], shape.kurtosis, (shape.kurtosis or 0) + 3)
    of_levels = float(euro.std(ddof=0))
    yield compare("eur_deviation", 7, printed["deviation"], of_levels, euro.pct_change().std())

    for at, level in enumerate(printed["confidence"]):
        his = abs(held["EUR"]) * of_levels * printed["z"][at]
        right = _var("normal", euro, held["EUR"], level)
        yield compare("eur_var", 2, printed["eur_var"][at], his, right, confidence=level)
    best_first = np.sort(held["GBP"] * pound.pct_change().dropna())[::-1]
    for at, level in enumerate(printed["confidence"]):
        row, right = printed["rows"][at], _var("historical", pound, held["GBP"], level)
        yield compare(
            "gbp_var",
            2,
            printed["gbp_var"][at],
            -best_first[row - 1],
            right,
            confidence=level,
            rank=len(best_first) + 1 - row,
            right_rank=int((best_first * pound.iloc[-1] <= -right * (1 - 1e-9)).sum()),
            in_pounds=right / pound.iloc[-1],
        )


def _var(method: str, rates: pd.Series, amount: float, confidence: float) -> float:
    run = Run(
        factors=[str(rates.name)],
        absolute=np.array([False]),
        dates=rates.index.to_numpy().astype("datetime64[D]"),
        moves=np.asarray(rates.pct_change(), dtype=np.float64)[:, None],
        rows=np.array([len(rates) - 1]),
        exposures=np.array([[amount * rates.iloc[-1]]]),
        window=len(rates) - 1,
    )
    return float(METHODS[method].forecast(run, [Target(confidence, 1)], VarSettings()).var[0, 0])
