"""Deposits and derivatives, and what they add to the open position."""

from reporter.results.record import Money, Omitted, Record, Share
from reporter.results.stress import RiskClass


class Deal(Record):
    """`terms` are as the positions give them. `pv01` is the loss if the curves rise a basis point.

    `delta` is the position in the underlying that it amounts to. `gamma` is the change in that for
    a rise of 1% in the underlying, and `vega` the gain for one point of volatility.
    """

    terms: dict[str, str | float]
    risk_class: RiskClass
    notional: Money
    pv01: Money
    delta: Omitted[Money] = None
    gamma: Omitted[Money] = None
    vega: Omitted[Money] = None


class OpenPosition(Record):
    """One currency's, at spot. `rows` are the `fx` rows; the other parts are those they lack."""

    currency: str
    rows: Money
    securities: Money
    forwards: Money  # futures and swaps too
    options: Money
    value: Money


class OptionProfile(Record):
    """The gain on all options on one underlying, if it moves at once; and on their delta alone."""

    name: str
    moves: list[Share]
    pnl: list[Money]
    delta_pnl: list[Money]


class OptionCharge(Record):
    """On a pair of currencies, gold, a national market or a commodity; before any scalar."""

    risk_class: RiskClass
    underlying: str
    gamma_impact: Money
    gamma: Money
    vega: Money
