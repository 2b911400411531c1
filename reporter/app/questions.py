"""A fault's remedy names the settings that would settle it. Each becomes an answer to choose."""

import datetime as dt
import hashlib
import math
import re
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reporter.app.recognition import layout_of
from reporter.app.sheets import Sheet
from reporter.app.workspace import Source
from reporter.errors import Fault, InputError, quoted
from reporter.load import vocabulary

_OPEN = "…"
_TABLE = r"""\{ (?:"[^"]*"|[^{}"]|\{[^{}]*\})* \}"""
_TABLE = r"""\{ (?:"[^"]*"|[^{}"]|\{[^{}]*\})* \}"""
_SETTING = re.compile(rf"""\b\w+ = ({_TABLE}|\[[^\]]*\]|"[^"]*"|[\d.]*\d)""")
# A remedy gives one example of these. All their values are offered.
_VALUES: dict[str, Sequence[object]] = {
    "scale": (1, 1000, 1_000_000),
    "decimal": (",", "."),
    "date_format": ("DD/MM/YYYY", "MM/DD/YYYY"),
    "amounts_in": ("own", "reporting"),
    "quote": ("direct", "indirect"),
}
_AS_GIVEN = ("unit", "curve", "series", "fx_rows_include", "ignore")
# Offered for the user to confirm, never taken for granted.
_PEGS = {"AZN": ("USD", 1.7), "BAM": ("EUR", 1.95583), "AED": ("USD", 3.6725)}


@dataclass(frozen=True)
class Answer:
    """`keys` lead to the setting in its source. One that is `typed` has a suggestion at most."""

    keys: tuple[str, ...]
    value: object
    typed: str = ""  # "number", "currency" or "date"


@dataclass(frozen=True)
class Question:
    fault: Fault
    source: Source | None
    answers: list[Answer]

    @property
    def id(self) -> str:
        """So that a page which has grown stale cannot answer another question."""
        return hashlib.sha256(repr((self.fault, self.answers)).encode()).hexdigest()[:12]


def question_of(fault: Fault, source: Source | None, sheet: Sheet | None, home: str) -> Question:
    answers = [
        answer
        for keys, value in _named_settings(fault, sheet)
        for answer in _answers(keys, value, source, sheet, home)
        if source or keys == ("fx_rows_include",)
    ]
    return Question(fault, source, list({repr(one): one for one in answers}.values()))


def typed_value(answer: Answer, text: str) -> object:
    text = "".join(text.split())
    try:
        if answer.typed == "date":
            return dt.date.fromisoformat(text)
        if answer.typed == "currency" and re.fullmatch("[A-Za-z]{3}", text):
            return text.upper()
        if answer.typed == "number" and 0 < (number := float(text.replace(",", "."))) < math.inf:
            return number
    except ValueError:
        pass
    raise InputError(
        Fault("bad_setting", f"this is no {answer.typed}.", "Type it again.", value=text)
    )


def _named_settings(fault: Fault, sheet: Sheet | None) -> Iterator[tuple[tuple[str, ...], object]]:
    """A message shortens the user's text, and TOML would misread some of it; so it is put back."""
    texts = [fault.value, fault.column, *(one.heading for one in (sheet.columns if sheet else ()))]
    own = {f"text{at}": text for at, text in enumerate(texts) if text}
    remedy = fault.remedy.replace(f"{{ {_OPEN} =", f'{{ "{_OPEN}" =')
    for mark, text in own.items():
        remedy = remedy.replace(quoted(text), f'"{mark}"')

    def flat(keys: tuple[str, ...], value: object) -> Iterator[tuple[tuple[str, ...], object]]:
        if isinstance(value, dict):
            for key, inner in value.items():
                yield from flat((*keys, own.get(key) or key), inner)
        elif isinstance(value, list):
            yield keys, [own.get(one, one) for one in value]
        else:
            yield keys, own.get(value, value) if isinstance(value, str) else value

    for found in _SETTING.finditer(remedy):
        try:
            yield from flat((), tomllib.loads(found[0]))
        except tomllib.TOMLDecodeError:
            continue


def _answers(
    keys: tuple[str, ...], value: object, source: Source | None, sheet: Sheet | None, home: str
) -> list[Answer]:
    first, role = keys[0], keys[1] if keys[1:] else ""
    choices = list(dict.fromkeys(vocabulary.CHOICES.get(role, {}).values()))
    if first in _VALUES:
        return [Answer(keys, one) for one in _VALUES[first]]
    if first == "columns" and role == _OPEN and source:
        roles = layout_of(source.kind).roles
        return [Answer((first, one), value) for one in roles if not one.endswith("_in_reporting")]
    if first == "columns" and value == _OPEN:
        columns = sheet.columns if sheet else []
        free = [one for one in columns if one.role in ("", role)] or columns
        return [Answer(keys, one.heading) for one in free if one.heading]
    if first == "sheet":
        return [Answer(keys, name) for name in (sheet.names if sheet else ())]
    if first == "words" and role == "label":
        meanings = ("long", "short", "trading", "banking", "fair_value", "ignore")
        return [Answer(keys, one) for one in meanings]
    if first == "words" and value == _OPEN and choices:
        return [Answer(keys, one) for one in [*choices, *["ignore"] * (role == "type")]]
    if first == "words" and value == _OPEN:
        return [Answer(keys, "", "currency")] * (role == "currency")
    if first == "defaults":
        typed = "date" if role == "date" else "number"
        return [Answer(keys, one) for one in choices] or [Answer(keys, "", typed)]
    if first == "cross":
        via, rate = _PEGS.get(home, ("", ""))
        return (
            [Answer((first, via), rate, "number")]
            if via
            else [Answer((first, one), "", "number") for one in ("USD", "EUR")]
        )
    if first == "base":
        return [Answer(keys, value, "currency")]
    return [Answer(keys, value)] * (first in (*_AS_GIVEN, "columns") and _OPEN not in str(value))
