"""Capital charges, adequacy, and the rules behind them."""

import datetime as dt
from typing import Literal

from reporter.results.bonds import Ladder, SpecificRisk
from reporter.results.record import Omitted, Record
from reporter.results.risk import Backtest

Approach = Literal["standardised", "internal_model"]
RuleValue = float | str | list[float] | list[str] | dict[str, list[float]]


class AppliedRule(Record):
    id: str
    value: RuleValue
    source: str
    confirmed: bool
    applies_from: Omitted[dt.date] = None


class Standardised(Record):
    """The charges include the rulebook's scalars; the ladders and the issues' charges do not."""

    fx: float
    equity: float
    interest_rate: float
    interest_rate_general: float
    interest_rate_specific: float
    commodity: float
    total: float
    fx_base: float
    fx_waived: bool
    equity_specific: float
    equity_specific_base: float
    equity_general: float
    equity_general_base: float
    commodity_net: float
    commodity_net_base: float
    commodity_gross: float
    commodity_gross_base: float
    ladders: list[Ladder]
    specific_risks: list[SpecificRisk]


class StressPeriod(Record):
    """The run of days behind stressed VaR, and the history in which it was sought."""

    start: dt.date
    end: dt.date
    days: int
    searched_from: dt.date
    searched_to: dt.date
    limiting_factors: list[str]
    worst_day: dt.date
    worst_day_loss: float


class VarHistory(Record):
    date: list[dt.date]
    var: list[float]


class InternalModel(Record):
    """At 99% over ten days, with a zero mean. `indicative_because` holds codes."""

    method: str
    backtested: str  # whose exceptions set the multiplier: the method's, or "reported"
    observations: int
    hypothetical_exceptions: int | None
    actual_observations: int
    actual_exceptions: int | None
    plus_factor: float
    multiplier: float
    var: float
    mean_var: float
    mean_days: int
    var_term: float
    stressed_var: float
    mean_stressed_var: float
    stressed_var_term: float
    specific_risk: float
    total: float
    indicative: bool
    indicative_because: list[str]
    stress_period: StressPeriod
    var_history: VarHistory
    stressed_var_history: VarHistory


class Reserve(Record):
    """Kravets' reserve, at 95% over one day."""

    var: float
    binomial: float | None
    multiplier: float | None
    total: float | None


class Adequacy(Record):
    """The ratios if the charge of `approach` binds."""

    approach: Approach
    charge: float
    market_rwa: float
    total_rwa: float | None
    ratio_after: float | None
    tier1_ratio_after: float | None


class Capital(Record):
    approach: Approach
    charge: float | None
    charge_share_of_capital: float | None
    standardised: Standardised | None
    internal_model: InternalModel | None
    reserve: Reserve | None
    date: dt.date | None
    total_capital: float | None
    tier1: float | None
    rwa: float | None
    ratio_before: float | None
    ratio_after: float | None
    minimum: float
    headroom: float | None
    tier1_ratio_before: float | None
    tier1_ratio_after: float | None
    tier1_minimum: float
    tier1_headroom: float | None
    buffer: float
    compliant: bool | None
    by_approach: list[Adequacy] = []


class Spread(Record):
    maximum: float
    mean: float
    minimum: float
    period_end: float


class Pillar3(Record):
    """MR1: standardised RWA by risk. MR3: ten-day 99% VaR over 60 days. MR4: its backtest."""

    mr1: dict[str, float]
    mr3: dict[str, Spread]
    mr4: list[Backtest]
