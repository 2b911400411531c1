"""The rules of FRTB's standardised approach. In a rulebook each name begins with `frtb_`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeAlias, get_type_hints

from annotated_types import Len
from pydantic import Field, create_model
from typing_extensions import TypedDict

from reporter.config.dated import Dated
from reporter.config.inputs import Currency
from reporter.config.section import Number, OneOrMore, Section

PREFIX = "frtb_"

Part: TypeAlias = Annotated[Number, Field(ge=0, le=1)]
Divisor: TypeAlias = Annotated[Number, Field(ge=1)]


class RatesCorrelations(TypedDict):
    decay: Part
    floor: Part
    curves: Part
    inflation: Part
    buckets: Part


class CreditCorrelations(TypedDict):
    names: Part
    indices: Part
    tenors: Part
    curves: Part
    grades: Part
    index_with_sector: Part
    between_indices: Part


class EquityCorrelations(TypedDict):
    repo: Part
    buckets: Part
    index_with_sector: Part
    between_indices: Part


class CommodityCorrelations(TypedDict):
    tenors: Part
    places: Part
    buckets: Part


class VegaWeights(TypedDict):
    rates: Part
    credit: Part
    large_equity: Part
    other_equity: Part
    commodity: Part
    fx: Part


class DefaultWeights(TypedDict):
    AAA: Part
    AA: Part
    A: Part
    BBB: Part
    BB: Part
    B: Part
    CCC: Part
    unrated: Part
    defaulted: Part


class LossGivenDefault(TypedDict):
    equity: Part
    non_senior: Part
    senior: Part
    covered: Part


@dataclass(frozen=True)
class FrtbRules:
    """A name begins with its risk, with `vega`, or with `sbm`. `basel.toml` explains each."""

    sbm_scenarios: Annotated[list[Annotated[Number, Field(gt=0)]], Len(2, 2)]
    rates_weights: Annotated[list[Part], Len(11, 11)]
    rates_relief: Divisor
    rates_relief_currencies: list[Currency]
    rates_correlations: RatesCorrelations
    credit_weights: Annotated[list[Part], Len(18, 18)]
    credit_covered_weight: Part
    credit_correlations: CreditCorrelations
    credit_sectors: Annotated[list[Part], Len(28, 28)]
    equity_weights: Annotated[list[Part], Len(13, 13)]
    equity_repo_share: Part
    equity_names: Annotated[list[Part], Len(13, 13)]
    equity_correlations: EquityCorrelations
    commodity_weights: Annotated[list[Part], Len(11, 11)]
    commodity_names: Annotated[list[Part], Len(11, 11)]
    commodity_correlations: CommodityCorrelations
    fx_weight: Part
    fx_relief: Divisor
    fx_relief_currencies: list[Currency]
    fx_correlation: Part
    fx_cross_curvature: Divisor
    vega_weights: VegaWeights
    vega_decay: Part
    default_weights: DefaultWeights
    default_losses: LossGivenDefault
    default_share_years: Annotated[Number, Field(ge=0.25, le=1)]
    default_zero_weight: Literal["none", "own_government", "sovereigns"]
    residual_rates: Annotated[list[Part], Len(2, 2)]


_DATED: dict[str, Any] = {
    PREFIX + name: (OneOrMore[Dated[kind]], ())  # type: ignore[valid-type]
    for name, kind in get_type_hints(FrtbRules, include_extras=True).items()
}
FRTB_NAMES = tuple(_DATED)
DatedFrtbRules = create_model("DatedFrtbRules", __base__=Section, **_DATED)


def frtb_rules(values: Mapping[str, Any]) -> FrtbRules | None:
    """From all of a rulebook's values, if it has every one."""
    if not values.keys() >= set(FRTB_NAMES):
        return None
    return FrtbRules(**{name.removeprefix(PREFIX): values[name] for name in FRTB_NAMES})
