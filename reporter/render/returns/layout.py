"""COREP's rows, columns and data points, from `corep.json`."""

import datetime as dt
import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple


class Line(NamedTuple):
    """A row, a column or a sheet. `parent` is the code of the one that it is part of."""

    parent: str
    label: str


@dataclass(frozen=True)
class Template:
    """`points` are by sheet, row and column. A cell without one is grey."""

    title: str
    file: str
    rows: dict[str, Line]
    columns: dict[str, Line]
    sheets: dict[str, Line]
    points: dict[tuple[str, str, str], str]


@dataclass(frozen=True)
class Framework:
    """It covers the reference dates from `first` to `last`."""

    credit: str
    entry_point: str
    module_version: str
    first: dt.date
    last: dt.date
    indicators: list[str]
    templates: dict[str, Template]


@cache
def framework() -> Framework:
    data = json.loads(Path(__file__).with_name("corep.json").read_bytes())
    templates = {
        name: Template(
            one["title"],
            one["file"],
            rows=_lines(one["rows"]),
            columns=_lines(one["columns"]),
            sheets=_lines(one.get("sheets", {})),
            points={
                (sheet, row, cell[:4]): cell[5:]
                for place, cells in one["points"].items()
                for sheet, row in [place.split("|")]
                for cell in cells.split()
            },
        )
        for name, one in data["templates"].items()
    }
    first, last = (dt.date.fromisoformat(data[end]) for end in ("first", "last"))
    about = data["credit"], data["entry_point"], data["module_version"]
    return Framework(*about, first, last, data["indicators"].split(), templates)


def ancestors(lines: dict[str, Line], code: str) -> list[str]:
    """The outermost first."""
    parent = lines[code].parent
    return [*ancestors(lines, parent), parent] if parent in lines else []


def _lines(listed: dict[str, str]) -> dict[str, Line]:
    return {code: Line(*text.split("|", 1)) for code, text in listed.items()}
