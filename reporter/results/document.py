"""`results.json` as a whole."""

import datetime as dt
from typing import Literal

from reporter.results.banking import BankingBook, GapRisk, InterestRate, Repricing
from reporter.results.bonds import PriceFall, TenorRisk
from reporter.results.book import Bank, BookSummary, OutsidePosition, Position, Source
from reporter.results.capital import AppliedRule, Capital, Pillar3, VarHistory
from reporter.results.change import Change
from reporter.results.coverage import Coverage, OtherReading, Verdict
from reporter.results.deals import OptionProfile
from reporter.results.evidence import Document
from reporter.results.explanations import Explanation
from reporter.results.history import KeyFigures
from reporter.results.limits import Limit
from reporter.results.record import Finding, Note, Omitted, Record
from reporter.results.returns import Returns
from reporter.results.risk.decomposition import Decomposition
from reporter.results.risk.dynamics import Autoregression, GarchFit
from reporter.results.risk.frtb import Desk, Frtb
from reporter.results.risk.statistics import Diagnostic, Distribution, Market, SeriesStatistics
from reporter.results.risk.uncertainty import Uncertainty
from reporter.results.risk.var import (
    REPORTED,
    Backtest,
    MethodVerdict,
    Parameters,
    PnlKind,
    ReturnsBacktest,
    RiskFigure,
)
from reporter.results.stress import Devaluation, Episode, Stress
from reporter.results.workings import Workings


class InputSummary(Record):
    """What was understood of the inputs, before any model is run."""

    as_of: dt.date
    bank: Bank
    sources: list[Source]
    book: BookSummary | None
    positions: list[Position]
    outside: list[OutsidePosition] = []
    banking_book: BankingBook | None
    capital_date: dt.date | None = None
    total_capital: float | None = None
    tier1: float | None = None
    rwa: float | None = None
    notes: list[Note]
    findings: list[Finding] = []


class Results(Document):
    """Every figure that a document shows, unrounded."""

    kind: Literal["bank"] = "bank"
    as_of: dt.date
    bank: Bank
    parameters: Parameters
    sources: list[Source]
    book: BookSummary | None
    positions: list[Position]
    outside: list[OutsidePosition] = []
    price_falls: list[PriceFall] = []
    tenors: list[TenorRisk] = []
    option_profiles: list[OptionProfile] = []
    market: Market | None
    statistics: list[SeriesStatistics] = []
    diagnostics: list[Diagnostic] = []
    distribution: Distribution | None
    autoregressions: list[Autoregression] = []
    garch: list[GarchFit] = []
    var: list[RiskFigure] = []
    var_history: VarHistory | None
    decomposition: list[Decomposition] = []
    uncertainty: Uncertainty | None
    change: Change | None
    methods: list[MethodVerdict] = []
    selected_method: str | None
    recommended_method: str | None
    backtests: list[Backtest] = []
    returns_backtest: ReturnsBacktest | None
    frtb: Frtb | None
    desks: list[Desk] = []
    capital: Capital
    pillar3: Pillar3 | None
    limits: list[Limit] = []
    stress: list[Stress] = []
    devaluation: Omitted[Devaluation] = None
    episodes_not_covered: list[Episode] = []
    banking_book: BankingBook | None
    repricing: Repricing | None
    rates: list[InterestRate] = []
    gap: list[GapRisk] = []
    rules: list[AppliedRule]
    other_readings: list[OtherReading] = []
    coverage: list[Coverage] = []
    verdicts: list[Verdict] = []
    returns: Omitted[Returns] = None
    notes: list[Note]
    findings: list[Finding] = []
    explanations: list[Explanation] = []
    history: list[KeyFigures] = []
    commentary: Omitted[str] = None
    workings: Omitted[Workings] = None

    def open_positions(self) -> dict[str, float]:
        """By currency, gold among them, with all that the `fx` rows lack."""
        if self.book and self.book.open_positions:
            return {one.currency: one.value for one in self.book.open_positions}
        return {one.instrument: one.value for one in self.positions if one.type == "fx"}

    def risk(
        self, method: str | None = None, confidence: float | None = None, horizon: int | None = None
    ) -> RiskFigure:
        """One row of `var`; by default the headline, of the bank's model."""
        wanted = (
            method or self.selected_method,
            confidence or self.parameters.confidence[0],
            horizon or self.parameters.horizon[0],
        )
        for row in self.var:
            if (row.method, row.confidence, row.horizon) == wanted:
                return row
        raise KeyError(f"no VaR was computed for the method, level and horizon {wanted}")

    def backtest(
        self,
        method: str | None = None,
        confidence: float | None = None,
        pnl: PnlKind = "hypothetical",
    ) -> Backtest | None:
        """One row of `backtests`, with the same defaults; `None` if it could not be run."""
        wanted = (method or self.selected_method, confidence or self.parameters.confidence[0], pnl)
        rows = (row for row in self.backtests if (row.method, row.confidence, row.pnl) == wanted)
        return next(rows, None)

    @property
    def below_par(self) -> float:
        """By how much the coupon bonds at amortised cost are worth less than their face value."""
        held = (
            one
            for one in self.outside
            if one.book == "banking" and one.bond and one.bond.coupon_rate
        )
        return max(sum((one.face or 0) - (one.value or 0) for one in held), 0.0)

    @property
    def own_backtests(self) -> list[Backtest]:
        """Of the bank's model and of the VaR that it reported, on both kinds of P&L."""
        own = [self.backtest(), self.backtest(pnl="actual")]
        reported = [self.backtest(REPORTED, 0.99), self.backtest(REPORTED, 0.99, "actual")]
        return [test for test in own + reported if test]

    @property
    def worst_backtest(self) -> Backtest | None:
        """Of the bank's own."""
        zones = ("green", "yellow", "red")
        return max(
            self.own_backtests,
            key=lambda one: (zones.index(one.zone), one.exceptions),
            default=None,
        )

    def explanations_of(self, finding: Finding) -> list[Explanation]:
        return [one for one in self.explanations if one.state == "applies" and one.is_of(finding)]

    def is_set_aside(self, finding: Finding) -> bool:
        """Whether it is on the data, and the bank has explained it."""
        return any(one.sets_aside for one in self.explanations_of(finding))

    def parts(self, by: str = "factor", method: str | None = None) -> Decomposition | None:
        """One row of `decomposition`; by default the bank's model's."""
        wanted = (by, method or self.selected_method)
        return next((row for row in self.decomposition if (row.by, row.method) == wanted), None)

    @property
    def featured_methods(self) -> list[str]:
        """The bank's model, the recommended one, and the plainest other to compare them with."""
        computed = [one.method for one in self.methods]
        chosen = [one for one in (self.selected_method, self.recommended_method) if one]
        others = (one for one in ("normal", "historical", *computed) if one in computed)
        comparison = [one for one in others if one not in chosen][:1]
        return list(dict.fromkeys(chosen + comparison))
