"""Regulatory numbers: dated values with their sources, one TOML file a jurisdiction."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import MISSING, dataclass, fields, replace
from enum import Enum, auto
from math import fsum
from typing import Annotated, Any, Literal, TypeAlias

from annotated_types import Len
from pydantic import AfterValidator, Field

from reporter.base.resources import DATA
from reporter.config.dated import Dated, Factor, Share
from reporter.config.frtb import FRTB_NAMES, DatedFrtbRules, FrtbRules, frtb_rules
from reporter.config.inputs import Currency
from reporter.config.section import Number, OneOrMore, Section, Whole
from reporter.config.settings import BankSettings
from reporter.errors import Fault, InputError
from reporter.results.capital import AppliedRule, Tier

BUILT_IN = sorted(path.stem for path in (DATA / "rulebooks").glob("*.toml"))

# The terms of the Basel internal model. Its table of plus factors holds for these alone.
CAPITAL_CONFIDENCE = 0.99
CAPITAL_HORIZON = 10
CAPITAL_DAYS = 250
AVERAGING_DAYS = 60
FRTB_CONFIDENCE = 0.975

_BY_CONVERTIBILITY = (
    "convertible_currency_limit",
    "convertible_total_limit",
    "closed_currency_limit",
    "closed_total_limit",
)

Ceiling: TypeAlias = Annotated[Number, Field(gt=0, le=1)]
Two: TypeAlias = Annotated[list[Factor], Len(2, 2)]
Three: TypeAlias = Annotated[list[Factor], Len(3, 3)]
Edges: TypeAlias = Annotated[list[Factor], AfterValidator(lambda edges: sorted(edges))]


class Scope(Enum):
    """What a bank must have for a rule to decide anything."""

    ANY_BANK = auto()
    CHARGE = auto()  # positions, or sensitivities
    POSITIONS = auto()
    BONDS = auto()
    SHARES = auto()
    COMMODITIES = auto()
    TOTAL_ASSETS = auto()
    BUCKETS = auto()
    BUCKETS_IN_UNLISTED_CURRENCY = auto()
    BUCKETS_IN_SEVERAL_CURRENCIES = auto()


class DatedRules(DatedFrtbRules):
    """A rule that is marked with no `Scope` applies to positions."""

    minimum_ratio: Annotated[OneOrMore[Dated[Share]], Scope.ANY_BANK] = ()
    minimum_tier1_ratio: Annotated[OneOrMore[Dated[Share]], Scope.ANY_BANK] = ()
    minimum_cet1_ratio: Annotated[OneOrMore[Dated[Share]], Scope.ANY_BANK] = ()
    systemic_minimum_ratio: OneOrMore[Dated[Share]] = ()
    systemic_minimum_tier1_ratio: OneOrMore[Dated[Share]] = ()
    charge_formula: OneOrMore[Dated[Literal["basel"]]] = ()
    charge_to_rwa: Annotated[OneOrMore[Dated[Factor]], Scope.CHARGE] = ()
    fx_rate: OneOrMore[Dated[Share]] = ()
    equity_specific_rate: OneOrMore[Dated[Share]] = ()
    equity_general_rate: OneOrMore[Dated[Share]] = ()
    base_multiplier: OneOrMore[Dated[Factor]] = ()
    plus_factors: OneOrMore[Dated[Annotated[list[Factor], Field(min_length=1)]]] = ()
    desk_exception_limits: OneOrMore[Dated[Annotated[list[Whole], Len(2, 2)]]] = ()
    managed_currencies: OneOrMore[Dated[list[Currency]]] = ()
    conservation_buffer: Annotated[OneOrMore[Dated[Share]], Scope.ANY_BANK] = ()
    countercyclical_buffer: Annotated[OneOrMore[Dated[Share]], Scope.ANY_BANK] = ()
    systemic_buffer: Annotated[OneOrMore[Dated[Share]], Scope.ANY_BANK] = ()
    fx_charge_threshold: OneOrMore[Dated[Share]] = ()
    commodity_net_rate: Annotated[OneOrMore[Dated[Share]], Scope.COMMODITIES] = ()
    commodity_gross_rate: Annotated[OneOrMore[Dated[Share]], Scope.COMMODITIES] = ()
    ladder_months: Annotated[OneOrMore[Dated[Annotated[Edges, Len(12, 12)]]], Scope.BONDS] = ()
    ladder_months_low_coupon: Annotated[
        OneOrMore[Dated[Annotated[Edges, Len(14, 14)]]], Scope.BONDS
    ] = ()
    ladder_weights: Annotated[
        OneOrMore[Dated[Annotated[list[Share], Len(15, 15)]]], Scope.BONDS
    ] = ()
    ladder_offset_rates: Annotated[
        OneOrMore[Dated[Annotated[list[Factor], Len(7, 7)]]], Scope.BONDS
    ] = ()
    specific_stepped_rates: Annotated[OneOrMore[Dated[Three]], Scope.BONDS] = ()
    specific_flat_rates: Annotated[OneOrMore[Dated[Three]], Scope.BONDS] = ()
    own_government_rate: Annotated[OneOrMore[Dated[Share]], Scope.BONDS] = ()
    national_currency: Annotated[OneOrMore[Dated[Currency]], Scope.BONDS] = ()
    interest_rate_scalar: Annotated[OneOrMore[Dated[Factor]], Scope.BONDS] = ()
    equity_scalar: OneOrMore[Dated[Factor]] = ()
    fx_scalar: OneOrMore[Dated[Factor]] = ()
    commodity_scalar: Annotated[OneOrMore[Dated[Factor]], Scope.COMMODITIES] = ()
    convertible_currencies: OneOrMore[Dated[list[Currency]]] = ()
    convertible_currency_limit: OneOrMore[Dated[Ceiling]] = ()
    convertible_total_limit: OneOrMore[Dated[Ceiling]] = ()
    closed_currency_limit: OneOrMore[Dated[Ceiling]] = ()
    closed_total_limit: OneOrMore[Dated[Ceiling]] = ()
    metals_limit: OneOrMore[Dated[Ceiling]] = ()
    total_long_limit: OneOrMore[Dated[Ceiling]] = ()
    total_short_limit: OneOrMore[Dated[Ceiling]] = ()
    open_position_limit: OneOrMore[Dated[Ceiling]] = ()
    other_stepped_rating: Annotated[
        OneOrMore[Dated[Literal["AA-", "A-", "BBB-"]]], Scope.BONDS
    ] = ()
    covered_bond_share: Annotated[OneOrMore[Dated[Ceiling]], Scope.BONDS] = ()
    fund_rate: Annotated[OneOrMore[Dated[Share]], Scope.SHARES] = ()
    joint_equity_market: Annotated[OneOrMore[Dated[list[str]]], Scope.SHARES] = ()
    small_book_threshold: Annotated[OneOrMore[Dated[Two]], Scope.TOTAL_ASSETS] = ()
    simplified_approach_threshold: Annotated[OneOrMore[Dated[Two]], Scope.TOTAL_ASSETS] = ()
    official_return: OneOrMore[Dated[Literal["corep"]]] = ()
    national_frtb: Annotated[OneOrMore[Dated[Literal["differs"]]], Scope.CHARGE] = ()
    rate_shocks: Annotated[OneOrMore[Dated[dict[Currency, Three]]], Scope.BUCKETS] = ()
    other_rate_shocks: Annotated[OneOrMore[Dated[Three]], Scope.BUCKETS_IN_UNLISTED_CURRENCY] = ()
    currency_aggregation: Annotated[
        OneOrMore[Dated[Literal["losses"]]], Scope.BUCKETS_IN_SEVERAL_CURRENCIES
    ] = ()
    outlier_threshold: Annotated[OneOrMore[Dated[Share]], Scope.BUCKETS] = ()


class Rulebook(Section):
    format: Literal[1] = 1
    name: str
    extends: str | None = None
    rules: DatedRules = DatedRules()

    def __reduce__(self) -> tuple[object, ...]:
        """For another process. Pickle cannot find the classes that `Dated[...]` makes."""
        return Rulebook.model_validate, (self.model_dump(by_alias=True, exclude_unset=True),)


@dataclass(frozen=True, kw_only=True)
class Rules:
    """The values in force for one bank on one day. A rulebook may lack those with a default."""

    day: dt.date
    currency: str
    applied: list[AppliedRule]
    minimum_ratio: float
    minimum_tier1_ratio: float
    charge_to_rwa: float
    fx_rate: float
    equity_specific_rate: float
    equity_general_rate: float
    base_multiplier: float
    plus_factors: list[float]
    desk_exception_limits: list[int]
    managed_currencies: list[str]
    commodity_net_rate: float
    commodity_gross_rate: float
    ladder_months: list[float]
    ladder_months_low_coupon: list[float]
    ladder_weights: list[float]
    ladder_offset_rates: list[float]
    specific_stepped_rates: list[float]
    specific_flat_rates: list[float]
    rate_shocks: dict[str, list[float]]
    other_rate_shocks: list[float]
    outlier_threshold: float
    minimum_cet1_ratio: float | None = None
    conservation_buffer: float = 0.0
    countercyclical_buffer: float = 0.0
    systemic_buffer: float = 0.0
    own_buffers: float = 0.0
    national_currency: str | None = None
    interest_rate_scalar: float = 1.0
    equity_scalar: float = 1.0
    fx_scalar: float = 1.0
    commodity_scalar: float = 1.0
    fx_charge_threshold: float | None = None
    own_government_rate: float | None = None
    convertible_currencies: list[str] | None = None
    convertible_currency_limit: float | None = None
    convertible_total_limit: float | None = None
    closed_currency_limit: float | None = None
    closed_total_limit: float | None = None
    metals_limit: float | None = None
    total_long_limit: float | None = None
    total_short_limit: float | None = None
    open_position_limit: float | None = None
    other_stepped_rating: str | None = None
    covered_bond_share: float | None = None
    fund_rate: float | None = None
    joint_equity_market: Sequence[str] = ()
    small_book_threshold: list[float] | None = None
    simplified_approach_threshold: list[float] | None = None
    official_return: str | None = None
    national_frtb: str | None = None
    frtb: FrtbRules | None = None  # unless the rulebook lacks some of them

    @property
    def buffer(self) -> float:
        """All buffers together. They sit on top of each minimum."""
        parts = self.conservation_buffer, self.countercyclical_buffer, self.systemic_buffer
        return fsum([*parts, self.own_buffers])

    @property
    def minimums(self) -> dict[Tier, float | None]:
        return {
            "cet1": self.minimum_cet1_ratio,
            "tier1": self.minimum_tier1_ratio,
            "total": self.minimum_ratio,
        }

    @property
    def alternatives(self) -> dict[str, Any]:
        """The other value of each rule that is in doubt."""
        doubted = (rule for rule in self.applied if rule.alternative is not None)
        known = (rule for rule in doubted if hasattr(self, rule.id) or rule.id in FRTB_NAMES)
        return {rule.id: rule.alternative for rule in known}

    def with_alternatives(self) -> "Rules":
        others = {
            name: value for name, value in self.alternatives.items() if name not in FRTB_NAMES
        }
        return replace(self, **others, frtb=frtb_rules(_values(self.applied) | self.alternatives))


def rules_in_force(chain: Sequence[Rulebook], day: dt.date, bank: BankSettings) -> Rules:
    """Each rule from the first rulebook of `chain` that has a value for `day`."""
    applied: dict[str, AppliedRule] = {}
    for rulebook in reversed(chain):
        own = {name: rule for name in DatedRules.model_fields if (rule := _on(rulebook, name, day))}
        if "rate_shocks" in applied.keys() & own.keys():
            own["rate_shocks"] = _by_currency(applied["rate_shocks"], own["rate_shocks"])
        applied |= own
    for name in ("minimum_ratio", "minimum_tier1_ratio"):
        stricter = applied.pop(f"systemic_{name}", None)
        if bank.systemic and stricter and _number(stricter) >= _number(applied.get(name)):
            applied[name] = stricter.model_copy(update={"id": name})
    if not bank.systemic:
        applied.pop("systemic_buffer", None)

    known = {
        field.name: field.default
        for field in fields(Rules)
        if field.name in DatedRules.model_fields
    }
    if absent := [
        name for name, default in known.items() if default is MISSING and name not in applied
    ]:
        cause = f"the rulebook has no value on {day} for: {', '.join(absent)}."
        raise InputError(Fault("missing_rule", cause, 'Add them, or set extends = "basel".'))
    values = {name: applied[name].model_dump()["value"] for name in known if name in applied}
    return Rules(
        day=day,
        currency=bank.currency,
        applied=list(applied.values()),
        own_buffers=bank.buffers,
        frtb=frtb_rules(_values(applied.values())),
        **values,
    )


def rules_of_month(
    chain: Sequence[Rulebook], last: dt.date, bank: BankSettings
) -> dict[dt.date, Rules]:
    """For each day from the first of the month to `last`."""
    each = (getattr(rulebook.rules, name) for rulebook in chain for name in DatedRules.model_fields)
    changes = {_start(rule) for dated in each for rule in dated}
    month: dict[dt.date, Rules] = {}
    for day in (last.replace(day=number) for number in range(1, last.day + 1)):
        if day.day == 1 or day in changes:
            rules = rules_in_force(chain, day, bank)
        month[day] = replace(rules, day=day)
    return month


def scope_of(rule: str) -> Scope:
    marks = DatedRules.model_fields[rule].metadata
    return next((mark for mark in marks if isinstance(mark, Scope)), Scope.POSITIONS)


def rules_behind(limit: str) -> set[str]:
    """The rules that a limit's verdict rests on: itself, and any list that it depends on."""
    return {limit, "convertible_currencies"} if limit in _BY_CONVERTIBILITY else {limit}


def _values(rules: Iterable[AppliedRule]) -> dict[str, Any]:
    return {rule.id: rule.value for rule in rules}


def _by_currency(inherited: AppliedRule, own: AppliedRule) -> AppliedRule:
    """Sizes for one currency leave those of the others as they were."""
    merged = {
        "value": inherited.model_dump()["value"] | own.model_dump()["value"],
        "source": f"{own.source}; {inherited.source}",
        "confirmed": own.confirmed and inherited.confirmed,
    }
    return own.model_copy(update=merged)


def _on(rulebook: Rulebook, name: str, day: dt.date) -> AppliedRule | None:
    begun = [rule for rule in getattr(rulebook.rules, name) if _start(rule) <= day]
    return AppliedRule(id=name, **dict(max(begun, key=_start))) if begun else None


def _start(rule: Dated[object]) -> dt.date:
    return rule.applies_from or dt.date.min


def _number(rule: AppliedRule | None) -> float:
    return rule.value if rule and isinstance(rule.value, float) else 0.0
