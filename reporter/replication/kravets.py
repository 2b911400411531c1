"""Kravets (2006): VaR of two currencies and four shares, and the reserve that rests on it."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from reporter.backtest.coverage import binomial
from reporter.capital.internal_model import reserve_multiplier
from reporter.config.var import MixtureOptions
from reporter.replication.comparing import Sources, compare
from reporter.results.replication import Comparison
from reporter.var.methods.monte_carlo_mixture import turbulent_scale
from reporter.var.tails import normal_tail

# The backtest covers November and December 2005.
_TWO_MONTHS = range(38, 47)


def comparisons(sources: Sources) -> Iterator[Comparison]:
    printed, book = sources.printed["kravets"], sources.table("kravets_positions")
    covariance = sources.table("kravets_covariance").to_numpy()
    exposure, mean = book["position"].to_numpy(), book["mean_return"].to_numpy()
    level, deviations = printed["confidence"], np.sqrt(np.diag(covariance))

    each = normal_tail(exposure * deviations, exposure * mean, level, 1).var
    for name, shown, again in zip(book.index, book["printed_var"], each, strict=True):
        yield compare("factor_var", 0, shown, again, subject=name, rounded_inputs=True)
    by_covariance = math.sqrt(each @ covariance @ each)
    right = math.sqrt(each @ (covariance / np.outer(deviations, deviations)) @ each)
    exact = normal_tail(np.sqrt(exposure @ covariance @ exposure), exposure @ mean, level, 1).var
    yield compare(
        "total_var",
        0,
        printed["total_var"],
        by_covariance,
        right,
        rounded_inputs=True,
        times=right / by_covariance,
        exact=float(exact),
    )

    yield compare("garch", 6, printed["dnen_table"], None, printed["dnen_appendix"])
    options = MixtureOptions(
        calm_probability=printed["calm_probability"], calm_scale=printed["calm_scale"]
    )
    calm, scale = options.calm_probability, turbulent_scale(options)
    kurtosis = 3 * (calm * options.calm_scale**4 + (1 - calm) * scale**4)
    yield compare("mixture", 4, printed["kurtosis"], kurtosis, scale=scale)
    yield _binomial(printed)

    multiplier = reserve_multiplier(printed["binomial"][-1])
    yield compare("multiplier", 4, printed["multiplier"], multiplier)
    yield compare(
        "reserve", 0, printed["reserve"], round(multiplier, 2) * printed["historical_var"]
    )
    yield compare("elasticities", 0, printed["elasticities"], exposure / 100)
    simulated = [printed["historical_var"], printed["monte_carlo_var"]]
    yield compare(
        "simulated_var", 0, simulated, low=min(simulated) / right, high=max(simulated) / right
    )


def _binomial(printed: dict[str, Any]) -> Comparison:
    """The thesis prints neither the days nor the exceptions: find those that give its figures."""

    def nearest(days: int) -> list[tuple[float, int, float]]:
        found = [
            binomial(count, days, printed["confidence"]).statistic or 0 for count in range(days)
        ]
        return [
            min((abs(statistic - shown), count, statistic) for count, statistic in enumerate(found))
            for shown in printed["binomial"]
        ]

    days = min(_TWO_MONTHS, key=lambda days: max(nearest(days)))
    _, counts, statistics = zip(*nearest(days), strict=True)
    return compare(
        "binomial",
        2,
        printed["binomial"],
        statistics,
        days=days,
        exceptions=", ".join(map(str, counts)),
    )
