"""The measures of Basel's Fundamental Review of the Trading Book. No charge rests on them."""

from reporter.results.record import Money, Record, Share
from reporter.results.risk.var import Backtest, PnlKind, RiskFigure


class DeskBacktest(Record):
    """Over the last 250 days, from the first at risk. `breached`: more than `limit`."""

    confidence: Share
    pnl: PnlKind
    observations: int
    exceptions: int
    limit: int
    breached: bool


class Desk(Record):
    """`var` is at the headline level and horizon; `es` is at 97.5% over ten days."""

    name: str
    method: str
    days_without_figure: int = 0
    var: Money
    es: Money
    backtests: list[DeskBacktest]
    passed: bool | None


class Frtb(Record):
    """The whole bank: each method's figures at 97.5% over ten days, and its model's backtests."""

    var: list[RiskFigure]
    backtests: list[Backtest]
    counts: list[DeskBacktest]
