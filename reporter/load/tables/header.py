"""Finds the row of column names, and which column plays which role."""

from dataclasses import dataclass

from reporter.base.names import name_key
from reporter.config.inputs import InputFile
from reporter.errors import Fault, InputError, quoted, suggest
from reporter.load import vocabulary
from reporter.load.grids.grid import Cell, Grid, as_text
from reporter.load.tables import dates, numbers

_TITLE_ROWS = 60


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of input. Of each group in `required`, one must be there."""

    kind: str
    required: tuple[tuple[str, ...], ...]
    texts: tuple[str, ...] = ()
    numbers: tuple[str, ...] = ()
    series: bool = False  # columns without a role are series
    optional: bool = False  # a template that was never filled in is no fault

    @property
    def roles(self) -> tuple[str, ...]:
        return ("date", *self.texts, *self.numbers)


@dataclass(frozen=True)
class Header:
    """`matches` has each role's columns by rank, the best first."""

    index: int
    names: list[str]
    matches: dict[str, list[list[int]]]

    def lacks(self, layout: Layout) -> list[tuple[str, ...]]:
        return [group for group in layout.required if not self.matches.keys() & set(group)]


def find_header(grid: Grid, layout: Layout, spec: InputFile) -> Header:
    """The last row before the data that has every required column, or else the closest one."""
    if unknown := [role for role in spec.columns if role not in layout.roles]:
        cause = f"`columns` names {quoted(unknown[0])}, which is no column of {layout.kind}."
        raise InputError(Fault("bad_setting", cause, suggest(unknown[0], layout.roles), grid.file))
    best = Header(0, [as_text(cell) for cell in next(iter(grid.rows), [])], {})
    complete = None
    for index, row in enumerate(grid.rows[:_TITLE_ROWS]):
        if complete and _is_dated(row, complete.matches["date"][0][0], spec):
            break
        names = [as_text(cell) for cell in row]
        header = Header(index, names, _match(names, layout, spec))
        if not header.lacks(layout) and not _is_title(row, spec):
            complete = header
        elif len(header.matches) > len(best.matches):
            best = header
    if complete:
        return _with_names_above(grid, complete, layout, spec)
    return (_above_first_date(grid, layout, spec) if layout.series else None) or best


def header_faults(grid: Grid, header: Header, layout: Layout, spec: InputFile) -> list[Fault]:
    if not grid.rows:
        return [Fault("empty", "the file is empty.", "Export it again.", grid.file, grid.sheet)]
    found = ", ".join(quoted(name) for name in header.names[:12] if name)
    lacking = [
        *header.lacks(layout),
        *((role,) for role in spec.columns if role not in header.matches),
    ]
    faults = []
    for group in dict.fromkeys(lacking):
        wanted = " or ".join(quoted(spec.columns.get(role, role)) for role in group)
        cause = f"there is no column {wanted}. The columns are: {found}."
        remedy = f'Add it, or give its heading in the settings: columns = {{ {group[0]} = "…" }}.'
        row = grid.numbers[header.index]
        faults.append(Fault("missing_column", cause, remedy, grid.file, grid.sheet, row))
    return faults


def _match(names: list[str], layout: Layout, spec: InputFile) -> dict[str, list[list[int]]]:
    chosen = {name_key(name) for name in spec.columns.values()}
    matches = {}
    for role in layout.roles:
        by_rank: dict[int, list[int]] = {}
        for column, name in enumerate(names):
            if role in spec.columns:
                rank = 0 if name_key(name) == name_key(spec.columns[role]) else None
            else:
                rank = None if name_key(name) in chosen else vocabulary.rank(role, name)
            if rank is not None:
                by_rank.setdefault(rank, []).append(column)
        if by_rank:
            matches[role] = [by_rank[rank] for rank in sorted(by_rank)]
    return matches


def _is_dated(row: list[Cell], column: int, spec: InputFile) -> bool:
    return column < len(row) and bool(dates.read_cell(row[column], spec.date_format))


def _is_title(row: list[Cell], spec: InputFile) -> bool:
    """Such as "Date: 30.09.2026"."""
    filled = [cell for cell in row if cell != ""]
    return len(filled) == 2 and _is_dated(filled, 1, spec) and not numbers.read_cell(filled[1])


def _with_names_above(grid: Grid, header: Header, layout: Layout, spec: InputFile) -> Header:
    """Where "Date" stands alone in its row, the other columns are named in a row above."""
    if not layout.series or sum(map(bool, header.names)) > 1 or not header.index:
        return header
    above = [[as_text(cell) for cell in row] for row in grid.rows[: header.index]]
    options = ([header.names[0], *row[1:]] for row in reversed(above))
    headers = [Header(header.index, names, _match(names, layout, spec)) for names in options]
    return next((other for other in headers if "price" in other.matches), headers[0])


def _above_first_date(grid: Grid, layout: Layout, spec: InputFile) -> Header | None:
    """Series whose first column has dates under a blank or unknown heading."""
    for index, row in enumerate(grid.rows[:_TITLE_ROWS]):
        if len(row) > 1 and dates.read_cell(row[0], spec.date_format):
            if index == 0 or numbers.read_cell(row[0]) or "date" in spec.columns:
                return None
            names = [as_text(cell) for cell in grid.rows[index - 1]]
            return Header(index - 1, names, _match(names, layout, spec) | {"date": [[0]]})
    return None
