"""The settings, as the results record them."""

from reporter.config.settings import Settings
from reporter.results.risk.var import Parameters
from reporter.var.methods import METHODS


def parameters(settings: Settings) -> Parameters:
    var = settings.var.model_dump(mode="json", exclude={"methods"})
    options = {name: var.pop(name) for name in METHODS if name in var}
    backtest = settings.backtest
    return Parameters(
        **var, options=options, backtest_days=backtest.days, missing_pnl=backtest.missing_pnl
    )
