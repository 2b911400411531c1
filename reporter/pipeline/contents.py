"""What each stage hands on, and where it stands in the results.

A record with its defaults is that of a stage that had nothing to work on.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from reporter.config.settings import Settings
from reporter.findings.coverage import cover
from reporter.pipeline.parameters import parameters
from reporter.results import Results
from reporter.results.banking import GapRisk, InterestRate, Repricing
from reporter.results.bonds import PriceFall, TenorRisk
from reporter.results.capital import AppliedRule, Capital, Pillar3, VarHistory
from reporter.results.change import Change
from reporter.results.coverage import OtherReading
from reporter.results.deals import OptionProfile
from reporter.results.document import InputSummary
from reporter.results.history import KeyFigures
from reporter.results.limits import Limit
from reporter.results.record import Finding, Note
from reporter.results.returns import Returns
from reporter.results.risk.decomposition import Decomposition
from reporter.results.risk.dynamics import Autoregression, GarchFit
from reporter.results.risk.frtb import Desk, Frtb
from reporter.results.risk.statistics import Diagnostic, Distribution, Market, SeriesStatistics
from reporter.results.risk.uncertainty import Uncertainty
from reporter.results.risk.var import REPORTED, Backtest, MethodVerdict, ReturnsBacktest, RiskFigure
from reporter.results.stress import Devaluation, Episode, Stress
from reporter.results.style import Style
from reporter.results.verdicts import judge
from reporter.results.workings import Workings


@dataclass(frozen=True)
class Diagnostics:
    """How the market and the book's P&L behave."""

    market: Market | None = None
    statistics: Sequence[SeriesStatistics] = ()
    tests: Sequence[Diagnostic] = ()
    distribution: Distribution | None = None
    autoregressions: Sequence[Autoregression] = ()


@dataclass(frozen=True)
class VarFigures:
    """VaR by every method, the backtests, and the choice among the methods."""

    selected_method: str | None = None
    recommended_method: str | None = None
    verdicts: Sequence[MethodVerdict] = ()
    today: Sequence[RiskFigure] = ()
    history: VarHistory | None = None
    decomposition: Sequence[Decomposition] = ()
    uncertainty: Uncertainty | None = None
    garch: Sequence[GarchFit] = ()
    backtests: Sequence[Backtest] = ()
    returns_backtest: ReturnsBacktest | None = None
    frtb: Frtb | None = None
    notes: Sequence[Note] = ()


@dataclass(frozen=True)
class StressTests:
    tests: Sequence[Stress] = ()
    not_covered: Sequence[Episode] = ()
    devaluation: Devaluation | None = None


@dataclass(frozen=True)
class Standing:
    capital: Capital
    limits: Sequence[Limit] = ()
    stress: StressTests = field(default_factory=StressTests)
    other_readings: Sequence[OtherReading] = ()


@dataclass(frozen=True)
class TradingFigures:
    standing: Standing
    diagnostics: Diagnostics = field(default_factory=Diagnostics)
    var: VarFigures = field(default_factory=VarFigures)
    price_falls: Sequence[PriceFall] = ()
    desks: Sequence[Desk] = ()
    tenors: Sequence[TenorRisk] = ()
    option_profiles: Sequence[OptionProfile] = ()
    pillar3: Pillar3 | None = None
    workings: Workings | None = None
    returns: Returns | None = None
    notes: Sequence[Note] = ()


@dataclass(frozen=True)
class BankingFigures:
    rates: Sequence[InterestRate] = ()
    diagnostics: Diagnostics = field(default_factory=Diagnostics)
    gap: Sequence[GapRisk] = ()
    repricing: Repricing | None = None
    notes: Sequence[Note] = ()


@dataclass(frozen=True)
class Contents:
    """All of a bank's figures. Findings and the change are judged from these."""

    settings: Settings
    summary: InputSummary
    trading: TradingFigures
    banking: BankingFigures = field(default_factory=BankingFigures)
    rules: Sequence[AppliedRule] = ()
    style: Style | None = None
    history: Sequence[KeyFigures] = ()

    def results(self, findings: Sequence[Finding] = (), change: Change | str = "") -> Results:
        """`change` may be the code of why there is none."""
        summary, trading, banking = self.summary, self.trading, self.banking
        diagnostics, var, standing = trading.diagnostics, trading.var, trading.standing
        figures = Results.explained(
            "not_computed" if summary.book else "no_positions",
            as_of=summary.as_of,
            bank=summary.bank,
            parameters=parameters(self.settings),
            sources=summary.sources,
            book=summary.book,
            positions=summary.positions,
            outside=summary.outside,
            price_falls=trading.price_falls,
            tenors=trading.tenors,
            option_profiles=trading.option_profiles,
            market=diagnostics.market,
            statistics=[*diagnostics.statistics, *banking.diagnostics.statistics],
            diagnostics=[*diagnostics.tests, *banking.diagnostics.tests],
            distribution=diagnostics.distribution,
            autoregressions=diagnostics.autoregressions,
            garch=var.garch,
            var=var.today,
            var_history=var.history,
            decomposition=var.decomposition,
            uncertainty=var.uncertainty,
            change=None if isinstance(change, str) else change,
            methods=var.verdicts,
            selected_method=var.selected_method,
            recommended_method=var.recommended_method,
            backtests=var.backtests,
            returns_backtest=var.returns_backtest,
            frtb=var.frtb,
            desks=trading.desks,
            capital=standing.capital,
            pillar3=trading.pillar3,
            limits=standing.limits,
            stress=standing.stress.tests,
            devaluation=standing.stress.devaluation,
            episodes_not_covered=standing.stress.not_covered,
            banking_book=summary.banking_book,
            repricing=banking.repricing,
            rates=banking.rates,
            gap=banking.gap,
            rules=self.rules,
            returns=trading.returns,
            other_readings=standing.other_readings,
            notes=[*summary.notes, *var.notes, *trading.notes, *banking.notes],
            findings=findings,
            history=self.history,
            commentary=self.settings.board.commentary.strip() or None,
            workings=trading.workings,
            style=self.style,
            reasons=self._reasons(change),
        )
        covered = figures.model_copy(update={"coverage": cover(figures)})
        return covered.model_copy(update={"verdicts": judge(covered)})

    def _reasons(self, change: Change | str) -> dict[str, str]:
        """Why each figure that is lacking is so."""
        reasons = dict(self.summary.reasons)
        if not self.banking.repricing:
            reasons["repricing"] = "no_buckets" if self.summary.banking_book else "no_banking_book"
        if not self.summary.book:
            return reasons
        var = self.trading.var
        tested = any(test.method != REPORTED for test in var.backtests)
        if not self.trading.diagnostics.distribution:
            reasons["distribution"] = "constant"
        if not var.uncertainty:
            reasons["uncertainty"] = "no_positions"
        if not var.recommended_method:
            reasons["recommended_method"] = "no_suitable_method" if tested else "no_backtest"
        if not var.returns_backtest:
            reasons["returns_backtest"] = "empty_book" if tested else "no_backtest"
        if change and isinstance(change, str):
            reasons["change"] = change
        return reasons
