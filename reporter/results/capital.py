"""Capital charges, adequacy, and the rules behind them."""

import datetime as dt
from typing import Literal

from reporter.results.bonds import Ladder, SpecificRisk
from reporter.results.deals import OptionCharge
from reporter.results.frtb import FrtbCharge
from reporter.results.record import Money, Omitted, Record, Share
from reporter.results.risk.var import Backtest

Approach = Literal["standardised", "internal_model", "frtb"]
Tier = Literal["cet1", "tier1", "total"]
RuleValue = float | str | list[float] | list[str] | dict[str, list[float]] | dict[str, float]


def is_below(ratio: float | None, minimum: float | None) -> bool:
    """A ratio that equals its minimum but for rounding meets it."""
    return ratio is not None and minimum is not None and ratio < minimum - 1e-12


class AppliedRule(Record):
    id: str
    value: RuleValue
    source: str
    confirmed: bool
    applies_from: Omitted[dt.date] = None
    alternative: Omitted[RuleValue] = None  # what it may be instead


class Standardised(Record):
    """The charges include the rulebook's scalars; the ladders and the issues' charges do not.

    Nor do `gamma` and `vega`, which with their scalars are inside their classes' charges.
    """

    fx: Money
    equity: Money
    interest_rate: Money
    interest_rate_general: Money
    interest_rate_specific: Money
    commodity: Money
    total: Money
    fx_base: Money
    fx_waived: bool
    equity_specific: Money
    equity_specific_base: Money
    equity_general: Money
    equity_general_base: Money
    commodity_net: Money
    commodity_net_base: Money
    commodity_gross: Money
    commodity_gross_base: Money
    ladders: list[Ladder]
    specific_risks: list[SpecificRisk]
    gamma: Money = 0.0
    vega: Money = 0.0
    options: list[OptionCharge] = []
    funds: Omitted[Money] = None  # inside `equity`, where the rulebook has a rate for them
    funds_base: Omitted[Money] = None


class StressPeriod(Record):
    """The run of days behind stressed VaR, and the history searched, with its worst day."""

    start: dt.date
    end: dt.date
    days: int
    searched_from: dt.date
    searched_to: dt.date
    limiting_factors: list[str]
    worst_day: dt.date
    worst_day_loss: Money


class VarHistory(Record):
    date: list[dt.date]
    var: list[Money]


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
    var: Money
    mean_var: Money
    mean_days: int
    var_term: Money
    stressed_var: Money
    mean_stressed_var: Money
    stressed_var_term: Money
    specific_risk: Money
    outside_var: Omitted[Money] = None  # the ladders of the currencies that have no daily curve
    total: Money
    indicative: bool
    indicative_because: list[str]
    stress_period: StressPeriod
    var_history: VarHistory
    stressed_var_history: VarHistory


class Reserve(Record):
    """Kravets' reserve, at 95% over one day."""

    var: Money
    binomial: float | None
    multiplier: float | None
    total: Money | None


class Adequacy(Record):
    """The ratios if the charge of `approach` binds."""

    approach: Approach
    charge: Money
    market_rwa: Money
    total_rwa: Money | None
    ratio_after: Share | None
    tier1_ratio_after: Share | None


class Requirement(Record):
    """One tier after market risk. `headroom` is over its minimum and the buffer together."""

    tier: Tier
    capital: Money
    ratio: Share
    minimum: Share
    buffer: Share
    headroom: Money

    @property
    def meets_minimum(self) -> bool:
        return not is_below(self.ratio, self.minimum)

    def after(self, loss: float) -> "Requirement":
        ratio = self.ratio * (1 - loss / self.capital) if self.capital else self.ratio
        left = {"capital": self.capital - loss, "ratio": ratio, "headroom": self.headroom - loss}
        return self.model_copy(update=left)

    @property
    def meets_buffer(self) -> bool:
        return not is_below(self.ratio, self.minimum + self.buffer)


class Threshold(Record):
    """The size of the bank's business, against the most for which a simpler treatment is open.

    `most_in_euros` is in the reporting currency. Without a rate for the euro it is not tested.
    """

    id: Literal["small_book", "simplified_approach"]
    size: Money
    share_of_assets: Share
    most_share: Share
    most_in_euros: Omitted[Money] = None

    @property
    def is_within(self) -> bool:
        return self.share_of_assets <= self.most_share and self.size <= (
            self.most_in_euros or self.size
        )


class Capital(Record):
    """`headroom` and `tier1_headroom` are over the minimums alone; `buffer` is all buffers.

    `requirements` has the tiers that were given, and that the rulebook has a minimum for.
    `loss_since` is an estimate of the market loss that came after `date`, where that is large.
    """

    approach: Approach
    charge: Money | None
    charge_share_of_capital: Share | None
    standardised: Standardised | None
    internal_model: InternalModel | None
    reserve: Reserve | None
    date: dt.date | None
    total_capital: Money | None
    tier1: Money | None
    rwa: Money | None
    ratio_before: Share | None
    ratio_after: Share | None
    minimum: Share
    headroom: Money | None
    tier1_ratio_before: Share | None
    tier1_ratio_after: Share | None
    tier1_minimum: Share
    tier1_headroom: Money | None
    buffer: Share
    compliant: bool | None
    by_approach: list[Adequacy] = []
    cet1: Omitted[Money] = None
    cet1_minimum: Omitted[Share] = None
    requirements: list[Requirement] = []
    loss_since: Omitted[Money] = None
    frtb: Omitted[FrtbCharge] = None
    thresholds: Omitted[list[Threshold]] = None


class Spread(Record):
    maximum: Money
    mean: Money
    minimum: Money
    period_end: Money


class Pillar3(Record):
    """MR1: standardised RWA by risk. MR3: ten-day 99% VaR over 60 days. MR4: its backtest."""

    mr1: dict[str, Money]
    mr3: dict[str, Spread]
    mr4: list[Backtest]
