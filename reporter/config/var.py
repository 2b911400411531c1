"""`[var]`, and the options of each method under `[var.<method>]`."""

from typing import Annotated, Literal, Self, TypeAlias, TypeVar

from pydantic import AfterValidator, Field, ValidationInfo, field_validator, model_validator

from reporter.config.section import Number, OneOrMore, Section, Whole
from reporter.errors import suggest

_T = TypeVar("_T")
AUTO = "auto"


def _confidence(level: float) -> float:
    if not 0.5 < level < 1:
        raise ValueError("Write a fraction above 0.5 and below 1: 0.99 for 99%.")
    return level


def _method(name: str, info: ValidationInfo) -> str:
    """The table of methods lives downstream, so the reader passes its names as context."""
    if info.context:
        known = [*info.context["methods"], *([AUTO] if info.field_name == "method" else [])]
        if name not in known:
            raise ValueError(f"There is no such method. {suggest(name, known)}")
    return name


Method: TypeAlias = Annotated[str, AfterValidator(_method)]
Decay: TypeAlias = Annotated[Number, Field(ge=0.5, le=1)]
Lags: TypeAlias = (
    Annotated[Whole, Field(ge=0, le=30)] | tuple[Annotated[Whole, Field(ge=1, le=30)], ...]
)


class EwmaOptions(Section):
    decay: Decay = 0.94


class GarchOptions(Section):
    lags: Literal["bic"] | Lags | dict[str, Lags] = "bic"
    max_lags: Whole = Field(default=5, ge=0, le=30)
    history: Whole = Field(default=1000, ge=100)
    variance: Literal["next_day", "mean"] = "next_day"


class HistoricalOptions(Section):
    quantile: Literal["rank", "interpolated"] = "rank"
    overlapping: bool = False
    from_mean: bool = False


class AgeWeightedOptions(Section):
    decay: Decay = 0.98


class VolatilityWeightedOptions(Section):
    decay: Decay = 0.94
    cap: Number = Field(default=10.0, ge=1)


class MonteCarloOptions(Section):
    scenarios: Whole = Field(default=10_000, ge=1000, le=200_000)
    seed: Whole = Field(default=1996, ge=0)


class MixtureOptions(Section):
    calm_probability: Number = Field(default=0.3, ge=0, lt=1)
    calm_scale: Number = Field(default=0.3, ge=0, le=1)
    covariance: Literal["window", "garch"] = "window"


class VarSettings(Section):
    method: Method = "historical"
    methods: OneOrMore[Method] | None = None
    confidence: OneOrMore[Annotated[Number, AfterValidator(_confidence)]] = (0.99, 0.95)
    horizon: OneOrMore[Annotated[Whole, Field(ge=1, le=260)]] = (10, 1)
    window: Whole = Field(default=250, ge=2, le=10_000)
    mean: bool = False

    ewma: EwmaOptions = EwmaOptions()
    garch: GarchOptions = GarchOptions()
    historical: HistoricalOptions = HistoricalOptions()
    age_weighted: AgeWeightedOptions = AgeWeightedOptions()
    volatility_weighted: VolatilityWeightedOptions = VolatilityWeightedOptions()
    monte_carlo: MonteCarloOptions = MonteCarloOptions()
    monte_carlo_mixture: MixtureOptions = MixtureOptions()

    @field_validator("confidence", "horizon")
    @classmethod
    def _distinct(cls, values: tuple[_T, ...]) -> tuple[_T, ...]:
        if not values:
            raise ValueError("Give at least one value.")
        return tuple(dict.fromkeys(values))

    @model_validator(mode="after")
    def _window_holds_the_horizon(self) -> Self:
        if self.historical.overlapping and self.window <= max(10, *self.horizon):
            raise ValueError("Overlapping moves need a window longer than the horizon and 10 days.")
        return self
