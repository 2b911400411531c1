"""`report.toml` as a whole."""

import datetime as dt
from typing import Annotated, Literal, Self, TypeAlias, get_args

from pydantic import Field, field_validator, model_validator

from reporter.config.explanations import OwnExplanation
from reporter.config.identity import Country, Lei
from reporter.config.inputs import Currency, CurveSettings, InputSettings, SeriesSettings
from reporter.config.limits import OwnLimit
from reporter.config.scenarios import Scenario
from reporter.config.section import Day, Name, Number, OneOrMore, Section, Whole
from reporter.config.style import StyleSettings
from reporter.config.var import Method, VarSettings
from reporter.results.capital import Approach

Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


Holidays: TypeAlias = OneOrMore[Annotated[dt.date, Field(strict=True)] | str]


Buffers: TypeAlias = Annotated[Number, Field(ge=0, le=0.25)]


Families: TypeAlias = OneOrMore[Literal["securities", "derivatives"]]


Accounting: TypeAlias = Literal["ifrs", "national"]


class BankSettings(Section):
    name: Name
    currency: Currency
    rulebook: str = "basel"
    systemic: bool = False
    fictional: bool = False
    holidays: Holidays = ()
    weekend: OneOrMore[Weekday] = ("saturday", "sunday")
    managed_currencies: OneOrMore[Currency] = ()
    buffers: Buffers = 0.0
    fx_rows_include: Families | None = None
    lei: Lei | None = None
    country: Country | None = None
    consolidated: bool = False
    accounting: Accounting = "ifrs"

    @model_validator(mode="after")
    def _has_a_country(self) -> Self:
        if self.lei and not self.country:
            raise ValueError('With an `lei`, give the `country` too, such as "DE".')
        return self

    @field_validator("weekend")
    @classmethod
    def _leaves_a_week(cls, days: tuple[Weekday, ...]) -> tuple[Weekday, ...]:
        if len(set(days)) > 3:
            raise ValueError("A weekend has three days at most.")
        return days

    @property
    def weekmask(self) -> list[bool]:
        return [day not in self.weekend for day in get_args(Weekday)]


class BacktestSettings(Section):
    days: Whole = Field(default=250, ge=1, le=20_000)
    missing_pnl: Literal["skip", "exception"] = "skip"


class CapitalSettings(Section):
    approach: Approach = "standardised"


class GapSettings(Section):
    """A series that is named here must exist; one left at its default may be absent."""

    loan_rate: str = "loan_rate"
    deposit_rate: str = "deposit_rate"
    window: Whole | None = Field(default=None, ge=2)
    open_bucket_years: Number | None = Field(default=None, gt=0, le=100)
    amounts: Literal["principal", "cash_flows"] | None = None
    securities: Literal["separate", "included"] | None = None


class StressSettings(Section):
    """The bank's own assumption on borrowers whose income is not in the currency of their loans."""

    default_per_devaluation: Number | None = Field(default=None, ge=0, le=5)
    loss_given_default: Number | None = Field(default=None, ge=0, le=1)

    @model_validator(mode="after")
    def _go_together(self) -> Self:
        if (self.default_per_devaluation is None) != (self.loss_given_default is None):
            raise ValueError("Give both `default_per_devaluation` and `loss_given_default`.")
        return self


Commentary: TypeAlias = Annotated[str, Field(max_length=20_000)]


class BoardSettings(Section):
    commentary: Commentary = ""


class SectorSettings(Section):
    """`scenario` is the id of a standard shock, or the name of one under [[scenarios]]."""

    scenario: str = "combined"


class BankDifferences(Section):
    """`[banks.NAME]`: what differs for one bank of a sector."""

    rulebook: str | None = None
    systemic: bool | None = None
    fictional: bool | None = None
    holidays: Holidays | None = None
    buffers: Buffers | None = None
    fx_rows_include: Families | None = None
    lei: Lei | None = None
    country: Country | None = None
    consolidated: bool | None = None
    accounting: Accounting | None = None
    method: Method | None = None
    approach: Approach | None = None
    limits: tuple[OwnLimit, ...] | None = None
    commentary: Commentary | None = None
    explanations: tuple[OwnExplanation, ...] | None = None


class Settings(Section):
    as_of: Day | None = None
    bank: BankSettings
    banks: dict[str, BankDifferences] = {}
    inputs: InputSettings
    series: dict[str, SeriesSettings] = {}
    curves: dict[Currency, CurveSettings] = {}
    var: VarSettings = VarSettings()
    backtest: BacktestSettings = BacktestSettings()
    capital: CapitalSettings = CapitalSettings()
    gap: GapSettings = GapSettings()
    stress: StressSettings = StressSettings()
    limits: tuple[OwnLimit, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    explanations: tuple[OwnExplanation, ...] = ()
    board: BoardSettings = BoardSettings()
    sector: SectorSettings = SectorSettings()
    style: StyleSettings = StyleSettings()

    @field_validator("scenarios")
    @classmethod
    def _named_apart(cls, scenarios: tuple[Scenario, ...]) -> tuple[Scenario, ...]:
        if len({one.name.casefold() for one in scenarios}) < len(scenarios):
            raise ValueError("Give each scenario a name of its own.")
        return scenarios
