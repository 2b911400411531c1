"""`results.json` of a project with several banks."""

import datetime as dt
from typing import Annotated, Literal

from pydantic import Field

from reporter.results.banking import GapRisk, InterestRate
from reporter.results.book import Bank, Source
from reporter.results.capital import Approach
from reporter.results.coverage import Verdict
from reporter.results.evidence import Document
from reporter.results.record import Basis, Finding, Money, Note, Omitted, Record, Share
from reporter.results.risk.statistics import Diagnostic, SeriesStatistics
from reporter.results.risk.var import Parameters, Zone
from reporter.results.stress import Shocks


class BankSummary(Record):
    """One bank's key figures, at the headline level and horizon. `bundle` is a relative path.

    `zone` is the worse of those on hypothetical and on actual P&L.
    """

    name: str
    bundle: Annotated[str, Field(pattern=r"^banks/[\w-]+$")]
    total_capital: Money | None
    assets: Money | None
    liabilities: Money | None
    gap: Money | None
    gap_var: Money | None
    gap_var_share_of_capital: Share | None
    selected_method: str | None
    var: Money | None
    es: Money | None
    var_share_of_capital: Share | None
    zone: Zone | None
    exceptions: int | None
    charge: Money | None
    ratio_before: Share | None
    ratio_after: Share | None
    minimum: Share
    compliant: bool | None
    findings: list[Finding]
    verdicts: list[Verdict] = []
    approach: Approach = "standardised"


class BankShock(Record):
    """`income_loss` is of a year's interest, and is not in the ratio. See `Stress` for the rest."""

    bank: str
    loss: Money | None
    share_of_capital: Share | None
    ratio_before: Share | None
    ratio_after: Share | None
    minimum: Share
    below_minimum: bool | None
    tier1_below_minimum: bool | None
    income_loss: Money | None
    cet1_below_minimum: Omitted[bool] = None
    credit_loss: Omitted[Money] = None
    unrealised_loss: Omitted[Money] = None
    basis: Omitted[Basis] = None
    left_out: list[str] = []


class SectorShock(Record):
    """One scenario on all banks. The totals are of the banks that lose."""

    id: str
    name: str
    own: bool
    shocks: Shocks
    loss: Money | None
    income_loss: Money | None
    banks: list[BankShock]


class Concentration(Record):
    """How one measure is spread over the banks that have it. `shares` has the largest first."""

    measure: Literal["gap_var", "var"]
    total: Money
    shares: dict[str, Share]
    largest_five: Share
    herfindahl: float
    equivalent_banks: float


class SectorTotals(Record):
    """Of the banking books."""

    assets: Money | None
    liabilities: Money | None
    gap: Money | None


class SectorResults(Document):
    kind: Literal["sector"] = "sector"
    as_of: dt.date
    bank: Bank
    parameters: Parameters
    sources: list[Source]
    banks: list[BankSummary]
    totals: SectorTotals
    gap: list[GapRisk]
    concentration: list[Concentration]
    shock: SectorShock
    rates: list[InterestRate]
    statistics: list[SeriesStatistics]
    diagnostics: list[Diagnostic]
    notes: list[Note]
    findings: list[Finding]
