"""Regulatory numbers: dated values with their sources, one TOML file a jurisdiction."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Generic, Literal, TypeAlias, TypeVar

from pydantic import Field

from reporter.config.inputs import Currency
from reporter.config.section import Number, OneOrMore, Section
from reporter.config.settings import Day
from reporter.errors import Fault, InputError
from reporter.results.capital import AppliedRule

BUILT_IN = {
    path.stem: path for path in sorted(Path(__file__).with_name("rulebooks").glob("*.toml"))
}

# The terms of the Basel internal model. Its table of plus factors holds for these alone.
CAPITAL_CONFIDENCE = 0.99
CAPITAL_HORIZON = 10
CAPITAL_DAYS = 250
AVERAGING_DAYS = 60

_T = TypeVar("_T")
Share: TypeAlias = Annotated[Number, Field(ge=0, lt=1)]
Factor: TypeAlias = Annotated[Number, Field(ge=0)]


class Dated(Section, Generic[_T]):
    value: _T
    applies_from: Day | None = Field(default=None, alias="from")
    source: str
    confirmed: bool = True


class DatedRules(Section):
    minimum_ratio: OneOrMore[Dated[Share]] = ()
    minimum_tier1_ratio: OneOrMore[Dated[Share]] = ()
    systemic_minimum_ratio: OneOrMore[Dated[Share]] = ()
    systemic_minimum_tier1_ratio: OneOrMore[Dated[Share]] = ()
    charge_formula: OneOrMore[Dated[Literal["basel"]]] = ()
    charge_to_rwa: OneOrMore[Dated[Factor]] = ()
    fx_rate: OneOrMore[Dated[Share]] = ()
    equity_specific_rate: OneOrMore[Dated[Share]] = ()
    equity_general_rate: OneOrMore[Dated[Share]] = ()
    base_multiplier: OneOrMore[Dated[Factor]] = ()
    plus_factors: OneOrMore[Dated[Annotated[list[Factor], Field(min_length=1)]]] = ()
    managed_currencies: OneOrMore[Dated[list[Currency]]] = ()


class Rulebook(Section):
    format: Literal[1] = 1
    name: str
    extends: str | None = None
    rules: DatedRules = DatedRules()


@dataclass(frozen=True)
class Rules:
    """The values in force for one bank on one day."""

    minimum_ratio: float
    minimum_tier1_ratio: float
    charge_to_rwa: float
    fx_rate: float
    equity_specific_rate: float
    equity_general_rate: float
    base_multiplier: float
    plus_factors: list[float]
    managed_currencies: list[str]
    applied: list[AppliedRule]


def rules_in_force(chain: Sequence[Rulebook], day: dt.date, *, systemic: bool) -> Rules:
    """Each rule from the first rulebook of `chain` that has a value for `day`."""
    applied: dict[str, AppliedRule] = {}
    for rulebook in reversed(chain):
        own = {name: rule for name in DatedRules.model_fields if (rule := _on(rulebook, name, day))}
        applied |= own
    for name in ("minimum_ratio", "minimum_tier1_ratio"):
        stricter = applied.pop(f"systemic_{name}", None)
        if systemic and stricter and _number(stricter) >= _number(applied.get(name)):
            applied[name] = stricter.model_copy(update={"id": name})

    needed = [name for name in Rules.__annotations__ if name != "applied"]
    if absent := [name for name in needed if name not in applied]:
        cause = f"the rulebook has no value on {day} for: {', '.join(absent)}."
        raise InputError(Fault("missing_rule", cause, 'Add them, or set extends = "basel".'))
    values = {name: applied[name].model_dump()["value"] for name in needed}
    return Rules(**values, applied=list(applied.values()))


def _on(rulebook: Rulebook, name: str, day: dt.date) -> AppliedRule | None:
    begun = [rule for rule in getattr(rulebook.rules, name) if _start(rule) <= day]
    return AppliedRule(id=name, **dict(max(begun, key=_start))) if begun else None


def _start(rule: Dated[object]) -> dt.date:
    return rule.applies_from or dt.date.min


def _number(rule: AppliedRule | None) -> float:
    return rule.value if rule and isinstance(rule.value, float) else 0.0
