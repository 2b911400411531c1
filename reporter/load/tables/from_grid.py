"""From a file to its tables: the sheets, their headers and rows, and what their titles supply."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from reporter.config.inputs import InputFile
from reporter.errors import Fault, InputError, quoted
from reporter.load import concepts, vocabulary
from reporter.load.currencies import labelled_currency
from reporter.load.files import File
from reporter.load.grids import any_file
from reporter.load.grids.grid import Cell, Grid, as_text, cell_at
from reporter.load.log import Log
from reporter.load.tables import across, dates, numbers, titles
from reporter.load.tables.body import Body, sort_rows
from reporter.load.tables.header import (
    TITLE_ROWS,
    Header,
    Layout,
    check_roles,
    find_header,
    header_faults,
    is_ignored,
)
from reporter.load.tables.sections import supply_sections
from reporter.load.tables.table import Place, Table
from reporter.load.tables.totals import check_totals, slack
from reporter.load.tables.unfolding import unfolded
from reporter.results.record import Note

# Several columns of these add up: spot and forward purchases, say.
_PARTS = ("off_balance", "credit_rwa", "market_rwa")


def read_tables(file: File, spec: InputFile, layout: Layout, log: Log) -> list[Table]:
    """One for each sheet that holds this kind of input, in the file or an archive's files."""
    return [
        table
        for sheets in any_file.read_grids(file, spec)
        for table in tables_of(sheets or [Grid(file.name, [], [])], spec, layout, log)
    ]


def tables_of(sheets: list[Grid], spec: InputFile, layout: Layout, log: Log) -> list[Table]:
    check_roles(sheets[0], layout, spec)
    filled = [grid for grid in sheets if grid.rows] or sheets[:1]
    tables, refused = [], []
    for grid in (part for sheet in filled for part in across.blocks(sheet, layout, spec)):
        if _is_other_block(grid, layout, spec):
            log.note("block_skipped", grid.file, grid.block)
            continue
        own = Log()
        plain, header = _upright(grid, layout, spec, own)
        is_alien = len(filled) > 1 and any(
            concepts.has(name, *layout.alien) for name in header.names
        )
        if (
            header.lacks(layout, spec)
            or is_alien
            or _is_undated_series(plain, header, layout, spec)
        ):
            refused.append((plain, header))
            continue
        log.faults += own.faults
        log.notes += own.notes
        if faults := header_faults(plain, header, layout, spec):
            raise InputError(*faults)
        tables.append(_table(plain, header, spec, layout, log))
    # A day's sheet that cannot be read must not pass for a cover sheet.
    due = [pair for pair in refused if not tables or _is_named_by_day(pair[0])]
    if due:
        grid, header = max(due, key=lambda pair: (len(pair[1].matches), len(pair[0].rows)))
        dated = replace(layout, required=(("date",),)) if layout.series else layout
        cause = "no sheet holds this kind of input alone."
        other = Fault("ambiguous_sheet", cause, 'Name one in the settings: sheet = "…".', grid.file)
        raise InputError(*header_faults(grid, header, dated, spec) or [other])
    for grid, header in refused:
        if layout.kind == "positions" and _is_nearly_read(grid, header, layout, spec):
            lacking = [roles[0] for roles in header.lacks(layout, spec)]
            name = grid.sheet or grid.block
            log.notes.append(
                Note(
                    code="sheet_not_read",
                    subject=name,
                    details={"file": grid.file, "roles": lacking},
                )
            )
    if refused and len(tables) == 1:
        log.note("sheet_chosen", sheets[0].file, str(tables[0].grid.sheet))
    elif refused:
        log.note("sheets_skipped", sheets[0].file, sheets=[str(grid.sheet) for grid, _ in refused])
    return tables


def _is_nearly_read(grid: Grid, header: Header, layout: Layout, spec: InputFile) -> bool:
    """A list of bonds with one heading misspelt must not pass for a cover sheet."""
    known = header.matches.keys() - {"date", "fx_rate"}
    return (
        len(known) > 2
        and not any(concepts.has(name, *layout.alien) for name in header.names)
        and not is_ignored([grid.sheet or ""], spec)
        and any(numbers.read_cell(cell) for row in grid.rows[header.index + 1 :] for cell in row)
    )


def _is_other_block(grid: Grid, layout: Layout, spec: InputFile) -> bool:
    """One that the settings leave out, or a table of exchange rates under the positions."""
    is_rates = concepts.role_of(grid.block, layout.kind) == "fx_rate"
    return bool(grid.block) and (is_rates or is_ignored([grid.block], spec))


def _upright(grid: Grid, layout: Layout, spec: InputFile, log: Log) -> tuple[Grid, Header]:
    """The sheet as a plain table, with a column a role and a row an entry."""
    if layout.series:
        if (top := _dates_across(grid, spec)) is not None:
            named = [*grid.rows[:top], ["date", *grid.rows[top][1:]], *grid.rows[top + 1 :]]
            grid = across.turned(replace(grid, rows=named))
        return grid, find_header(grid, layout, spec)
    header = find_header(grid, layout, spec)
    is_plain = not header.lacks(layout, spec)
    found = across.find_across(grid, layout, spec) if grid.rows else None
    if found and found.role == "desk" and not concepts.has(_words_above(grid, found.header), "pnl"):
        found = None
    keyed = (
        {"instrument", "currency"} if found and found.role == "currency" else {found and found.role}
    )
    if is_plain and not (found and found.count > 1 and keyed.isdisjoint(header.matches)):
        return grid, header
    if len(grid.rows) > 1 and not is_plain:
        upright = across.turned(grid)
        turned = find_header(upright, layout, spec)
        # With one row of keys it may as well be a statement, whose items must be added up.
        keys = turned.matches.keys() & {"date", "instrument", "currency", "bucket", "type", "side"}
        if not turned.lacks(layout, spec) and len(keys) > bool(found):
            return upright, turned
    if not found and layout.kind == "capital":
        found = across.single_column(grid)
    if found:
        plain = unfolded(grid, found, layout, spec, log)
        if not plain[1].lacks(layout, spec) or len(plain[1].matches) >= len(header.matches):
            return plain
    return grid, header


def _words_above(grid: Grid, header: Header) -> str:
    return " ".join(
        [
            *(as_text(cell) for row in grid.rows[: header.index + 1] for cell in row),
            grid.sheet or "",
        ]
    )


def _dates_across(grid: Grid, spec: InputFile) -> int | None:
    """The row that has them, in a table of series that lies on its side."""

    def is_date(cell: Cell) -> bool:
        return not numbers.read_cell(cell) and bool(dates.read_cell(cell, spec.date_format))

    for index, (row, below) in enumerate(zip(grid.rows[:TITLE_ROWS], grid.rows[1:], strict=False)):
        if len(row) > 2 and all(map(is_date, row[-2:])) and any(map(numbers.read_cell, below[-2:])):
            return None if any(map(is_date, below)) else index
    return None


def _is_undated_series(grid: Grid, header: Header, layout: Layout, spec: InputFile) -> bool:
    """A bulletin of one day may have its date in a title, but it must list its instruments."""
    if not layout.series or "date" in header.matches:
        return False
    is_list = "price" in header.matches and bool(header.matches.keys() & {"instrument", "currency"})
    dated = "date" in (spec.defaults or {}) or titles.date_of(
        grid, grid.rows[: header.top], spec.date_format
    )
    return not (is_list and dated)


def _is_named_by_day(grid: Grid) -> bool:
    return bool(dates.read_cell(f"{grid.sheet}.2000") or dates.read_cell(grid.sheet or ""))


def _table(grid: Grid, header: Header, spec: InputFile, layout: Layout, log: Log) -> Table:
    body = sort_rows(grid, header, layout, spec)
    if not body.data and layout.optional and not body.totals:
        log.note("no_rows", grid.file)
    elif not body.data:
        cause = "there are no rows under the column names."
        raise InputError(Fault("empty", cause, "Fill in the rows.", grid.file, grid.sheet))
    if skipped := sorted(body.remarks + (body.totals if layout.series else [])):
        log.note("remark_rows", grid.file, rows=[grid.numbers[index] for index in skipped])
    if body.left_out:
        log.note("rows_ignored", grid.file, rows=[grid.numbers[n] for n in body.left_out])
    if hidden := sorted(grid.hidden.intersection(grid.numbers[index] for index in body.data)):
        log.note("hidden_rows", grid.file, grid.sheet or "", rows=hidden)

    order = sorted(body.data + ([] if layout.series else body.totals))
    above = grid.rows[: header.top]
    table = Table(
        grid,
        header,
        layout,
        spec,
        log,
        names=header.names,
        rows=_rectangle(grid, len(header.parts), order),
        places=[
            Place(grid.file, grid.sheet, grid.numbers[n], grid.origins.get(n), grid.block)
            for n in order
        ],
        columns={},
        unit=titles.stated_unit(above, (grid.rows[index] for index in body.remarks)),
        titles=_texts(above),
        remarks=_texts(grid.rows[index] for index in body.remarks),
    )
    _assign_columns(table)
    _fold_details(table)
    _note_merged(table)
    if not layout.series:
        supply_sections(table, order, body.sections)
    _supply_defaults(table)
    is_total = np.isin(order, body.totals)
    if is_total.any():
        check_totals(table, is_total)
        table = table.only(np.flatnonzero(~is_total).tolist())
    _check_lengths(table, body)
    return table


def _texts(rows: Iterable[list[Cell]]) -> list[str]:
    return [cell for row in rows for cell in row if isinstance(cell, str) and cell]


def _rectangle(grid: Grid, width: int, wanted: list[int]) -> list[list[Cell]]:
    """Rows as wide as the header."""
    padding: list[Cell] = [""] * width
    rows = (grid.rows[index] for index in wanted)
    return [row if len(row) == width else (row + padding[len(row) :])[:width] for row in rows]


def _note_merged(table: Table) -> None:
    if rows := sorted(table.grid.merged_down.intersection(table.row_numbers)):
        table.note("merged_rows", rows=rows)


def _supply_defaults(table: Table) -> None:
    """The settings, then the titles, give the columns that the table lacks."""
    grid, spec = table.grid, table.spec
    for role, value in (spec.defaults or {}).items():
        if role not in table:
            table.supply(role, [value] * len(table))
        elif "" in (cells := table.cells(role)):
            table.supply(role, [value if cell == "" else cell for cell in cells])
            table.also_read.add(table.header.matches[role][0][0])
    name = grid.sheet or ""
    if "currency" not in table and table.layout.kind == "banking_book" and labelled_currency(name):
        table.supply("currency", [name] * len(table))
    for role in ("book", "side"):
        if (
            role in table.layout.roles
            and role not in table
            and len(name) > 1
            and vocabulary.meaning(role, name)
        ):
            table.supply(role, [name] * len(table))
            table.note("from_title", name)
    if "side" in table.layout.roles and "side" not in table and "amount" in table:
        said = concepts.concepts_of(grid.block) & {"long", "short", "term"}
        if said == {"short"}:
            table.supply("side", ["short"] * len(table))
            table.note("from_title", grid.block)
    if "date" not in table:
        day = titles.date_of(grid, grid.rows[: table.header.top], spec.date_format)
        if not day:
            cause = 'there is no column "date", and no title, sheet or file is named with a date.'
            remedy = (
                "Add one, or give it in the settings:"
                ' defaults = { date = 2026-09-30 }, or columns = { date = "…" }.'
            )
            row = grid.numbers[table.header.index]
            raise InputError(Fault("missing_column", cause, remedy, grid.file, grid.sheet, row))
        table.supply("date", [day] * len(table))
        table.note("date_from_title")
        if named := titles.other_date_of_file(grid, day, spec.date_format):
            table.note("dates_differ", grid.file, date=str(day), named=str(named))


def _check_lengths(table: Table, body: Body) -> None:
    """A row that is longer than the header is a fault: a bare comma has split a number."""
    names, written = table.header.names, [table.grid.rows[index] for index in body.data]
    lengths = set(map(len, written))
    if lengths <= {len(names)}:
        return
    named = max((column for column, name in enumerate(names, 1) if name), default=0)
    short = []
    for cells, row, number in zip(written, table.rows, table.row_numbers, strict=True):
        if len(cells) > len(names) and (len(lengths) > 1 or any(cells[len(names) :])):
            cause = f"this row has {len(cells)} cells, and the header has {len(names)}."
            remedy = f"Put any cell that holds {table.grid.separator!r} in quotation marks."
            fault = Fault("long_row", cause, remedy, table.grid.file, row=number)
            table.log.faults.append(table.with_bank(fault, row))
        elif len(cells) < named:
            short.append(number)
    if short:
        table.note("short_rows", rows=short)


def _assign_columns(table: Table) -> None:
    for role, ranks in table.header.matches.items():
        candidates = _candidates(table, role, ranks)
        table.columns[role] = candidates[0]
        # Several price columns are several series, named in a row above.
        if len(candidates) == 1 or (role == "price" and table.layout.series):
            continue
        if role.startswith(_PARTS) or _say_the_same(table, role, candidates):
            table.also_read.update(candidates[1:])
            table.parts[role] = candidates if role.startswith(_PARTS) else candidates[:1]
            continue
        names = " and ".join(quoted(table.names[column]) for column in candidates)
        remedy = f'Remove one, or name one in the settings: columns = {{ {role} = "…" }}.'
        table.fault(None, role, "ambiguous_column", f"{names} could each be `{role}`.", remedy)


def _fold_details(table: Table) -> None:
    """Columns under one heading with a total that they add up to say nothing more."""
    quiet, parts = replace(table, log=Log(), faulty=set()), table.header.parts
    for role in filter(table.__contains__, table.layout.sums):
        *above, own = parts[table.columns[role]]
        details = [n for n in table.unread_columns() if above and parts[n][:-1] == above]
        if details and concepts.has(as_text(own), "total"):
            values = np.nan_to_num([quiet.numbers(column) for column in details])
            off = np.nan_to_num(np.abs(values.sum(axis=0) - quiet.numbers(role)))
            if (off <= [slack(row) for row in values.T]).all():
                table.also_read.update(details)


def _candidates(table: Table, role: str, ranks: list[list[int]]) -> list[int]:
    """The columns of the best rank. Of names and codes, letters come before digits."""
    if role in table.layout.sums and len(ranks[0]) > 1:
        totals = [n for n in ranks[0] if concepts.has(as_text(table.header.parts[n][-1]), "total")]
        ranks = [totals or ranks[0], *ranks[1:]]
    # A statement may have several lines of one kind, and only "after deductions" settles which.
    if table.grid.origins and table.layout.kind == "capital" and role not in table.spec.columns:
        is_final = concepts.has(table.names[ranks[0][0]], "after", "rwa")
        return ranks[0] if is_final else [column for rank in ranks for column in rank]
    if role not in ("instrument", "currency") or not table.rows:
        return ranks[0]
    first = table.rows[0]
    lettered = [[n for n in rank if not numbers.read_cell(first[n])] for rank in ranks]
    columns = next(filter(None, lettered), ranks[0])
    coded = [n for n in columns if len(as_text(first[n])) == 3 and role == "currency"]
    return coded or [n for n in columns if concepts.has(table.names[n], "isin")] or columns


def _say_the_same(table: Table, role: str, columns: list[int]) -> bool:
    if role != "date":
        return all(table.cells(column) == table.cells(columns[0]) for column in columns)
    readings = (
        [set(dates.read_cell(cell_at(row, n), table.spec.date_format).values()) for n in columns]
        for row in table.rows
    )
    return all(set.intersection(*days) for days in readings)
