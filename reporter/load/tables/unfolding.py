"""Unfolds a table with keys across into one of plain rows.

Its rows are either more keys, such as dates, or the lines of a statement, which become columns.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reporter.base.arrays import Floats
from reporter.base.names import fold
from reporter.config.inputs import InputFile
from reporter.errors import Fault, InputError, quoted
from reporter.load import concepts, size_limits, vocabulary
from reporter.load.currencies import labelled_currency
from reporter.load.grids.grid import Cell, Grid, Origin, as_text, cell_at
from reporter.load.log import Log
from reporter.load.tables import dates, numbers
from reporter.load.tables.across import Across, is_words, key_in
from reporter.load.tables.body import is_numbering, lone_label
from reporter.load.tables.header import (
    Header,
    Layout,
    is_ignored,
    matched,
)
from reporter.load.tables.statement import Line, with_items_summed
from reporter.load.tables.table import Place, Table
from reporter.load.tables.titles import dates_in, unit_of
from reporter.load.tables.totals import slack

_MEASURE = {"positions": "position", "pnl": "actual"}  # of a cell that nothing else names
_DOWN = ("date", "bank", "desk", "type", "instrument", "currency", "bucket")
_Record = tuple[int, dict[tuple[Cell, ...], tuple[Cell, Origin]]]  # a row's number, and its cells
_ABOUT_KEYS = ("total", "serial", "capital", "equivalent", "rate", *concepts.ASIDE)


def unfolded(
    grid: Grid, across: Across, layout: Layout, spec: InputFile, log: Log
) -> tuple[Grid, Header]:
    """The grid's titles, then a plain table, then its notes at the foot."""
    sheet = _Sheet(grid, across, layout, spec, log)
    records = sheet.from_statement() if sheet.labels is not None else sheet.from_rows()
    headings = list(dict.fromkeys(heading for _, cells in records for heading in cells))
    top = across.header.top
    titles = grid.rows[:top] + [[text] for text in sheet.units]
    rows = [[cells.get(heading, ("",))[0] for heading in headings] for _, cells in records]
    start = len(titles) + 1
    header = Header(start - 1, start - 1, [list(heading) for heading in headings])
    named = grid.numbers[max(across.header.index, 0)]
    plain = replace(
        grid,
        rows=[*titles, list(header.names), *rows, *(grid.rows[index] for index in sheet.foot)],
        numbers=[
            *grid.numbers[:top],
            *[named] * (len(sheet.units) + 1),
            *(number for number, _ in records),
            *(grid.numbers[index] for index in sheet.foot),
        ],
        spans={},
        origins={
            start + index: {n: cells[name][1] for n, name in enumerate(headings) if name in cells}
            for index, (_, cells) in enumerate(records)
        },
    )
    return plain, matched(header, layout, spec)


class _Sheet:
    """The rows under a header with keys across. `labels` is the column of a statement's lines."""

    def __init__(
        self, grid: Grid, across: Across, layout: Layout, spec: InputFile, log: Log
    ) -> None:
        self._grid, self._across, self._layout = grid, across, layout
        self._spec, self._log = spec, log
        header = across.header
        width = max(map(len, grid.rows))
        self._names = header.names + [""] * (width - len(header.parts))
        headings = [list(map(as_text, row)) for row in grid.rows[header.top : header.index + 1]]
        below = [
            index
            for index in range(header.index + 1, len(grid.rows))
            if not is_numbering(row := grid.rows[index])
            and list(map(as_text, row))[1:] not in (h[1:] for h in headings)
        ]
        self._sized = [index for index in below if self._has_amounts(grid.rows[index])]
        self._refuse_words(below)
        self._body = [index for index in below if index <= self._sized[-1]]
        self.foot = below[len(self._body) :]
        self.units = [
            name for name in self._names[: min(across.keys)] if unit_of(name).scale is not None
        ]
        self._down, self.labels = self._left_columns()
        rows = [[cell_at(grid.rows[index], n) for n in range(width)] for index in self._sized]
        places = [Place(grid.file, grid.sheet, grid.numbers[index]) for index in self._sized]
        columns = {f"#{column}": column for column in across.keys}
        self._table = Table(
            grid,
            header,
            replace(layout, numbers=tuple(columns)),
            spec,
            Log(),
            self._names,
            rows,
            places,
            columns,
        )
        self._values = np.column_stack(
            [self._table.numbers(column, percent=True) for column in across.keys]
        )
        self._check_other_columns()

    def from_rows(self) -> list[_Record]:
        """Each row gives one record for each key. Rows of means and totals are left out."""
        records: list[_Record] = []
        skipped = []
        for index in self._body:
            row, number = self._grid.rows[index], self._grid.numbers[index]
            if any(
                is_words(cell_at(row, n))
                and concepts.has(as_text(row[n]), "total", "position", "capital", *concepts.ASIDE)
                for n in range(min(self._across.keys))
            ):
                skipped.append(number)
                continue
            if index not in self._sized:
                label = lone_label(row)
                if label and not dates.read_cell(label) and not labelled_currency(label):
                    records.append((number, {("label",): (label, (number, "1"))}))
                continue
            by_key: dict[object, dict[tuple[Cell, ...], tuple[Cell, Origin]]] = {}
            for column, (key, rest) in self._across.keys.items():
                cell, origin = cell_at(row, column), (number, self._names[column])
                more, rest = self._further_keys(rest, number)
                cells = by_key.setdefault(
                    (key, *more.values()), self._keyed(row, number, key) | more
                )
                heading = self._measure(rest)
                if heading in cells:
                    self._refuse(column, "two columns have this heading.", "Remove one.")
                cells[heading] = 0.0 if cell in numbers.DASHES else cell, origin
            records += [(number, cells) for cells in by_key.values()]
        if skipped:
            self._log.note("remark_rows", self._grid.file, rows=skipped)
        return records

    def from_statement(self) -> list[_Record]:
        """Each key gives one record, whose columns are the lines."""
        self._log.faults += [fault for fault in self._table.log.faults if self._matters(fault)]
        records: list[_Record] = []
        for (block, *_), (row, lines) in self._lines().items():
            size_limits.check(
                len(lines), size_limits.LINES, "lines of a statement", self._grid.file
            )
            if "assets" in self._layout.numbers:
                lines, agreed = with_items_summed(lines, self._grid)
                if agreed:
                    self._log.note("total_rows", self._grid.file, rows=agreed)
            for place, (column, (key, rest)) in enumerate(self._across.keys.items()):
                more, rest = self._further_keys(rest, lines[0].row)
                cells = self._keyed(row, lines[0].row, key) | more
                if block:
                    cells["currency",] = block, (lines[0].row, "1")
                for line in lines:
                    heading = (*line.heading, *(label for label in rest if self._says_more(label)))
                    while heading in cells:
                        heading += ("",)
                    cell = line.cells[place]
                    cells[heading] = (
                        0.0 if cell in numbers.DASHES else cell,
                        (line.row, self._names[column] or str(column + 1)),
                    )
                records.append((lines[0].row, cells))
        return records

    def _lines(self) -> dict[tuple[Cell, ...], tuple[list[Cell], list[Line]]]:
        """By block: that of a currency's heading, or of the keys down the left."""
        assert self.labels is not None
        blocks: dict[tuple[Cell, ...], tuple[list[Cell], list[Line]]] = {}
        block = section = ""
        for index in self._body:
            row = self._grid.rows[index]
            labels = [as_text(cell) for cell in row[: self.labels + 1] if is_words(cell)]
            labels = [
                text
                for text in dict.fromkeys(labels)
                if text not in map(as_text, (cell_at(row, n) for n in self._down.values()))
            ]
            label = labels[-1] if labels else ""
            if is_ignored([label], self._spec):
                continue
            if index not in self._sized:
                if self._across.role != "currency" and (code := labelled_currency(label)):
                    block, section = code, ""
                # An item with no amounts is no heading.
                elif (
                    concepts.has(
                        label,
                        "assets",
                        "liabilities",
                        "off_balance",
                        "rwa",
                        "capital",
                        "ratio",
                        "requirement",
                    )
                    or not section
                ):
                    section = label
                continue
            line = Line(
                label,
                ", ".join(labels[:-1]) or section,
                self._grid.numbers[index],
                [cell_at(row, column) for column in self._across.keys],
                self._values[self._sized.index(index)],
            )
            key = (block, *(cell_at(row, column) for column in self._down.values()))
            blocks.setdefault(key, (row, []))[1].append(line)
            if concepts.has(label, "total") and not concepts.has(section, "off_balance"):
                section = ""
        return blocks

    def _left_columns(self) -> tuple[dict[str, int], int | None]:
        """The keys that stand down the left, by role; and the column of labels, if there is one."""
        down: dict[str, int] = {}
        labels = None
        roles = [role for role in _DOWN if role in self._layout.roles and role != self._across.role]
        for column in range(min(self._across.keys)):
            cells = [
                cell
                for index in self._sized
                if (cell := cell_at(self._grid.rows[index], column)) != ""
            ]
            name = self._names[column]
            named = (
                role
                for role in roles
                if vocabulary.rank(role, name) is not None
                or fold(self._spec.columns.get(role, "\0x")) == fold(name)
            )
            held: Iterator[str] = (
                role
                for role in ("date", "currency", "bucket")
                if role in roles
                and 2 * sum(bool(key_in(cell, role, self._spec)) for cell in cells) > len(cells)
            )
            if role := next(held, None) or next(named, None):
                down.setdefault(role, column)
            elif 2 * sum(map(is_words, cells)) > len(cells) and not is_ignored([name], self._spec):
                is_about_keys = concepts.has(name, "currency") or (
                    down
                    and len(set(cells)) == len(cells)
                    and not any(
                        concepts.has(as_text(c), *concepts.SIZES, "position", "capital")
                        for c in cells
                    )
                )
                labels = labels if is_about_keys and down else column
        return down, labels

    def _keyed(
        self, row: list[Cell], number: int, key: Cell
    ) -> dict[tuple[Cell, ...], tuple[Cell, Origin]]:
        cells: dict[tuple[Cell, ...], tuple[Cell, Origin]] = {
            (role,): (cell_at(row, column), (number, self._names[column] or str(column + 1)))
            for role, column in self._down.items()
        }
        corner = dates_in(" ".join(self._names[: min(self._across.keys)]), self._spec.date_format)
        if len(corner) == 1 and len(corner[0][1]) == 1:
            cells.setdefault(("date",), (min(corner[0][1]), (number, "1")))
        if self._across.role:
            named = self._grid.numbers[self._across.header.index]
            cells[self._across.role,] = key, (named, as_text(key))
        return cells

    def _further_keys(
        self, labels: list[Cell], number: int
    ) -> tuple[dict[tuple[Cell, ...], tuple[Cell, Origin]], list[Cell]]:
        """Those of a header's other rows, such as dates over currencies; and the labels left."""
        cells: dict[tuple[Cell, ...], tuple[Cell, Origin]] = {}
        rest = []
        for label in labels:
            roles = [role for role in ("date", "currency") if role != self._across.role]
            keys = ((role, key_in(label, role, self._spec)) for role in roles)
            role, key = next(((role, key) for role, key in keys if key and not key[1]), ("", None))
            if key:
                cells[role,] = key[0], (number, as_text(label))
            else:
                rest.append(label)
        return cells, rest

    def _says_more(self, label: Cell) -> bool:
        """Of a label by a key: a unit does, and so does a label that only some keys have."""
        unit = unit_of(as_text(label))
        is_common = all(label in rest for _, rest in self._across.keys.values())
        # Over a date, "earlier periods" says only what the date does.
        aside = concepts.ASIDE - {"earlier"} if self._across.role == "date" else concepts.ASIDE
        is_telling = concepts.has(as_text(label), *concepts.SIZES, *aside)
        return unit.scale is not None or bool(unit.basis) or (is_telling and not is_common)

    def _measure(self, rest: list[Cell]) -> tuple[Cell, ...]:
        name = ", ".join(map(as_text, rest))
        is_named = concepts.role_of(name, self._layout.kind) in self._layout.sums or any(
            vocabulary.rank(role, as_text(label)) is not None
            for role in self._layout.sums
            for label in rest
        )
        if is_named and concepts.role_of(name, self._layout.kind) != "equivalent":
            return tuple(rest)
        return (_MEASURE.get(self._layout.kind, "amount"), *filter(self._says_more, rest))

    def _check_other_columns(self) -> None:
        """Beside the keys, a column of numbers must be their total, or be about them."""
        unread: list[str] = []
        for column, name in enumerate(self._names):
            if (
                column in self._across.keys
                or column in self._down.values()
                or column == self.labels
            ):
                continue
            values = replace(self._table, log=Log()).numbers(column, percent=True)
            is_total = concepts.has(name, "total") and not concepts.has(name, *concepts.ASIDE)
            if is_total and self._is_sum(column, values):
                continue
            unread += filter(None, [name])
            is_harmless = (
                concepts.has(name, *_ABOUT_KEYS)
                or is_ignored([name], self._spec)
                or vocabulary.rank("var", name) is not None
            )
            role = self._across.role
            has_amounts = column > min(self._across.keys) and np.nan_to_num(values).any()
            if role and has_amounts and not is_harmless:
                words = f'words = {{ {role} = {{ {quoted(name)} = "…" }} }}'
                remedy = (
                    f"Say in the settings what it is, {words},"
                    f" or that it may be left out: ignore = [{quoted(name)}]."
                )
                self._refuse(column, f"this column has amounts, but is no {role}.", remedy)
        if unread:
            self._log.note("unused_columns", self._grid.file, columns=unread)

    def _is_sum(self, column: int, total: Floats) -> bool:
        """Currencies add up only in one currency, so their total may say which they are in."""
        labels = (as_text(cell_at(row, self.labels or 0)) for row in self._table.rows)
        adds = ~np.isnan(total) & [
            not concepts.has(label, *concepts.ASIDE - {"of_which"}) for label in labels
        ]
        measures = {tuple(rest) for _, rest in self._across.keys.values()}
        if not adds.any() or len(measures) > 1 or self._across.role in ("date", ""):
            return False
        interest = [
            not concepts.has(as_text(key), "non_interest") for key, _ in self._across.keys.values()
        ]
        parts = np.nan_to_num(self._values)
        off = np.minimum(
            np.abs(parts.sum(axis=1) - total), np.abs(parts[:, interest].sum(axis=1) - total)
        )
        wrong = np.flatnonzero(adds & (off > [slack(row) for row in parts]))
        if self._across.role == "currency":
            agrees = 2 * len(wrong) < adds.sum() and self._across.count > 1
            self.units += ["the total adds the currencies up, as equivalents"] * bool(agrees)
            return bool(agrees and not len(wrong))
        for row in wrong.tolist():
            cause = f"this total differs from the sum of its row, {parts[row].sum():,.2f}."
            self._table.log = self._log
            self._table.fault(
                row, column, "wrong_total", cause, "Look for a lost column, or correct it."
            )
        return True

    def _refuse_words(self, below: list[int]) -> None:
        """A row of words among the amounts says something of them, and must not be dropped."""
        for index in below:
            row, number = self._grid.rows[index], self._grid.numbers[index]
            is_near = number <= self._grid.numbers[self._sized[-1]] + 1
            cells = [cell_at(row, column) for column in self._across.keys]
            if is_near and all(map(is_words, cells)) and not is_ignored(row[:1], self._spec):
                cause = "this row has words where the others have amounts."
                remedy = f"If it changes nothing, set ignore = [{quoted(as_text(row[0]))}]."
                raise InputError(
                    Fault("unknown_label", cause, remedy, self._grid.file, self._grid.sheet, number)
                )

    def _has_amounts(self, row: list[Cell]) -> bool:
        cells = [cell_at(row, column) for column in self._across.keys]
        return any(
            numbers.read_cell(cell)
            or cell in numbers.DASHES
            or as_text(cell).startswith(("#", "="))
            for cell in cells
        )

    def _matters(self, fault: Fault) -> bool:
        """A line that is only about the others may hold anything, such as "n/a"."""
        row = self._table.rows[self._table.row_numbers.index(fault.row or 0)]
        return "assets" in self._layout.numbers and not concepts.has(
            as_text(row[self.labels or 0]), *concepts.ASIDE
        )

    def _refuse(self, column: int, cause: str, remedy: str) -> None:
        row = self._grid.numbers[self._across.header.index]
        name = self._names[column] or str(column + 1)
        raise InputError(
            Fault("unread_column", cause, remedy, self._grid.file, self._grid.sheet, row, name)
        )
