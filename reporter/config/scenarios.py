"""Stress scenarios: the built-in ones of `scenarios.toml`, and the bank's `[[scenarios]]`."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from reporter.config.section import Day, Name, Number, Section
from reporter.results.stress import Shocks

ALL = "all"
LARGEST_RISE = 9.0


def _move(share: float) -> float:
    if not -1 <= share <= LARGEST_RISE:
        raise ValueError("Write a fraction from -1 to 9: 0.3 for a rise of 30%.")
    return share


def _shift(points: float) -> float:
    if 0 < abs(points) < 1 or not -5000 <= points <= 20_000:
        raise ValueError("Write basis points, from -5000 to 20000: 200 for a rise of 2 points.")
    return points


Move: TypeAlias = Annotated[Number, AfterValidator(_move)]
Shift: TypeAlias = Annotated[Number, AfterValidator(_shift)]


class Scenario(Section):
    """Shocks at once, or else the moves from the close of `start` to that of `end`."""

    name: Name
    fx: Move | None = None
    equity: Move | None = None
    commodity: Move | None = None
    prices: dict[str, Move] = {}
    basis_points: Annotated[
        dict[str, Shift],
        BeforeValidator(lambda value: value if isinstance(value, dict) else {ALL: value}),
    ] = {}
    steepening: Shift | None = None
    volatility: Move | None = None
    spreads: Shift | None = None
    start: Day | None = None
    end: Day | None = None

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        sizes = (
            self.fx,
            self.equity,
            self.commodity,
            self.steepening,
            self.volatility,
            self.spreads,
        )
        shocks = self.prices or self.basis_points or any(size is not None for size in sizes)
        if bool(shocks) == bool(self.start or self.end):
            raise ValueError("Give either shocks, such as fx = 0.3, or a `start` and an `end`.")
        if not shocks and not (self.start and self.end and self.start < self.end):
            raise ValueError("Give a `start`, and an `end` after it.")
        return self


class BuiltInScenario(Scenario):
    id: str


class Library(Section):
    format: Literal[1] = 1
    scenarios: tuple[BuiltInScenario, ...] = Field(min_length=1)


@dataclass(frozen=True)
class Listed:
    """`scenario` names each series by its key; `written` is as the settings spell it."""

    id: str
    scenario: Scenario
    written: Scenario
    own: bool

    @property
    def about(self) -> dict[str, object]:
        """For its record in the results."""
        sizes = Shocks(**self.written.model_dump(include=set(Shocks.model_fields)))
        dates = self.written.model_dump(include={"start", "end"}, exclude_none=True)
        return {"id": self.id, "name": self.written.name, "own": self.own} | (
            dates or {"shocks": sizes}
        )
