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
    "normal": Method(normal.forecast, "pnl"),
    "ewma": Method(ewma.forecast, "residuals", decay=lambda options: options.ewma.decay),
    "garch": Method(garch.forecast, "residuals"),
    "historical": Method(historical.forecast),
    "age_weighted": Method(age_weighted.forecast, decay=lambda options: options.age_weighted.decay),
    "volatility_weighted": Method(volatility_weighted.forecast),
    "monte_carlo": Method(monte_carlo.forecast, "pnl"),
    "monte_carlo_mixture": Method(monte_carlo_mixture.forecast),
}
# Under `auto`, the model that stands if no backtest can choose one.
DEFAULT_METHOD = "historical"
