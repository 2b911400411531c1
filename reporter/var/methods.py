"""The table of methods, in the order in which reports show them."""

from reporter.var import (
    age_weighted,
    ewma,
    garch,
    historical,
    monte_carlo,
    monte_carlo_mixture,
    normal,
    volatility_weighted,
)
from reporter.var.interface import Method

METHODS = {
    "normal": Method(normal.forecast, normal.anatomy, "pnl"),
    "ewma": Method(ewma.forecast, ewma.anatomy, "residuals", lambda options: options.ewma.decay),
    "garch": Method(garch.forecast, garch.anatomy, "residuals"),
    "historical": Method(historical.forecast, historical.anatomy),
    "age_weighted": Method(
        age_weighted.forecast,
        age_weighted.anatomy,
        decay=lambda options: options.age_weighted.decay,
    ),
    "volatility_weighted": Method(volatility_weighted.forecast, volatility_weighted.anatomy),
    "monte_carlo": Method(monte_carlo.forecast, monte_carlo.anatomy, "pnl"),
    "monte_carlo_mixture": Method(monte_carlo_mixture.forecast, monte_carlo_mixture.anatomy),
}
# Under `auto`, the model that stands if no backtest can choose one.
DEFAULT_METHOD = "historical"
