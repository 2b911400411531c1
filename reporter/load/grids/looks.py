"""What a sheet shows beyond its values: percentages, errors, merged cells and hidden rows.

Calamine reads the values fast, and gives none of this. XLS has no XML to take it from.
"""

import io
import posixpath
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from xml.etree import ElementTree

from reporter.errors import Fault, InputError
from reporter.load import size_limits

_Place = tuple[int, int]  # row and column, from 0
_BUILT_IN_PERCENT = ("9", "10")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,7})(\d{1,10})"[^>]*(?<!/)>')
_WORTH_A_LOOK = re.compile(rb't="e"|<(?:\w+:)?f[ >/]|hidden="[1t]')
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table-(row|cell)\b([^<>]*)>")


_SCALE_WORD = "(?i:thous|mln|тис|тыс|млн|hilj)"
# A format that divides by thousands, or that writes a scale after the number.
_SCALED = re.compile(rf"[0#],(?![0#?])|{_SCALE_WORD}")
_ONLY_SHOWN = re.compile(rf'"(?![^"]*{_SCALE_WORD})[^"]*"|[\\_*].|\[[^\]]*\]')


@dataclass
class Looks:
    """`texts` stand for cells that hold an error, or a formula that was never worked out."""

    texts: dict[_Place, str] = field(default_factory=dict)
    percent: set[_Place] = field(default_factory=set)
    merged: list[tuple[_Place, _Place]] = field(default_factory=list)
    hidden: set[int] = field(default_factory=set)
    shown_scaled: bool = False
    scale_in_format: str = ""


class Xlsx:
    def __init__(self, parts: Mapping[str, bytes], file: str) -> None:
        self._parts, self._file = parts, file
        book = _parsed(parts["xl/workbook.xml"])
        links = _parsed(parts["xl/_rels/workbook.xml.rels"])
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        self._sheets = {
            sheet.get("name"): posixpath.normpath(posixpath.join("/xl", targets[link]))[1:]
            for sheet in book.iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        self.from_1904 = _is_set(book.find("{*}workbookPr"), "date1904")
        # Excel clears this flag when it saves. XlsxWriter sets it, and stores 0 for each formula.
        self._never_opened = _is_set(book.find("{*}calcPr"), "fullCalcOnLoad")
        formats = _number_formats(parts.get("xl/styles.xml"))
        self._percent = {style for style, code in formats.items() if "%" in code}
        self._scaled = {s: code for s, code in formats.items() if _SCALED.search(code)}

    def check_size(self, name: str) -> None:
        """Calamine fills the whole rectangle, so one far-off cell could exhaust the memory."""
        cells = _FILLED_CELL.findall(self._parts[self._sheets[name]])
        places = [(int(row), _column_number(letters.decode()) + 1) for letters, row in cells]
        rows, columns = map(max, zip(*places, (0, 0), strict=True))
        if rows * columns > max(size_limits.CELLS, 100 * len(cells)):
            letters, row = cells[max(range(len(cells)), key=lambda n: places[n][0] * places[n][1])]
            cause = f"the cell {(letters + row).decode()} lies far outside the table."
            raise InputError(Fault("too_large", cause, "Clear it.", self._file, name, int(row)))
        size_limits.check_shape(rows, columns, self._file)

    def looks(self, name: str) -> Looks:
        data, looks = self._parts[self._sheets[name]], Looks()
        styles = (f's="{style}"'.encode() for style in self._percent | self._scaled.keys())
        if not (_WORTH_A_LOOK.search(data) or any(style in data for style in styles)):
            return looks
        for row, element in _rows(data):
            if _is_set(element, "hidden"):
                looks.hidden.add(row)
            column = -1
            for cell in element.iterfind("{*}c"):
                column = _column_number(cell.get("r", "")) if cell.get("r") else column + 1
                self._look_at(cell, (row, column), looks)
        return looks

    def _look_at(self, cell: ElementTree.Element, place: _Place, looks: Looks) -> None:
        value, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
        no_result = not value or (self._never_opened and value == "0")
        if cell.get("t") == "e":
            looks.texts[place] = value or "#N/A"
        elif formula is not None and cell.get("t", "n") == "n" and no_result:
            looks.texts[place] = f"={formula}"
        elif value and cell.get("s") in self._percent:
            looks.percent.add(place)
        elif value and cell.get("s") in self._scaled:
            looks.shown_scaled = True
            if "," not in (code := self._scaled[cell.get("s", "")]).partition('"')[0][-2:]:
                looks.scale_in_format = "".join(re.findall('"(.*?)"', code)).strip()


def ods_looks(content: bytes, file: str) -> list[Looks]:
    """For each sheet in order. Rows and cells may repeat, so it checks their size too."""
    sheets = []
    for table in content.split(b"<table:table ")[1:]:
        looks = Looks()
        row = column = rows = columns = 0
        for tag in _ODS_TAG.finditer(table):
            times = _count(tag[2], b"repeated")
            if tag[1] == b"row":
                these, row, column = range(row, row + times), row + times, 0
                if b"table:visibility" in tag[2]:
                    looks.hidden.update(these[: size_limits.COLUMNS])
                continue
            first, column = column, column + times
            if b"value-type" not in tag[2]:
                continue
            rows, columns = row, max(columns, column)
            size_limits.check_shape(rows, columns, file)
            places = ((down, across) for down in these for across in range(first, column))
            if b'"percentage"' in tag[2]:
                looks.percent.update(places)
            elif b'value-type="error"' in tag[2]:
                looks.texts |= dict.fromkeys(places, "#ERROR")
            if b"-spanned" in tag[2]:
                height, width = (_count(tag[2], way + b"-spanned") for way in (b"rows", b"columns"))
                looks.merged.append(((these[0], first), (these[0] + height - 1, first + width - 1)))
        sheets.append(looks)
    return sheets


def _count(attributes: bytes, name: bytes) -> int:
    found = re.search(b"-" + name + rb'="(\d{1,12})', attributes)
    return int(found[1]) if found else 1


def _rows(data: bytes) -> Iterator[tuple[int, ElementTree.Element]]:
    _refuse_entities(data)
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(data)):
        if element.tag.endswith("}row"):
            row = int(element.get("r", row + 2)) - 1
            yield row, element
            element.clear()


def _number_formats(styles: bytes | None) -> dict[str, str]:
    """Each style's format, without the text in it that is only shown."""
    if not styles:
        return {}
    root = _parsed(styles)
    codes = dict.fromkeys(_BUILT_IN_PERCENT, "0%") | {
        entry.get("numFmtId", ""): _ONLY_SHOWN.sub("", entry.get("formatCode", ""))
        for entry in root.iterfind("{*}numFmts/{*}numFmt")
    }
    cell_styles = enumerate(root.iterfind("{*}cellXfs/{*}xf"))
    return {str(number): codes.get(style.get("numFmtId", ""), "") for number, style in cell_styles}


def _parsed(data: bytes) -> ElementTree.Element:
    _refuse_entities(data)
    return ElementTree.fromstring(data)


def _refuse_entities(data: bytes) -> None:
    if b"<!DOCTYPE" in data.replace(b"\0", b""):
        raise ValueError("no spreadsheet writes a DOCTYPE")


def _is_set(element: ElementTree.Element | None, flag: str) -> bool:
    return element is not None and element.get(flag) in ("1", "true")


def _column_number(reference: str) -> int:
    """From 0, of a reference such as "AB12"."""
    number = 0
    for letter in reference.rstrip("0123456789"):
        number = number * 26 + ord(letter) - 64
    return number - 1
