"""Stress tests: what each scenario costs, and where it leaves capital."""

import datetime as dt
from typing import Literal, get_args

from reporter.results.record import Basis, Money, Omitted, Record, Share

RiskClass = Literal["fx", "equity", "commodity", "interest_rate"]
RISK_CLASSES: tuple[RiskClass, ...] = get_args(RiskClass)


def risk_class_of(factor_type: str) -> RiskClass:
    return next((name for name in RISK_CLASSES if name == factor_type), "interest_rate")


class Shocks(Record):
    """A hypothetical scenario as the settings write it."""

    fx: Omitted[Share] = None
    equity: Omitted[Share] = None
    commodity: Omitted[Share] = None
    prices: dict[str, Share] = {}
    basis_points: dict[str, float] = {}
    steepening: Omitted[float] = None
    volatility: Omitted[Share] = None
    spreads: Omitted[float] = None


class Stress(Record):
    """`shock` moves the price of `currency`, or of all foreign currencies if none is named.

    A reverse stress that has no solution is null, and has no `shock`. It has `tier1_shock` if
    the Tier 1 ratio reaches its minimum first. `left_still` are the classes held whose history
    does not cover a replay, and `lacking` the factors that fall short.

    `loss` comes off capital, and `outside_loss` is its part from outside the trading book.
    `unrealised_loss`, of securities at amortised cost, does not. `fx_move` is the move in foreign
    currencies that credit risk feels, and `rwa_after` the weighted assets after it, before market
    risk. `basis` is "not_tested" where those are unknown. `left_out` are parts of the coverage.
    """

    id: str
    kind: Literal["historical", "hypothetical", "peg_break", "reverse"]
    name: Omitted[str] = None
    own: bool = False
    currency: Omitted[str] = None
    shock: Omitted[Share] = None
    tier1_shock: Omitted[Share] = None
    shocks: Omitted[Shocks] = None
    start: Omitted[dt.date] = None
    end: Omitted[dt.date] = None
    searched_from: Omitted[dt.date] = None
    left_still: list[RiskClass] = []
    lacking: list[str] = []
    loss: Money | None
    by_class: dict[RiskClass, Money] = {}
    share_of_capital: Share | None
    charge_after: Money | None
    ratio_after: Share | None
    below_minimum: bool | None
    tier1_ratio_after: Share | None
    tier1_below_minimum: bool | None
    cet1_shock: Omitted[Share] = None
    cet1_ratio_after: Omitted[Share] = None
    cet1_below_minimum: Omitted[bool] = None
    outside_loss: Omitted[Money] = None
    unrealised_loss: Omitted[Money] = None
    unrealised_share_of_tier1: Omitted[Share] = None
    fx_move: Omitted[Share] = None
    credit_loss: Omitted[Money] = None
    capital_after: Omitted[Money] = None
    rwa_after: Omitted[Money] = None
    basis: Omitted[Basis] = None
    left_out: list[str] = []

    @property
    def fails(self) -> bool:
        """Whether any tier ends below its minimum."""
        return bool(self.below_minimum or self.tier1_below_minimum or self.cet1_below_minimum)

    @property
    def capital_loss(self) -> float:
        return (self.loss or 0.0) + (self.credit_loss or 0.0)

    @property
    def whole_loss(self) -> float:
        return self.capital_loss + (self.unrealised_loss or 0.0)


class Devaluation(Record):
    """The capital ratio after each rise in all foreign currencies, and what it rests on.

    The `basis` is that of `rwa_fx`: given, estimated from the banking book, or unknown.
    `unhedged_fx_loans` is there where the bank's assumption on their defaults is applied.
    """

    basis: Basis
    rwa_fx: Money | None
    capital_fx: Omitted[Money] = None
    unhedged_fx_loans: Omitted[Money] = None
    default_per_devaluation: Omitted[Share] = None
    loss_given_default: Omitted[Share] = None
    sizes: list[Share]
    ratios: list[Share]


class Episode(Record):
    """One that the history given does not cover, and that is not replayed."""

    id: str
    name: str
    own: bool
    start: dt.date
    end: dt.date
