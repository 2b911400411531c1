"""The table of methods, in the order in which reports show them."""

from reporter.var.garch import filtering
from reporter.var.interface import Method
from reporter.var.methods import (
    age_weighted,
    cornish_fisher,
    evt,
    ewma,
    filtered_historical,
    garch,
    historical,
    monte_carlo,
    monte_carlo_mixture,
    normal,
    student_t,
    volatility_weighted,
)

METHODS = {
    "normal": Method(normal.forecast, normal.var_function, "pnl", "variance", is_linear=True),
    "ewma": Method(
        ewma.forecast,
        ewma.var_function,
        "residuals",
        "variance",
        decay=lambda var: var.ewma.decay,
        is_linear=True,
    ),
    "garch": Method(
        garch.forecast,
        garch.var_function,
        "residuals",
        "variance",
        garch.sample_size,
        is_linear=True,
    ),
    "historical": Method(historical.forecast, historical.var_function),
    "age_weighted": Method(
        age_weighted.forecast, age_weighted.var_function, decay=lambda var: var.age_weighted.decay
    ),
    "volatility_weighted": Method(volatility_weighted.forecast, volatility_weighted.var_function),
    "monte_carlo": Method(monte_carlo.forecast, monte_carlo.var_function, "pnl", "variance"),
    "monte_carlo_mixture": Method(
        monte_carlo_mixture.forecast, monte_carlo_mixture.var_function, estimates="variance"
    ),
    "student_t": Method(student_t.forecast, student_t.var_function),
    "cornish_fisher": Method(
        cornish_fisher.forecast, cornish_fisher.var_function, null_reason="outside_valid_range"
    ),
    "filtered_historical": Method(
        filtered_historical.forecast,
        filtered_historical.var_function,
        sample_size=filtering.sample_size,
    ),
    "evt": Method(evt.forecast, evt.var_function, sample_size=filtering.sample_size),
}
# It stands in where no backtest can choose under `auto`, or the bank's own method lacks a figure.
DEFAULT_METHOD = "historical"
