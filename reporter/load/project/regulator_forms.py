"""A regulator's form: a workbook whose cells hold placeholders.

Its XML is searched as text. A library that reads and writes workbooks would drop what it does not
know, such as charts, controls and macros.
"""

import html
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from reporter.errors import Fault, InputError
from reporter.load.files import File, Files
from reporter.load.grids.archive import unpack
from reporter.load.log import Log
from reporter.load.project.placeholders import Placeholder, parse

WORKBOOK = "xl/workbook.xml"
_STRINGS = "xl/sharedStrings.xml"
_BRACES = re.compile(r"\{\{(.*?)\}\}", re.S)


def element(name: str) -> re.Pattern[str]:
    """Its groups are the namespace's prefix, the attributes and the content."""
    return re.compile(rf"<(\w+:|){name}(?=[\s/>])([^>]*?)(?:/>|>(.*?)</\1{name}>)", re.S)


CELL, VALUE, FORMULA = element("c"), element("v"), element("f")
# A chart's copy of the cells that it draws.
CHART_CACHE = element("(?:str|num|multiLvlStr)Cache")
_TEXT, _PHONETIC = element("t"), element("rPh")


@dataclass(frozen=True)
class Cell:
    """`pieces` are its text, split at each placeholder. `place` is for a fault there."""

    pieces: list[str | Placeholder]
    place: Fault


@dataclass(frozen=True)
class Form:
    """`sheets` has each one's part. `cells` is by that, and then by address, or else by offset."""

    name: str
    parts: dict[str, bytes]
    cells: dict[str, dict[str, Cell]]
    sheets: dict[str, str]
    file: str = field(compare=False)


def read_forms(patterns: tuple[str, ...], files: Files, log: Log) -> list[Form]:
    forms: dict[str, Form] = {}
    for pattern in patterns:
        with log.gathering():
            for file in files.matching(pattern):
                form = _read(file, log)
                if forms.setdefault(form.name.casefold(), form) != form:
                    cause = "another form has the same name."
                    log.faults.append(Fault("bad_form", cause, "Rename one.", file.name))
    return list(forms.values())


def attribute(attributes: str, name: str) -> str:
    found = re.search(rf"""\s(?:\w+:)?{name}=(["'])(.*?)\1""", attributes)
    return html.unescape(found[2]) if found else ""


def _read(file: File, log: Log) -> Form:
    parts = unpack(file) if file.data.startswith(b"PK") else {}
    if WORKBOOK not in parts:
        cause, remedy = "a form must be an Excel workbook.", "Save it as .xlsx or .xlsm."
        raise InputError(Fault("bad_form", cause, remedy, file.name))
    texts = {name: data.decode("utf-8", "surrogateescape") for name, data in parts.items()}
    strings = [_text(one[3] or "") for one in element("si").finditer(texts.get(_STRINGS, ""))]
    before, cells = len(log.faults), dict[str, dict[str, Cell]]()
    sheets = dict(_sheets(texts))
    for sheet, part in sheets.items():
        cells[part] = {}
        for found in CELL.finditer(texts[part]):
            if "{{" in (text := _cell_text(found, strings)):
                column, row = re.findall(r"([A-Z]*)(\d*)", attribute(found[2], "r"))[0]
                place = Fault("bad_form", "", "", file.name, sheet, int(row or 0), column)
                place = replace(place, value=text)
                address = attribute(found[2], "r") or f"#{found.start()}"
                cells[part][address] = Cell(_pieces(text, place, log), place)
        texts[part] = CELL.sub(lambda cell: (FORMULA.search(cell[0]) or [""])[0], texts[part])
    for name, xml in texts.items():
        text = re.sub("<.*?>", "", CHART_CACHE.sub("", xml))
        if name.endswith(".xml") and name != _STRINGS and _BRACES.search(text):
            cause = f"a placeholder stands in a formula, a header, a note or a drawing ({name})."
            log.faults.append(Fault("bad_form", cause, "Put it in a cell, as text.", file.name))
    if not any(cells.values()) and len(log.faults) == before:
        remedy = "Write one such as {{ capital.charge }} in each cell that is to be filled."
        log.faults.append(Fault("bad_form", "the form has no placeholder.", remedy, file.name))
    return Form(posixpath.basename(file.name.replace("\\", "/")), parts, cells, sheets, file.name)


def _sheets(texts: dict[str, str]) -> Iterator[tuple[str, str]]:
    """Each one's name, and its part."""
    links = element("Relationship").finditer(texts.get("xl/_rels/workbook.xml.rels", ""))
    targets = {attribute(link[2], "Id"): attribute(link[2], "Target") for link in links}
    for sheet in element("sheet").finditer(texts[WORKBOOK]):
        target = targets.get(attribute(sheet[2], "id"), "")
        if (part := posixpath.normpath(posixpath.join("xl", target)).lstrip("/")) in texts:
            yield attribute(sheet[2], "name"), part


def _cell_text(cell: re.Match[str], strings: list[str]) -> str:
    kind, content = attribute(cell[2], "t"), cell[3] or ""
    if kind == "s" and (value := VALUE.search(content)) and (value[3] or "").strip().isdecimal():
        return "".join(strings[int(value[3]) :][:1])
    return _text(content) if kind == "inlineStr" else ""


def _text(xml: str) -> str:
    """A placeholder may be split over runs of different formats."""
    return html.unescape("".join(run[3] or "" for run in _TEXT.finditer(_PHONETIC.sub("", xml))))


def _pieces(text: str, place: Fault, log: Log) -> list[str | Placeholder]:
    pieces: list[str | Placeholder] = []
    for at, piece in enumerate(_BRACES.split(text)):
        try:
            if at % 2:
                pieces.append(parse(piece))
            elif "{{" in piece:
                raise ValueError("Close it with }}.")
            else:
                pieces.append(piece)
        except ValueError as error:
            cause, code = "there is no such placeholder.", "unknown_placeholder"
            log.faults.append(replace(place, code=code, cause=cause, remedy=str(error)))
    return pieces
