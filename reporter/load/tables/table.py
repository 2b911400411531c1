"""A file's rows under known column names, read a whole column at a time."""

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from reporter.base.arrays import Dates, Floats
from reporter.base.names import fold
from reporter.config.inputs import InputFile
from reporter.errors import Fault, suggest
from reporter.load import vocabulary
from reporter.load.grids.grid import Cell, Grid, as_text
from reporter.load.grids.text import DOUBTFUL, SAVE_AS_UTF8
from reporter.load.log import Log
from reporter.load.tables import dates, numbers
from reporter.load.tables.header import Header, Layout
from reporter.load.tables.numbers import Number
from reporter.results.record import Detail

_EPOCH = 719_163  # the ordinal of 1970-01-01
_NO_DATE = np.iinfo(np.int64).min


@dataclass
class Table:
    """Readers log each faulty cell and go on: a bad date is NaT, a bad number NaN."""

    grid: Grid
    header: Header
    layout: Layout
    spec: InputFile
    log: Log
    rows: list[list[Cell]]
    row_numbers: list[int]
    columns: dict[str, int]
    around: list[str] = field(default_factory=list)  # titles, and notes at the foot
    faulty: set[int] = field(default_factory=set)
    _file_marks: set[str] | None = None
    _signs: dict[str | int, dict[Cell, str]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    def cells(self, column: str | int) -> list[Cell]:
        index = self.columns.get(column) if isinstance(column, str) else column
        return [""] * len(self) if index is None else [row[index] for row in self.rows]

    def heading(self, column: str | int) -> str:
        return self.header.names[self.columns[column] if isinstance(column, str) else column]

    def unread_columns(self) -> list[int]:
        return [at for at in range(len(self.header.names)) if at not in self.columns.values()]

    def signs(self, column: str | int) -> list[str | None]:
        """The currency that each cell is marked with, once `numbers` has read the column."""
        signs = self._signs.get(column)
        return list(map(signs.get, self.cells(column))) if signs else [None] * len(self)

    def fault(self, at: int | None, column: str | int, code: str, cause: str, remedy: str) -> None:
        """Log a fault of the cell in row `at` of the data, or of the column as a whole."""
        index = self.columns.get(column) if isinstance(column, str) else column
        name = str(column) if index is None else self.header.names[index] or str(index + 1)
        row = self.grid.numbers[self.header.index] if at is None else self.row_numbers[at]
        value = None if at is None or index is None else as_text(self.rows[at][index]) or None
        if value and DOUBTFUL in value:
            remedy = SAVE_AS_UTF8
        fault = Fault(code, cause, remedy, self.grid.file, self.grid.sheet, row, name, value)
        if at is not None:
            self.faulty.add(at)
        self.log.faults.append(fault if at is None else self.with_bank(fault, self.rows[at]))

    def with_bank(self, fault: Fault, row: list[Cell]) -> Fault:
        bank = as_text(row[self.columns["bank"]]) if "bank" in self else ""
        return fault.of_banks([bank]) if bank else fault

    def note(self, code: str, subject: str = "", **details: Detail) -> None:
        self.log.note(code, self.grid.file, subject, **details)

    def texts(self, role: str) -> list[str]:
        cells = self.cells(role)
        known = {cell: _unguarded(as_text(cell)) for cell in set(cells)}
        texts = [known[cell] for cell in cells]
        if DOUBTFUL in "".join(known.values()):
            at = next(at for at, text in enumerate(texts) if DOUBTFUL in text)
            self.fault(at, role, "encoding", "the file's code page cannot be told.", SAVE_AS_UTF8)
        return texts

    def only(self, rows: list[int]) -> "Table":
        """Some rows, as a table that logs to the same log."""
        numbers = [self.row_numbers[at] for at in rows]
        return replace(
            self, rows=[self.rows[at] for at in rows], row_numbers=numbers, faulty=set(), _signs={}
        )

    def choices(self, role: str, default: str = "") -> list[str]:
        """What each cell means, by the vocabulary; "" where it is at fault."""
        meanings = vocabulary.CHOICES[role]
        texts = self.texts(role)
        known = {text: meanings.get(fold(text), "") if text else default for text in set(texts)}
        remedies = {
            text: suggest(text, dict.fromkeys(meanings.values()))
            for text in known
            if not known[text]
        }
        for at, text in enumerate(texts if remedies else []):
            if text in remedies:
                cause = f"this {role} is not known." if text else f"the {role} is missing."
                self.fault(at, role, f"unknown_{role}", cause, remedies[text])
        return [known[text] for text in texts]

    def unread(self) -> list[str]:
        """Each row's cells in the columns that have no role, as one text."""
        if not (others := self.unread_columns()):
            return [""] * len(self)
        texts = (" ".join(as_text(row[at]) for at in others).strip() for row in self.rows)
        return [text.replace(DOUBTFUL, "?") for text in texts]

    def dates(self, role: str = "date") -> Dates:
        cells = self.cells(role)
        readings = {cell: dates.read_cell(cell, self.spec.date_format) for cell in set(cells)}
        order = self._date_order(role, cells, readings)
        days = {
            cell: found[order].toordinal() - _EPOCH if order in found else _NO_DATE
            for cell, found in readings.items()
        }
        for at, cell in _where(cells, {cell for cell, found in readings.items() if not found}):
            cause = "this is not a date." if cell != "" else "the date is missing."
            form = self.spec.date_format
            remedy = (
                f"Write it as {form}." if form else "Write it as 2026-09-30, or set date_format."
            )
            self.fault(at, role, "bad_date", cause, remedy)
        return np.array([days[cell] for cell in cells], dtype=np.int64).view("datetime64[D]")

    def numbers(
        self, column: str | int, currency: str | None = None, *, percent: bool = False
    ) -> Floats:
        """NaN where a cell is empty or a dash. A currency sign must be `currency`'s, if given."""
        cells = self.cells(column)
        if (plain := numbers.read_plain(cells, self.spec.decimal)) is not None:
            return np.array(plain, dtype=float)
        readings = {cell: numbers.read_cell(cell) for cell in set(cells) if not self.is_blank(cell)}
        mark = self._decimal_mark(column, cells, readings)
        self._signs[column] = {
            cell: found.unit
            for cell, found in readings.items()
            if found and found.unit and found.unit != "%"
        }
        values: dict[Cell, float] = {}
        wrong: dict[Cell, tuple[str, str]] = {}
        for cell, reading in readings.items():
            if reading is None or (self.spec.decimal and mark not in reading.values):
                example = f"-1234{self.spec.decimal or '.'}56"
                wrong[cell] = ("this is not a number.", f"Write a number such as {example}.")
            elif reading.unit == "%" and not (percent or self.layout.series):
                wrong[cell] = ("this is a percentage.", "Write the amount itself.")
            elif currency and reading.unit not in (None, currency):
                wrong[cell] = (f"this is marked as {reading.unit}.", f"Give it in {currency}.")
            else:
                values[cell] = reading.values.get(mark, next(iter(reading.values.values())))
        for at, cell in _where(cells, set(wrong)):
            self.fault(at, column, "bad_number", *wrong[cell])
        return np.array([values.get(cell, np.nan) for cell in cells], dtype=float)

    def require(
        self, values: Floats, role: str, test: Callable[[Floats], object], cause: str
    ) -> None:
        """Log each row, not yet at fault, whose value fails `test`."""
        for at in np.flatnonzero(~np.asarray(test(values))).tolist():
            if at not in self.faulty:
                self.fault(at, role, "bad_value", cause, "Correct it, or remove the row.")

    def is_blank(self, cell: Cell) -> bool:
        if cell == "" or cell in numbers.DASHES:
            return True
        return (
            self.layout.series and isinstance(cell, str) and cell.casefold() in vocabulary.MISSING
        )

    def _date_order(
        self, role: str, cells: list[Cell], readings: dict[Cell, dict[str, dt.date]]
    ) -> str:
        shown = {next(iter(found)) for found in readings.values() if len(found) == 1}
        unsure = {cell for cell, found in readings.items() if len(set(found.values())) > 1}
        remedy = 'Say which in the settings: date_format = "DD/MM/YYYY", or "MM/DD/YYYY".'
        if len(shown) > 1:
            first = {cell for cell, found in readings.items() if list(found) == [dates.MONTH_FIRST]}
            cause = "the month comes first here, but the day comes first in other rows."
            remedy = "Write all dates in one form, such as 2026-09-30."
            self.fault(next(_where(cells, first))[0], role, "mixed_dates", cause, remedy)
        elif unsure and not shown:
            cause = "the day or the month may come first, and no other row settles it."
            self.fault(next(_where(cells, unsure))[0], role, "ambiguous_date", cause, remedy)
        elif unsure and shown == {dates.MONTH_FIRST}:
            self.note("month_first")
        return min(shown, default=dates.DAY_FIRST)

    def _decimal_mark(
        self, column: str | int, cells: list[Cell], readings: dict[Cell, Number | None]
    ) -> str:
        if self.spec.decimal:
            return self.spec.decimal
        shown = numbers.marks_shown(readings.values())
        unsure = {cell for cell, reading in readings.items() if reading and reading.ambiguous}
        if len(shown) > 1 and not unsure:
            self.note("mixed_decimals", self.heading(column))
        if unsure and not shown:
            shown = self._marks_of_file()
            # A program that puts commas between cells does not put points between thousands.
            if not shown and self.grid.separator == "," and "," not in "".join(map(str, unsure)):
                shown = {"."}
        if unsure and len(shown) != 1:
            cause = "the mark may be a decimal one or stand between thousands; no row settles it."
            remedy = (
                'Say which is the decimal mark in the settings: decimal = "." or decimal = ",".'
            )
            self.fault(next(_where(cells, unsure))[0], column, "ambiguous_number", cause, remedy)
        return max(shown, default=".")

    def _marks_of_file(self) -> set[str]:
        if self._file_marks is None:
            columns = {self.columns[role] for role in self.layout.numbers if role in self}
            if self.layout.series:
                columns |= set(range(len(self.header.names))) - set(self.columns.values())
            cells = {row[column] for row in self.rows for column in columns}
            self._file_marks = numbers.marks_shown(map(numbers.read_cell, cells))
        return self._file_marks


def _unguarded(text: str) -> str:
    """An apostrophe before "=" only says that the cell is text."""
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text


def _where(cells: list[Cell], wanted: set[Cell]) -> Iterator[tuple[int, Cell]]:
    return ((at, cell) for at, cell in enumerate(cells if wanted else []) if cell in wanted)
