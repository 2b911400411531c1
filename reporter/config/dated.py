"""A regulatory value, with its date and its source."""

from typing import Annotated, Generic, TypeAlias, TypeVar

from pydantic import Field

from reporter.config.section import Day, Number, Section

_T = TypeVar("_T")
Share: TypeAlias = Annotated[Number, Field(ge=0, lt=1)]
Factor: TypeAlias = Annotated[Number, Field(ge=0)]


class Dated(Section, Generic[_T]):
    """`alternative` is what the value may be instead: the verdicts are then tried on both."""

    value: _T
    alternative: _T | None = None
    applies_from: Day | None = Field(default=None, alias="from")
    source: str
    confirmed: bool = True
