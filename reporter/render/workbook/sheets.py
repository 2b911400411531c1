"""Sheets in one style. Text is always written as text, so that none of it can be a formula."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from xlsxwriter import Workbook

HEAD = 3  # the row of a sheet's headings, from 0
FIRST = HEAD + 2  # its first row of values, as a formula counts

NAVY, GREY = "#1f3a5f", "#5b6573"
_NUMBERS = {"money": "#,##0.00", "fraction": "0.00##%", "date": "yyyy-mm-dd", "move": "0.000000"}
_PRINTED_ACROSS = 12  # the most columns that are shrunk to one page's width
_LONGEST = 32_767  # characters in a cell


@dataclass(frozen=True)
class Formula:
    text: str
    array: bool = False


class Sheets:
    def __init__(self, book: Workbook, mark: str = "") -> None:
        self._mark = mark
        self._book, self.contents = book, list[tuple[str, str]]()
        self._formats: dict[tuple[str | None, bool], Any] = {}
        self._title = book.add_format({"bold": True, "font_size": 14, "font_color": NAVY})
        self._note = book.add_format({"font_color": GREY})
        head = {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True}
        self._heads = [book.add_format(head | {"align": side}) for side in ("left", "right")]

    def add(self, name: str, title: str, note: str, *, live: bool = False) -> "Sheet":
        """On a live sheet the values that formulas start from are blue."""
        page = self._book.add_worksheet(name)
        page.hide_gridlines(1)
        page.set_landscape()
        if self._mark:
            page.set_header("&C" + self._mark.replace("&", "&&"))
        page.set_paper(9)
        page.repeat_rows(HEAD)
        if live:
            page.set_tab_color("#c8731a")
        self.contents.append((name, title))
        sheet = Sheet(self, page, live)
        sheet.text(0, 0, title, self._title)
        sheet.text(1, 0, f"{self._mark}. {note}" if self._mark else note, self._note)
        return sheet

    def format(self, unit: str | None, *, given: bool) -> Any:
        if (unit, given) not in self._formats:
            look = {"font_color": "#0000c0"} if given else {}
            number = {"num_format": _NUMBERS[unit]} if unit else {}
            side = {"align": "left"} if unit == "date" else {}
            self._formats[unit, given] = self._book.add_format(look | number | side)
        return self._formats[unit, given]

    def head(self, *, of_numbers: bool) -> Any:
        return self._heads[of_numbers]


@dataclass
class Sheet:
    sheets: Sheets
    page: Any
    live: bool

    def table(
        self, headings: Sequence[str], rows: Iterable[Sequence[tuple[Any, str | None]]]
    ) -> None:
        """Each cell is a value and its unit."""
        widths, numeric, last = [0] * len(headings), [False] * len(headings), HEAD
        for last, row in enumerate(rows, HEAD + 1):
            for column, (value, unit) in enumerate(row):
                self.cell(last, column, value, unit)
                if last < HEAD + 200 and value is not None:
                    widths[column] = max(widths[column], _width(value, unit))
                    numeric[column] |= isinstance(value, int | float | Formula)
        for column, heading in enumerate(headings):
            self.text(HEAD, column, heading, self.sheets.head(of_numbers=numeric[column]))
            words = max(len(heading) // 2, *map(len, heading.split()), 6) + 3
            self.page.set_column(column, column, min(max(widths[column], words) + 2, 72))
        self.page.set_row(HEAD, 32)
        if len(headings) <= _PRINTED_ACROSS:
            self.page.fit_to_pages(1, 0)
        self.page.freeze_panes(HEAD + 1, 1)
        if not self.live:
            self.page.autofilter(HEAD, 0, last, len(headings) - 1)

    def cell(self, row: int, column: int, value: Any, unit: str | None = None) -> None:
        style = self.sheets.format
        if isinstance(value, Formula):
            # With no stored result, every program works it out; a stored 0 could be believed.
            look = style(unit, given=False)
            if value.array:
                self.page.write_array_formula(row, column, row, column, value.text, look, "")
            else:
                self.page.write_formula(row, column, value.text, look, "")
        elif isinstance(value, bool):
            self.page.write_boolean(row, column, value)
        elif isinstance(value, int | float):
            self.page.write_number(row, column, value, style(unit, given=self.live))
        elif isinstance(value, dt.date):
            self.page.write_datetime(row, column, value, style("date", given=False))
        elif value is not None:
            self.text(row, column, value)

    def text(self, row: int, column: int, text: str, look: Any = None) -> None:
        write_text(self.page, row, column, text, look)


def write_text(page: Any, row: int, column: int, text: str, look: Any = None) -> None:
    text = text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…"
    if text.startswith("<r>"):
        # XlsxWriter would copy this into the file as markup.
        page.write_rich_string(row, column, "<", "r", text[2:], *filter(None, [look]))
    else:
        page.write_string(row, column, text, look)


def _width(value: Any, unit: str | None) -> int:
    if isinstance(value, float):
        return len(f"{value:,.2f}") if unit == "money" else 11
    return (18 if unit == "money" else 10) if isinstance(value, Formula) else len(str(value))
