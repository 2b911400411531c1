"""`results.json` as a whole."""

import datetime as dt
from typing import Literal

from pydantic import Field

from reporter.results.book import Bank, BookSummary, Position, Source
from reporter.results.capital import AppliedRule, Capital, Limit, Stress
from reporter.results.record import Finding, Note, Record
from reporter.results.risk import Backtest, MethodVerdict, Parameters, PnlKind, RiskFigure
from reporter.results.statistics import Diagnostic, Distribution, Market, SeriesStatistics


class Reading(Record):
    """What was understood of the inputs, before any model is run."""

    as_of: dt.date
    bank: Bank
    sources: list[Source]
    book: BookSummary
    positions: list[Position]
    notes: list[Note]
    findings: list[Finding] = []


class Results(Record):
    """Every figure that a document shows, unrounded."""

    schema_version: Literal[1] = Field(default=1, alias="schema")
    kind: Literal["bank"] = "bank"
    as_of: dt.date
    bank: Bank
    parameters: Parameters
    sources: list[Source]
    book: BookSummary
    positions: list[Position]
    market: Market
    statistics: list[SeriesStatistics]
    diagnostics: list[Diagnostic]
    distribution: Distribution | None
    var: list[RiskFigure]
    methods: list[MethodVerdict]
    selected_method: str
    recommended_method: str | None
    backtests: list[Backtest]
    capital: Capital
    limits: list[Limit] = []
    stress: list[Stress]
    rules: list[AppliedRule]
    notes: list[Note]
    findings: list[Finding] = []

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
        raise KeyError(wanted)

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

    def to_json(self) -> bytes:
        return (self.model_dump_json(indent=1) + "\n").encode()
