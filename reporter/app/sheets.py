"""A file as the user knows it, beside what was read from it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from reporter.app.recognition import first_table, layout_of
from reporter.config.inputs import InputFile
from reporter.errors import Fault, InputError
from reporter.load.files import File, Files
from reporter.load.grids.any_file import read_grids
from reporter.load.grids.grid import Grid, as_text, cell_at
from reporter.load.project.one_input import read_source
from reporter.load.tables import numbers
from reporter.load.tables.header import Header, find_header, header_blocks, is_ignored, matched
from reporter.results.record import Note

_ROWS, _COLUMNS = 25, 60
IGNORED = "ignore"


@dataclass(frozen=True)
class Column:
    heading: str
    role: str = ""


@dataclass(frozen=True)
class Row:
    """`faults` are numbered from 1, by the column that they stand on; -1 is the whole row."""

    number: int
    cells: list[str]
    faults: dict[int, int]
    is_header: bool


@dataclass(frozen=True)
class Sheet:
    """Its first rows, and any with a fault. One that is read on its side has no `columns`."""

    name: str | None
    names: list[str]
    columns: list[Column]
    rows: list[Row]
    total: int


@dataclass(frozen=True)
class Reading:
    headings: list[str] = field(default_factory=list)
    rows: list[list[object]] = field(default_factory=list)
    total: int = 0
    notes: list[Note] = field(default_factory=list)
    faults: tuple[Fault, ...] = ()


def read(files: Files, kind: str, spec: InputFile, currency: str | None) -> Reading:
    try:
        frame, notes = read_source(files, kind, spec, currency)
    except InputError as error:
        return Reading(faults=error.faults)
    latest = frame[frame["date"] == frame["date"].max()].head(_ROWS).dropna(axis=1, how="all")
    rows = [[None if pd.isna(cell) else cell for cell in row] for row in latest.to_numpy(object)]
    return Reading(list(latest.columns), rows, len(frame), notes)


def show(
    file: File,
    kind: str | None,
    spec: InputFile,
    faults: Sequence[Fault],
    wanted: str | None = None,
) -> Sheet:
    """The sheet that is `wanted`, or else the first with a fault, or else the one that is read."""
    whole = spec.model_copy(update={"sheet": None})
    grids = [grid for sheets in read_grids(file, whole) for grid in sheets] or [
        Grid(file.name, [], [])
    ]
    choices = [wanted, *(fault.sheet for fault in faults), spec.sheet]
    grid = next((one for name in choices for one in grids if name and one.sheet == name), grids[0])
    header, columns = _columns(grid, kind, spec) if kind and grid.rows else (None, [])
    marks: dict[int, dict[int, int]] = {}
    for number, fault in enumerate(faults, 1):
        if fault.row and (fault.file, fault.sheet) == (grid.file, grid.sheet):
            marks.setdefault(fault.row, {}).setdefault(_column_of(fault, grid, header), number)
    width = min(max(map(len, grid.rows), default=0), _COLUMNS)
    rows = [
        Row(
            number,
            [as_text(cell_at(row, column))[:80] for column in range(width)],
            marks.get(number, {}),
            bool(header and header.top <= at <= header.index),
        )
        for at, (number, row) in enumerate(zip(grid.numbers, grid.rows, strict=True))
        if at < _ROWS + (header.index if header else 0) or number in marks
    ]
    columns = [*columns, *[Column("")] * width][:width] if columns else []
    names = [one.sheet for one in grids if one.sheet]
    return Sheet(grid.sheet, names, columns, rows[: 4 * _ROWS], len(grid.rows))


def _columns(grid: Grid, kind: str, spec: InputFile) -> tuple[Header, list[Column]]:
    layout = layout_of(kind)
    header, table = find_header(grid, layout, spec), first_table([grid], kind, spec)
    if table and table.grid.origins:
        return header, []
    if header.lacks(layout, spec) and not layout.series:
        header = matched(max(header_blocks(grid), key=_wordiness, default=header), layout, spec)
    roles = {ranks[0][0]: role for role, ranks in header.matches.items()}
    return header, [
        Column(name, IGNORED if labels and is_ignored(labels, spec) else roles.get(at, ""))
        for at, (name, labels) in enumerate(zip(header.names, header.parts, strict=True))
    ]


def _wordiness(header: Header) -> int:
    """Of headings that no reader knows, the fullest row of words is the likeliest."""
    return sum(bool(name) and not numbers.read_cell(name) for name in header.names)


def _column_of(fault: Fault, grid: Grid, header: Header | None) -> int:
    names = header.names if header else []
    if fault.column and fault.column in names:
        return names.index(fault.column)
    if header and fault.column in header.matches:
        return header.matches[str(fault.column)][0][0]
    row = grid.rows[grid.numbers.index(fault.row)] if fault.row in grid.numbers else []
    return next((at for at, cell in enumerate(row) if as_text(cell) == fault.value), -1)
