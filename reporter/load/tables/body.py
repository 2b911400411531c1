"""Sorts the rows under a header into data, totals, sections and remarks."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from reporter.base.names import fold, words
from reporter.config.inputs import InputFile
from reporter.load import concepts, vocabulary
from reporter.load.currencies import labelled_currency
from reporter.load.grids.grid import Cell, Grid, as_text, cell_at, filled_columns
from reporter.load.tables import dates, numbers
from reporter.load.tables.header import Header, Layout, is_error

_GROUPS = ("desk", "type", "currency", "bucket")
_KEYS = ("instrument", "currency", "bucket", "label", "issuer")


@dataclass
class Body:
    """Indices into the grid. Any row in doubt counts as data, where it will raise a fault.

    `sections` are lone labels that head the rows after them.
    """

    data: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    sections: list[int] = field(default_factory=list)
    remarks: list[int] = field(default_factory=list)
    left_out: list[int] = field(default_factory=list)  # as the settings ask


def sort_rows(grid: Grid, header: Header, layout: Layout, spec: InputFile) -> Body:
    rows = _Rows(grid, header, layout, spec)
    below = range(header.index + 1, len(grid.rows))
    entries = rows.entries(grid, below)
    last, is_entry = max(entries, default=None), set(entries)

    body, is_left_out = Body(), False
    for index in below:
        row = grid.rows[index]
        at_foot = last is not None and index > last
        if spec.words and (label := lone_label(row)):
            is_left_out = fold(label) in rows.left_out
        if is_left_out or (spec.ignore and index in is_entry and rows.is_ignored(row)):
            body.left_out.append(index)
        elif index in is_entry:
            is_total = not layout.series and rows.is_dated_total(row)
            (body.totals if is_total else body.data).append(index)
        elif rows.is_total(row, is_next=last is not None and index == last + 1):
            body.totals.append(index)
        elif rows.is_remark(row, at_foot=at_foot):
            body.remarks.append(index)
        elif not (layout.series or at_foot) and lone_label(row):
            body.sections.append(index)
        else:
            body.data.append(index)
    return body


def lone_label(row: list[Cell]) -> str | None:
    """The text of a row that has nothing else, but for a serial number such as "II."."""
    if len(row) - row.count("") > 2:
        return None
    cells = [as_text(row[column]) for column in filled_columns(row)]
    if len(cells) == 2 and re.fullmatch(r"[IVXІ]+\.?|[A-ZА-Я\d]\d?[.)]?", cells[0]):
        cells = cells[1:]
    is_text = len(cells) == 1 and not numbers.read_cell(cells[0]) and not is_error(cells[0])
    return cells[0] if is_text and re.search(r"[^\W\d_]", cells[0]) else None


def is_numbering(row: list[Cell]) -> bool:
    """Official forms number their columns in a row of its own, some after a letter or two."""
    texts = [as_text(row[column]) for column in filled_columns(row)]
    texts = [re.split(r"\s*[=(]", text)[0] for text in texts if not re.fullmatch("[A-CА-В]", text)]
    return len(texts) > 2 and texts == [str(number + 1) for number in range(len(texts))]


@lru_cache(maxsize=2**14)
def is_total_word(cell: Cell) -> bool:
    return isinstance(cell, str) and fold(cell) in vocabulary.TOTALS


@lru_cache(maxsize=2**14)
def is_total_label(cell: Cell) -> bool:
    """Such as "Total EUR" or "Desk total"."""
    label = words(cell) if isinstance(cell, str) else ()
    ends = {*label[:1], *label[-1:]} if label[:2] != ("total", "return") else set()
    return is_total_word(cell) or not vocabulary.TOTALS.isdisjoint(ends)


class _Rows:
    """The tests of one row, given which columns are which."""

    def __init__(self, grid: Grid, header: Header, layout: Layout, spec: InputFile) -> None:
        self._layout, self._spec = layout, spec
        self._headings = [
            list(map(as_text, row)) for row in grid.rows[header.top : header.index + 1]
        ]
        self._columns = {role: ranks[0][0] for role, ranks in header.matches.items()}
        self._sizes = [self._columns[role] for role in layout.sums if role in self._columns]
        self._keys = [self._columns[role] for role in _KEYS if role in self._columns]
        labels = (spec.words or {}).get("label", {})
        self.left_out = {fold(label) for label, meant in labels.items() if meant == "ignore"}
        self._groups = [self._columns[role] for role in _GROUPS if role in self._columns]
        first = grid.rows[header.index + 1 : header.index + 4]
        self._lists_currencies = "instrument" in self._columns and any(
            labelled_currency(as_text(self._cell(row, "instrument"))) for row in first
        )

    def entries(self, grid: Grid, among: range) -> list[int]:
        """Those with a date; or in a table without dates, with a name and an amount."""
        if (column := self._columns.get("date")) is None:
            return [index for index in among if self._is_undated_entry(grid.rows[index])]
        cells = [cell_at(grid.rows[index], column) for index in among]
        dated = {cell for cell in set(cells) if dates.read_cell(cell, self._spec.date_format)}
        return [index for index, cell in zip(among, cells, strict=True) if cell in dated]

    def _is_undated_entry(self, row: list[Cell]) -> bool:
        if is_numbering(row) or lone_label(row):
            return False
        names = [as_text(cell_at(row, column)) for column in self._keys]
        is_currency = any(map(labelled_currency, names))
        if concepts.has(as_text(self._cell(row, "bucket")), "non_interest"):
            return True
        if self._is_summary(row) and not self._has_terms(row):
            return False
        sized = self._layout.series or self._has_size(row)
        return (sized and (any(names) or not names)) or is_currency

    def is_ignored(self, row: list[Cell]) -> bool:
        named = {fold(name) for name in self._spec.ignore or ()} - {""}
        return any(isinstance(cell, str) and fold(cell) in named for cell in row)

    def is_dated_total(self, row: list[Cell]) -> bool:
        """A bank's name may begin with Total, and a share may be called so."""
        if "date" not in self._columns:
            return False
        if "bank" in self._columns and is_total_word(self._cell(row, "bank")):
            return True
        for column in self._groups:
            if is_total_label(cell_at(row, column)):
                return True
        if "type" not in self._columns:
            return False
        kind = vocabulary.meaning("type", as_text(self._cell(row, "type")))
        return kind != "equity" and any(map(is_total_word, row))

    def is_total(self, row: list[Cell], *, is_next: bool) -> bool:
        filled = [cell for cell in row if cell != ""]
        if not any(map(numbers.read_cell, filled)) or is_numbering(row):
            return False
        if any(is_total_label(cell) or _speaks_of(cell, "total") for cell in filled):
            return not any(_speaks_of(cell, "capital", *concepts.ASIDE) for cell in filled)
        # A bare sum under the last row, as Excel's AutoSum leaves it.
        bare = all(
            column in self._sizes or numbers.read_cell(row[column])
            for column in filled_columns(row)
        )
        return is_next and bare and self._has_size(row) and not self._layout.series

    def is_remark(self, row: list[Cell], *, at_foot: bool) -> bool:
        texts = list(map(as_text, row))
        if texts in self._headings or is_numbering(row) or texts[0].startswith("# "):
            return True
        if not at_foot or any(
            is_error(cell_at(row, column)) for column in self._sizes + self._keys
        ):
            return False
        if re.fullmatch(r"[\d\s./-]+", as_text(self._cell(row, "date"))):
            return False
        if self._is_summary(row):
            return True
        if any(map(numbers.read_cell, row)) if self._layout.series else self._has_size(row):
            return False
        return not any(fold(text) in vocabulary.TYPES for text in texts)

    def _is_summary(self, row: list[Cell]) -> bool:
        """A line about the rows above, such as their mean, the capital or a limit."""
        labels = [cell for cell in row if isinstance(cell, str) and re.search(r"[^\W\d]{3}", cell)]
        about = ("total", "position", "capital", "average", "ratio", "gap", "non_interest")
        return any(is_total_label(cell) or _speaks_of(cell, *about) for cell in labels[:1])

    def _has_terms(self, row: list[Cell]) -> bool:
        """A security may have any name: "Total SA", or "Capital Bank"."""
        code = as_text(self._cell(row, "instrument"))
        kind = vocabulary.meaning("type", as_text(self._cell(row, "type")))
        priced = any(self._cell(row, role) != "" for role in ("maturity", "price"))
        return bool(kind or priced or re.fullmatch(r"[A-Z]{2}[A-Z\d]{9}\d", code)) or (
            bool(code)
            and not self._lists_currencies
            and not _speaks_of(code, "total", "position", "average", "ratio")
        )

    def _has_size(self, row: list[Cell]) -> bool:
        return any(numbers.read_cell(cell_at(row, column)) for column in self._sizes)

    def _cell(self, row: list[Cell], role: str) -> Cell:
        return cell_at(row, self._columns[role]) if role in self._columns else ""


def _speaks_of(cell: Cell, *wanted: str) -> bool:
    return isinstance(cell, str) and not numbers.read_cell(cell) and concepts.has(cell, *wanted)
