"""What all records of `results.json` have in common."""

from typing import Annotated, Any, Literal, Self, TypeAlias, TypeVar

from pydantic import BaseModel, ConfigDict, Field

_T = TypeVar("_T")

# A field that does not apply is left out of the file: `null` always means "not computable".
Omitted: TypeAlias = Annotated[_T | None, Field(exclude_if=lambda value: value is None)]
# The units reach the JSON Schema, the workbook's formats, and the order of `reporter diff`.
Money: TypeAlias = Annotated[float, Field(json_schema_extra={"unit": "money"})]
Share: TypeAlias = Annotated[float, Field(json_schema_extra={"unit": "fraction"})]

Severity: TypeAlias = Literal["info", "warning", "breach"]
# What a verdict rests on. "depends": the inputs allow two readings, and those disagree.
Basis: TypeAlias = Literal["measured", "estimated", "depends", "not_tested"]
Detail: TypeAlias = bool | int | float | str | list[str] | list[int]


class Record(BaseModel):
    """Frozen and finite. Each field that is `None` has a code in `reasons`."""

    model_config = ConfigDict(
        defer_build=True,  # A build uses few of the records' validators.
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_by_name=True,
        serialize_by_alias=True,
    )

    reasons: dict[str, str] = Field(default_factory=dict, exclude_if=lambda value: not value)

    @classmethod
    def explained(cls, reason: str, /, **known: Any) -> Self:
        """A record in which each required field that `known` lacks is null, for `reason`."""
        absent = [
            name
            for name, field in cls.model_fields.items()
            if field.is_required() and known.get(name) is None
        ]
        reasons = dict.fromkeys(absent, reason) | known.pop("reasons", {})
        return cls(**{**known, **dict.fromkeys(absent), "reasons": reasons})


class Note(Record):
    """Something assumed, repaired or left out on the way. The templates word it by `code`."""

    code: str
    subject: str = ""
    file: Omitted[str] = None
    details: dict[str, Detail] = {}


class Finding(Record):
    """A judgement that a reader should act on, or know of. The templates word it by `code`."""

    code: str
    severity: Severity
    subject: str = ""
    details: dict[str, Detail] = {}
