"""Finds the rows of column names, and which column plays which role."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from reporter.base.names import fold, name_key
from reporter.config.inputs import InputFile
from reporter.errors import Fault, InputError, quoted, suggest
from reporter.load import concepts, vocabulary
from reporter.load.grids.grid import Cell, Grid, as_text, cell_at, filled_columns
from reporter.load.tables import dates, numbers
from reporter.load.tables.titles import unit_of

TITLE_ROWS = 60
_DEEPEST = 4  # rows of a header, that of the units among them
_BY_CONCEPT = 50  # the rank of a heading that is no known name
_AFTER_DEDUCTIONS = -1  # that of capital which says that it is so
_IN_REPORTING = "_in_reporting"


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of input. Of each group in `required`, one must be there.

    Where there is no column of dates, the titles or the settings must give the date.
    """

    kind: str
    required: tuple[tuple[str, ...], ...]
    texts: tuple[str, ...] = ()
    numbers: tuple[str, ...] = ()
    sums: tuple[str, ...] = ()  # those of `numbers` that a total adds up
    either_unit: tuple[str, ...] = ()  # sizes that may also come as `<role>_in_reporting`
    across: tuple[str, ...] = ()  # the roles whose values may head columns
    alien: frozenset[str] = frozenset()  # concepts that mark another input's table
    series: bool = False  # columns without a role are series
    optional: bool = False  # a template that was never filled in is no fault

    @property
    def roles(self) -> tuple[str, ...]:
        return ("date", *self.texts, *self.numbers)


@dataclass(frozen=True)
class Header:
    """It stands in the grid's rows from `top` to `index`. `parts` are each column's labels.

    `matches` has each role's columns by rank, the best first.
    """

    top: int
    index: int
    parts: list[list[Cell]]
    matches: dict[str, list[list[int]]] = field(default_factory=dict)
    units: list[str] = field(default_factory=list)  # of series: a row under their names

    @property
    def names(self) -> list[str]:
        return [", ".join(map(as_text, labels)) for labels in self.parts]

    def lacks(self, layout: Layout, spec: InputFile) -> list[tuple[str, ...]]:
        given = self.matches.keys() | (spec.defaults or {}).keys()
        return [group for group in layout.required if given.isdisjoint(group)]


def in_reporting(role: str) -> str:
    return role + _IN_REPORTING


def check_roles(grid: Grid, layout: Layout, spec: InputFile) -> None:
    named = {"columns": spec.columns, "defaults": spec.defaults, "words": spec.words}
    for setting, roles in named.items():
        known = (*layout.roles, *(["label"] if setting == "words" else []))
        if unknown := [role for role in roles or () if role not in known]:
            cause = f"`{setting}` names {quoted(unknown[0])}, which is no column of {layout.kind}."
            raise InputError(Fault("bad_setting", cause, suggest(unknown[0], known), grid.file))


def find_header(grid: Grid, layout: Layout, spec: InputFile) -> Header:
    """The header that has every required column, or else the closest one."""
    if layout.series:
        return _of_series(grid, layout, spec)
    best = Header(0, 0, _single(next(iter(grid.rows), [])))
    complete = None
    for block in header_blocks(grid):
        if complete and block.top > complete.index:
            break
        header = matched(block, layout, spec)
        if header.lacks(layout, spec):
            best = max(best, header, key=lambda candidate: len(candidate.matches))
        elif not complete or is_plain_title(grid, complete.top, header.top):
            complete = header
    return complete or best


def header_blocks(grid: Grid) -> Iterator[Header]:
    """For each row that may begin a header: it, with the rows of labels under it."""
    for top, row in enumerate(grid.rows[:TITLE_ROWS]):
        filled = filled_columns(row)
        # A lone cell is a title, unless it is merged over some columns only.
        if len(filled) == 1 and len(row) > 1 and not _heads_some(grid, top, filled[0]):
            continue
        if any(map(_is_stated_figure, pairwise(row[column] for column in filled))):
            continue
        last = top
        while last + 1 < min(top + _DEEPEST, len(grid.rows)) and _continues(grid, last + 1):
            last += 1
        yield Header(top, last, _labels(grid, top, last))


def is_plain_title(grid: Grid, start: int, stop: int) -> bool:
    """Whether these rows say nothing of the columns under them."""
    texts = [as_text(cell) for row in grid.rows[start:stop] for cell in row[1:] if cell != ""]
    merged = any(number in grid.numbers[start:stop] and left for number, left in grid.spans)
    return not merged and not any(map(_qualifies, texts))


def matched(header: Header, layout: Layout, spec: InputFile) -> Header:
    ranks: dict[str, dict[int, list[int]]] = {}
    for column, labels in enumerate(header.parts):
        for role, rank in _roles(list(map(as_text, labels)), layout, spec):
            ranks.setdefault(role, {}).setdefault(rank, []).append(column)
    matches = {
        role: [ranks[role][rank] for rank in sorted(ranks[role])]
        for role in layout.roles
        if role in ranks
    }
    return replace(header, matches=matches)


def is_ignored(labels: list[Cell], spec: InputFile) -> bool:
    return any(_is_named(list(map(as_text, labels)), name) for name in spec.ignore or ())


def header_faults(grid: Grid, header: Header, layout: Layout, spec: InputFile) -> list[Fault]:
    if not grid.rows:
        return [Fault("empty", "the file is empty.", "Export it again.", grid.file, grid.sheet)]
    found = ", ".join(quoted(name) for name in header.names[:12] if name)
    lacking = [
        *header.lacks(layout, spec),
        *((role,) for role in spec.columns if role not in header.matches),
    ]
    faults = []
    for group in dict.fromkeys(lacking):
        wanted = " or ".join(quoted(spec.columns.get(role, role)) for role in group[:3])
        cause = f"there is no column {wanted}. The columns are: {found}."
        remedy = f'Add it, or give its heading in the settings: columns = {{ {group[0]} = "…" }}.'
        if group == ("actual",):
            remedy += " If the columns are desks, add their total after them."
        row = grid.numbers[header.index]
        faults.append(Fault("missing_column", cause, remedy, grid.file, grid.sheet, row))
    return faults


def _roles(labels: list[str], layout: Layout, spec: InputFile) -> list[tuple[str, int]]:
    """By the settings; or else by a known name; or else by what its words speak of."""
    if chosen := [(role, 0) for role, name in spec.columns.items() if _is_named(labels, name)]:
        return chosen
    if not labels or is_ignored(list(labels), spec):
        return []
    name = ", ".join(labels)
    by_concept = None if layout.series else concepts.role_of(name, layout.kind)
    # The lowest label that is more than a unit names the column, unless one above qualifies it.
    own = max((n for n, label in enumerate(labels) if not _is_unit(label)), default=0)
    plain = layout.series or not any(map(_qualifies, labels[:own]))
    known = [
        (role, rank)
        for role in (layout.roles if plain else ())
        if (rank := vocabulary.rank(role, labels[own], layout.kind)) is not None
    ]
    qualifier = concepts.concepts_of(name) - concepts.concepts_of(
        labels[own].partition(",")[0].partition("(")[0]
    )
    if not layout.series and known and known[0][0] in layout.sums:
        if qualifier & concepts.ASIDE:
            return []
        if by_concept and qualifier & (concepts.SIZES | {"per_piece", "total"}):
            known = []
    if not known and by_concept in layout.roles:
        known = [(str(by_concept), _BY_CONCEPT - concepts.has(name, "total"))]
    if concepts.concepts_of(name) >= {"after", "deduction"}:
        known = [(role, _AFTER_DEDUCTIONS) for role, _ in known]
    if unit_of(name).basis == "reporting":
        known = [(in_reporting(r) if r in layout.either_unit else r, rank) for r, rank in known]
    return [(role, rank) for role, rank in known if role not in spec.columns]


def _is_named(labels: list[str], name: str) -> bool:
    whole = ", ".join(labels)
    return name_key(name) in map(name_key, [whole, *labels[-1:]]) or bool(
        labels[1:] and fold(name) == fold(whole)
    )


def _is_unit(label: str) -> bool:
    unit = unit_of(label)
    rest = concepts.without(label, "own", "home", "thousands", "bare_thousands", "millions")
    return not fold(label) or (
        bool(unit.scale or unit.basis)
        and len(rest.split()) <= 2
        and not concepts.has(label, "equivalent", "position", *concepts.SIZES)
        and not _is_known(label)
    )


def _is_known(label: str) -> bool:
    return any(vocabulary.rank(role, label) is not None for role in vocabulary.COLUMNS)


def _qualifies(label: str) -> bool:
    """Whether a label over others changes what they mean."""
    meaningful = concepts.SIZES | concepts.ASIDE | {"equivalent", "home", "own", "cost", "nominal"}
    return concepts.has(
        label, *meaningful, "balance_sheet", "rwa", "requirement", "coupon", "accrued"
    )


def _is_stated_figure(cells: tuple[Cell, Cell]) -> bool:
    """Such as "Capital:" and its amount, among the titles."""
    return as_text(cells[0]).endswith(":") and isinstance(cells[1], float)


def _heads_some(grid: Grid, index: int, column: int) -> bool:
    below = filled_columns(grid.rows[index + 1]) if index + 1 < len(grid.rows) else []
    return (grid.numbers[index], column) in grid.spans and bool(below) and column > below[0]


def _continues(grid: Grid, index: int) -> bool:
    """Whether a row holds labels for the one above: sub-headings, or units."""
    row, above = grid.rows[index], grid.rows[index - 1]
    filled = [column for column in filled_columns(row) if row[column] != cell_at(above, column)]
    if not filled or grid.numbers[index] != grid.numbers[index - 1] + 1:
        return False
    if any(
        (numbers.read_cell(row[c]) and not _is_unit(as_text(row[c])))
        or row[c] in numbers.DASHES
        or is_error(row[c])
        for c in filled
    ):
        return False
    first = filled_columns(above)[0]
    # Dates may head columns, but a row that begins with one is data.
    if any(dates.read_cell(cell) for cell in row[: first + 1]):
        return False
    dated = sum(bool(dates.read_cell(row[column])) for column in filled)
    if dated and dated < len(filled) - 1:
        return False
    if len(filled) == 1:
        return filled[0] > first and _is_unit(as_text(row[filled[0]]))
    return True


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith(("#", "=")) and len(cell) > 1


def _labels(grid: Grid, top: int, last: int) -> list[list[Cell]]:
    """Each column's labels, from the top down. An upper one covers the columns that it spans."""
    rows = grid.rows[top : last + 1]
    width = max(map(len, rows))
    parts: list[list[Cell]] = [[] for _ in range(width)]
    starts: set[int] = set()  # where a label further up begins
    for depth, row in enumerate(rows):
        for column in filled_columns(row):
            end = grid.spans.get((grid.numbers[top + depth], column), column)
            below = rows[depth + 1 :]
            if not grid.spans and any(cell_at(lower, column) != "" for lower in below):
                while (
                    cell_at(row, end + 1) == ""
                    and end + 1 not in starts
                    and any(cell_at(lower, end + 1) != "" for lower in below)
                ):
                    end += 1
            for covered in range(column, end + 1):
                # The lowest label of a merged column heads one column only.
                is_headed = covered == column or any(cell_at(r, covered) != "" for r in below)
                if is_headed and row[column] not in parts[covered]:
                    parts[covered].append(row[column])
        starts.update(filled_columns(row))
    return parts


def _single(row: list[Cell]) -> list[list[Cell]]:
    return [[cell] if cell != "" else [] for cell in row]


def _of_series(grid: Grid, layout: Layout, spec: InputFile) -> Header:
    """One row, the last before the dates. Rows above it may name the series; see `quotes`."""
    best = Header(0, 0, _single(next(iter(grid.rows), [])))
    complete = None
    for index, row in enumerate(grid.rows[:TITLE_ROWS]):
        if complete and _is_dated(row, complete.matches["date"][0][0], spec):
            break
        header = matched(Header(index, index, _single(row)), layout, spec)
        if "date" in header.matches and not _is_dated_title(row, spec):
            complete = header
        elif len(header.matches) > len(best.matches):
            best = header
    if complete:
        return _with_units(grid, _with_names_above(grid, complete, layout, spec), spec)
    return _above_first_date(grid, layout, spec) or best


def _is_dated(row: list[Cell], column: int, spec: InputFile) -> bool:
    return bool(dates.read_cell(cell_at(row, column), spec.date_format))


def _is_dated_title(row: list[Cell], spec: InputFile) -> bool:
    """Such as "Date: 30.09.2026"."""
    filled = [cell for cell in row if cell != ""]
    return len(filled) == 2 and _is_dated(filled, 1, spec) and not numbers.read_cell(filled[1])


def _with_names_above(grid: Grid, header: Header, layout: Layout, spec: InputFile) -> Header:
    """Where "Date" stands alone in its row, the other columns are named in a row above."""
    if sum(map(bool, header.parts)) > 1 or not header.index:
        return header
    options = ([header.names[0], *row[1:]] for row in reversed(grid.rows[: header.index]))
    headers = [matched(replace(header, parts=_single(row)), layout, spec) for row in options]
    return next((other for other in headers if "price" in other.matches), headers[0])


def _with_units(grid: Grid, header: Header, spec: InputFile) -> Header:
    """A row of words between the names and the first date."""
    below = grid.rows[header.index + 1 : header.index + 3]
    column = header.matches["date"][0][0]
    if len(below) < 2 or _is_dated(below[0], column, spec) or not _is_dated(below[1], column, spec):
        return header
    if any(map(numbers.read_cell, below[0])) or any(map(is_error, below[0])):
        return header
    units = [as_text(cell_at(below[0], number)) for number in range(len(header.parts))]
    return replace(header, index=header.index + 1, units=units)


def _above_first_date(grid: Grid, layout: Layout, spec: InputFile) -> Header | None:
    """Series whose first column has dates under a blank or unknown heading."""
    for index, row in enumerate(grid.rows[:TITLE_ROWS]):
        if len(filled_columns(row)) > 1 and dates.read_cell(row[0], spec.date_format):
            if index == 0 or numbers.read_cell(row[0]) or "date" in spec.columns:
                return None
            header = matched(
                Header(index - 1, index - 1, _single(grid.rows[index - 1])), layout, spec
            )
            return replace(header, matches=header.matches | {"date": [[0]]})
    return None
