"""A file's rows under known column names, read a whole column at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from reporter.base.arrays import Dates, Floats
from reporter.base.names import fold
from reporter.config.inputs import InputFile, RateFile
from reporter.errors import Fault, quoted, suggest
from reporter.load import vocabulary
from reporter.load.grids.grid import Cell, Grid, Origin, Percent, as_text
from reporter.load.grids.text import DOUBTFUL, SAVE_AS_UTF8
from reporter.load.log import Log
from reporter.load.tables import numbers
from reporter.load.tables.date_column import read_dates
from reporter.load.tables.header import Header, Layout, is_error
from reporter.load.tables.numbers import Number
from reporter.load.tables.titles import Unit
from reporter.results.record import Detail

_EPOCH = 719_163  # the ordinal of 1970-01-01
_NO_DATE = np.iinfo(np.int64).min


class Place(NamedTuple):
    """Where the user finds a row. `origins` are those of its cells, if the table was turned."""

    file: str
    sheet: str | None
    row: int
    origins: dict[int, Origin] | None = None
    block: str = ""


@dataclass
class Table:
    """Readers log each faulty cell and go on: a bad date is NaT, a bad number NaN.

    `names` are the header's, and then those of the columns that titles and settings supply.
    """

    grid: Grid
    header: Header
    layout: Layout
    spec: InputFile
    log: Log
    names: list[str]
    rows: list[list[Cell]]
    places: list[Place]
    columns: dict[str, int]
    unit: Unit = field(default_factory=Unit)  # as the titles and the notes state it
    titles: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # the texts of its notes
    faulty: set[int] = field(default_factory=set)
    also_read: set[int] = field(default_factory=set)  # columns that share a role
    parts: dict[str, list[int]] = field(default_factory=dict)  # the columns that add up to a role
    _signs: dict[str | int, dict[Cell, str]] = field(default_factory=dict)
    _whole: "Table | None" = None  # of some rows: the others still show the form of its cells

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, role: str) -> bool:
        return role in self.columns

    @property
    def row_numbers(self) -> list[int]:
        return [place.row for place in self.places]

    def cells(self, column: str | int) -> list[Cell]:
        index = self.columns.get(column) if isinstance(column, str) else column
        return [""] * len(self) if index is None else list(map(itemgetter(index), self.rows))

    def heading(self, column: str | int) -> str:
        return self.names[self.columns[column] if isinstance(column, str) else column]

    def supply(self, role: str, cells: list[Cell]) -> None:
        """Adds a column that the file lacks."""
        self.columns[role] = len(self.names)
        self.names = [*self.names, role]
        self.rows = [[*row, cell] for row, cell in zip(self.rows, cells, strict=True)]

    def is_supplied(self, role: str) -> bool:
        return self.columns.get(role, -1) >= len(self.header.parts)

    def unread_columns(self) -> list[int]:
        read = {*self.columns.values(), *self.also_read}
        return [column for column in range(len(self.header.parts)) if column not in read]

    def signs(self, column: str | int) -> list[str | None]:
        """The currency that each cell is marked with, once `numbers` has read the column."""
        signs = self._signs.get(column)
        return list(map(signs.get, self.cells(column))) if signs else [None] * len(self)

    def fault(self, at: int | None, column: str | int, code: str, cause: str, remedy: str) -> None:
        """Log a fault of the cell in row `at` of the data, or of the column as a whole."""
        index = self.columns.get(column) if isinstance(column, str) else column
        name = str(column) if index is None else self.names[index] or str(index + 1)
        if at is None:
            row = self.grid.numbers[self.header.index]
            fault = Fault(code, cause, remedy, self.grid.file, self.grid.sheet, row, name)
            self.log.faults.append(fault)
            return
        file, sheet, row, origins, _ = self.places[at]
        value = None if index is None else as_text(self.rows[at][index]) or None
        if origins and index is not None:
            row, name = origins.get(index, (row, name))
        if value and DOUBTFUL in value:
            remedy = SAVE_AS_UTF8
        elif value and is_error(value):
            cause = "this cell holds an error, or a formula that was never worked out."
            remedy = "Open the workbook in Excel, mend the cell, and save it."
        self.faulty.add(at)
        fault = Fault(code, cause, remedy, file, sheet, row, name, value)
        self.log.faults.append(self.with_bank(fault, self.rows[at]))

    def with_bank(self, fault: Fault, row: list[Cell]) -> Fault:
        bank = as_text(row[self.columns["bank"]]) if "bank" in self else ""
        return fault.of_banks([bank]) if bank else fault

    def note(self, code: str, subject: str = "", **details: Detail) -> None:
        is_of_one = not self.places or self.places[0].file == self.places[-1].file
        self.log.note(code, self.grid.file if is_of_one else self.spec.path, subject, **details)

    def texts(self, role: str) -> list[str]:
        """With the file's words replaced by ours, as far as `words` in the settings gives them."""
        if role not in self and not (self.spec.words or {}).get(role):
            return [""] * len(self)
        cells = self.cells(role)
        own = {
            fold(word) or word: ours for word, ours in (self.spec.words or {}).get(role, {}).items()
        }
        known = {cell: _unguarded(as_text(cell)) for cell in set(cells)}
        if own:
            known = {cell: own.get(fold(text) or text, text) for cell, text in known.items()}
        texts = list(map(known.__getitem__, cells))
        if DOUBTFUL in "".join(known.values()):
            at = next(at for at, text in enumerate(texts) if DOUBTFUL in text)
            self.fault(at, role, "encoding", "the file's code page cannot be told.", SAVE_AS_UTF8)
        errors = {
            cell for cell in known if is_error(cell) and as_text(cell).endswith(("!", "?", "N/A"))
        }
        for at, _ in _where(cells, errors):
            self.fault(at, role, "bad_text", "this is an error.", "Mend it.")
        return texts

    def only(self, rows: list[int]) -> "Table":
        """Some rows, as a table that logs to the same log."""
        return replace(
            self,
            rows=[self.rows[at] for at in rows],
            places=[self.places[at] for at in rows],
            faulty=set(),
            _signs={},
            _whole=self._whole or self,
        )

    def choices(self, role: str, default: str = "") -> list[str]:
        """What each cell means, by the vocabulary; "" where it is at fault."""
        texts = self.texts(role)
        known = {
            text: (vocabulary.meaning(role, text) or "") if text else default
            for text in dict.fromkeys(texts)
        }
        unknown = [text for text in known if not known[text]]
        ours = list(dict.fromkeys(vocabulary.CHOICES[role].values()))
        if "" in unknown:
            remedy = f"Fill it in, with one of: {', '.join(ours)}."
            for at, _ in _where(list(texts), {""}):
                self.fault(at, role, f"unknown_{role}", f"the {role} is missing.", remedy)
        for text in filter(None, unknown):
            # One fault for each word, however many rows have it.
            remedy = (
                f"{suggest(text, ours)} Say what it means, once, in the settings:"
                f' words = {{ {role} = {{ {quoted(text)} = "…" }} }}.'
            )
            self.fault(
                texts.index(text), role, f"unknown_{role}", f"this {role} is not known.", remedy
            )
        self.faulty.update(at for at, _ in _where(list(texts), set(unknown)))
        return [known[text] for text in texts]

    def unread(self) -> list[str]:
        """Each row's cells in the columns that have no role, as one text."""
        if not (others := self.unread_columns()):
            return [""] * len(self)
        texts = (" ".join(as_text(row[at]) for at in others).strip() for row in self.rows)
        return [text.replace(DOUBTFUL, "?") for text in texts]

    def dates(self, role: str = "date", *, optional: bool = False) -> Dates:
        cells = self.cells(role)
        if optional and not all(is_given := [not self.is_blank(cell) for cell in cells]):
            found, rows = (
                np.full(len(cells), "NaT", "datetime64[D]"),
                np.flatnonzero(is_given).tolist(),
            )
            if rows:
                found[rows] = (given := self.only(rows)).dates(role)
                self.faulty.update(rows[row] for row in given.faulty)
            return found
        column = read_dates(cells, self.spec, from_1904=self.grid.from_1904)
        if column.doubt and column.doubt[1] == "ambiguous_date":
            whole = self._whole or self
            others = [*whole.cells(role), *whole.cells("date")]
            wider = read_dates(cells + others, self.spec, from_1904=self.grid.from_1904)
            column = column if wider.doubt else wider
        for code in column.notes:
            self.note(code)
        if column.doubt:
            self.fault(cells.index(column.doubt[0]), role, *column.doubt[1:])
        for at, cell in _where(cells, set(cells) - column.days.keys()):
            cause = "this is not a date." if cell != "" else "the date is missing."
            form = self.spec.date_format
            remedy = (
                f"Write it as {form}." if form else "Write it as 2026-09-30, or set date_format."
            )
            self.fault(at, role, "bad_date", cause, remedy)
        days = {cell: day.toordinal() - _EPOCH for cell, day in column.days.items()}
        return np.array([days.get(cell, _NO_DATE) for cell in cells], np.int64).view(
            "datetime64[D]"
        )

    def numbers(
        self, column: str | int, currency: str | None = None, *, percent: bool = False
    ) -> Floats:
        """NaN where a cell is empty or a dash. A currency sign must be `currency`'s, if given."""
        if isinstance(column, str) and column not in self:
            return np.full(len(self), np.nan)
        cells = self.cells(column)
        if (plain := numbers.read_plain(cells, self.spec.decimal)) is not None:
            return np.array(plain, dtype=float)
        if any(isinstance(cell, Percent) for cell in cells):
            in_percent = isinstance(self.spec, RateFile) and self.spec.unit != "fraction"
            if self.layout.series and not in_percent:
                cells = [cell.fraction if isinstance(cell, Percent) else cell for cell in cells]
            elif percent or in_percent:
                self.note("percent_cells", self.heading(column))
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

    def numbers_or_names(self, role: str) -> tuple[Floats, list[str]]:
        """Of a column in percent whose cells may name a series instead: NaN there, else ""."""
        cells, values = self.cells(role), np.full(len(self), np.nan)
        named = {c for c in set(cells) if not self.is_blank(c) and not numbers.read_cell(c)}
        rows = [row for row, cell in enumerate(cells) if cell not in named]
        values[rows] = (given := self.only(rows)).numbers(role, percent=True)
        self.faulty.update(rows[row] for row in given.faulty)
        texts = zip(self.texts(role), cells, strict=True)
        return values, [text if cell in named else "" for text, cell in texts]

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
            whole = self._whole or self
            shown = numbers.marks_shown(map(numbers.read_cell, set(whole.cells(column))))
            shown = shown or whole._marks_of_file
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

    @cached_property
    def _marks_of_file(self) -> set[str]:
        columns = {self.columns[role] for role in self.layout.numbers if role in self}
        if self.layout.series:
            columns |= set(self.unread_columns())
        cells = {row[column] for row in self.rows for column in columns}
        return numbers.marks_shown(map(numbers.read_cell, cells))


def _unguarded(text: str) -> str:
    """An apostrophe before "=" only says that the cell is text."""
    return text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text


def _where(cells: list[Cell], wanted: set[Cell]) -> Iterator[tuple[int, Cell]]:
    return ((at, cell) for at, cell in enumerate(cells if wanted else []) if cell in wanted)
