"""The base of every TOML table that users write, and its faults in plain words."""

import datetime as dt
import re
import tomllib
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, TypeAlias, TypeVar, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationError,
)
from pydantic_core import ErrorDetails

from reporter.errors import Fault, InputError, suggest

_T = TypeVar("_T")
_Section = TypeVar("_Section", bound="Section")


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


OneOrMore: TypeAlias = Annotated[tuple[_T, ...], BeforeValidator(_listed)]
# Strict, or `true` would pass for 1.
Whole: TypeAlias = Annotated[int, Field(strict=True)]
Number: TypeAlias = Annotated[float, Field(strict=True)]
Name: TypeAlias = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)
]


def _day(value: object) -> object:
    try:
        day = dt.date.fromisoformat(value) if isinstance(value, str) else value
    except ValueError:
        day = None
    # pydantic alone would read the number 20260930 as seconds since 1970.
    if not isinstance(day, dt.date) or not 1900 <= day.year <= 2200:
        raise ValueError("Write a date as year-month-day: 2026-09-30.")
    return day


Day: TypeAlias = Annotated[dt.date, BeforeValidator(_day)]


def load_toml(text: str, file: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(_syntax_fault(str(error), text, file)) from None


def parse_toml(
    model: type[_Section], text: str, file: str, context: Mapping[str, object] | None = None
) -> _Section:
    """Read `text` as `model`, or raise with every fault in it."""
    document = load_toml(text, file)
    try:
        return model.model_validate(document, context=context)
    except ValidationError as error:
        faults = (_fault(model, document, detail, text, file) for detail in error.errors())
        raise InputError(*dict.fromkeys(faults)) from None


def _syntax_fault(message: str, text: str, file: str) -> Fault:
    found = re.search(r"at line (\d+)", message)
    row = int(found[1]) if found else None
    line = text.split("\n")[row - 1].strip() if row else None
    remedy = 'Write one `key = value` a line: text in "straight quotes", numbers with a point.'
    if line and "\\" in line:
        remedy = "Write paths with forward slashes, or in 'single quotes'."
    return Fault(
        "bad_toml", f"this is not valid TOML: {message}.", remedy, file, row=row, value=line
    )


def _fault(
    model: type[BaseModel], document: object, error: ErrorDetails, text: str, file: str
) -> Fault:
    keys = _written_keys(document, error)
    name, row = ".".join(keys), _row_of(keys, text)
    if error["type"] == "extra_forbidden":
        remedy = _nearest_setting(model, keys)
        return Fault("unknown_setting", f"there is no setting `{name}`.", remedy, file, row=row)
    if error["type"] == "missing":
        where = f" under [{'.'.join(keys[:-1])}]" if keys[:-1] else ""
        return Fault("missing_setting", f"`{name}` is missing.", f"Add it{where}.", file)
    remedy = error["msg"].removeprefix("Value error, ").replace("Input should", "It should")
    if error["type"] in ("float_type", "int_type") and isinstance(error["input"], str):
        remedy = "Write the number without quotation marks, and with a decimal point"
    if error["type"] == "model_type":
        remedy = f"It should be a table, written [{name}]"
    remedy += "" if remedy.endswith((".", "?")) else "."
    value = None if isinstance(error["input"], dict) else str(error["input"])
    return Fault("bad_setting", f"`{name}` is not valid.", remedy, file, row=row, value=value)


def _written_keys(document: object, error: ErrorDetails) -> list[str]:
    """The error's path as the user wrote it, without pydantic's indices and type names."""
    keys: list[str] = []
    for part in error["loc"]:
        if isinstance(document, dict) and part in document:
            keys.append(str(part))
            document = document[part]
        elif isinstance(document, list) and isinstance(part, int):
            document = document[part]
    return [*keys, str(error["loc"][-1])] if error["type"] == "missing" else keys


def _row_of(keys: Sequence[str], text: str) -> int | None:
    """The line that holds the last key, sought after the lines that hold its parents."""
    lines, row = text.split("\n"), 0
    for key in keys:
        pattern = re.compile(rf"""^[^#]*(?<![\w-]){re.escape(key)}["']?\s*[=.\]]""")
        found = next((at for at in range(row, len(lines)) if pattern.search(lines[at])), None)
        if found is None:
            return None
        row = found
    return row + 1


def _nearest_setting(model: type[BaseModel], keys: Sequence[str]) -> str:
    table = model
    for key in keys[:-1]:
        if key in table.model_fields:
            table = _section_in(table.model_fields[key].annotation) or table
    for name, field in model.model_fields.items():
        other = _section_in(field.annotation)
        if other and keys[-1] in other.model_fields:
            return f"It belongs under [{name}]."
    if len(keys) == 2 and keys[-1] in model.model_fields:
        return "It belongs at the top of the file, above the first [table]."
    return suggest(keys[-1], (field.alias or name for name, field in table.model_fields.items()))


def _section_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_section_in, get_args(annotation))), None)
