"""The table of methods, in the order in which reports show them."""

from reporter.var import (
    age_weighted,
    cornish_fisher,
    evt,
    ewma,
    filtered_historical,
    filtering,
    garch,
    historical,
    monte_carlo,
    monte_carlo_mixture,
    normal,
    student_t,
    volatility_weighted,
)
from reporter.var.interface import Method

METHODS = {
    "normal": Method(normal.forecast, normal.anatomy, "pnl", "variance"),
    "ewma": Method(
        ewma.forecast, ewma.anatomy, "residuals", "variance", decay=lambda var: var.ewma.decay
    ),
    "garch": Method(garch.forecast, garch.anatomy, "residuals", "variance", garch.sample_size),
    "historical": Method(historical.forecast, historical.anatomy),
    "age_weighted": Method(
        age_weighted.forecast, age_weighted.anatomy, decay=lambda var: var.age_weighted.decay
    ),
    "volatility_weighted": Method(volatility_weighted.forecast, volatility_weighted.anatomy),
    "monte_carlo": Method(monte_carlo.forecast, monte_carlo.anatomy, "pnl", "variance"),
    "monte_carlo_mixture": Method(
        monte_carlo_mixture.forecast, monte_carlo_mixture.anatomy, estimates="variance"
    ),
    "student_t": Method(student_t.forecast, student_t.anatomy),
    "cornish_fisher": Method(
        cornish_fisher.forecast, cornish_fisher.anatomy, null_reason="outside_valid_range"
    ),
    "filtered_historical": Method(
        filtered_historical.forecast, filtered_historical.anatomy, sample_size=filtering.sample_size
    ),
    "evt": Method(evt.forecast, evt.anatomy, sample_size=filtering.sample_size),
}
# It stands in where no backtest can choose under `auto`, or the bank's own method lacks a figure.
DEFAULT_METHOD = "historical"
