"""From a file to its table: the sheet, the header, the rows and the totals."""

from dataclasses import replace

import numpy as np

from reporter.base.names import words
from reporter.config.inputs import InputFile
from reporter.errors import Fault, InputError, quoted
from reporter.load import vocabulary
from reporter.load.files import File
from reporter.load.grids import any_file
from reporter.load.grids.grid import Cell, Grid, as_text
from reporter.load.log import Log
from reporter.load.tables import numbers
from reporter.load.tables.body import Body, sort_rows
from reporter.load.tables.header import Header, Layout, find_header, header_faults
from reporter.load.tables.table import Table


def read_tables(file: File, spec: InputFile, layout: Layout, log: Log) -> list[Table]:
    """One table, or one for each file in an archive."""
    return [_table(sheets, file, spec, layout, log) for sheets in any_file.read_grids(file, spec)]


def read_table(file: File, spec: InputFile, layout: Layout, log: Log) -> Table:
    tables = read_tables(file, spec, layout, log)
    if len(tables) != 1:
        cause = f"the archive holds {len(tables)} files, and {layout.kind} must be in one."
        raise InputError(Fault("many_files", cause, "Unpack it, and name the file.", file.name))
    table = tables[0]
    if unused := list(filter(None, map(table.heading, table.unread_columns()))):
        table.note("unused_columns", columns=unused)
    return table


def _table(sheets: list[Grid], file: File, spec: InputFile, layout: Layout, log: Log) -> Table:
    grid, header = _choose_sheet(sheets or [Grid(file.name, [], [])], spec, layout, log)
    body = sort_rows(grid, header, layout, spec.date_format)
    if not body.data and layout.optional and not body.totals:
        log.note("no_rows", grid.file)
    elif not body.data:
        cause = "there are no rows under the column names."
        raise InputError(Fault("empty", cause, "Fill in the rows.", grid.file, grid.sheet))
    if body.remarks or (layout.series and body.totals):
        skipped = sorted(body.remarks + (body.totals if layout.series else []))
        log.note("remark_rows", grid.file, rows=[grid.numbers[at] for at in skipped])
    rows = _rectangle(grid, header, body.data)
    row_numbers = [grid.numbers[at] for at in body.data]
    table = Table(grid, header, layout, spec, log, rows, row_numbers, columns={})
    others = [*range(header.index), *body.remarks]
    table.around = [
        cell for at in others for cell in grid.rows[at] if isinstance(cell, str) and cell
    ]
    _assign_columns(table)
    _check_lengths(table, [grid.rows[at] for at in body.data])
    if body.totals and not layout.series:
        _check_totals(table, body)
    return table


def _choose_sheet(
    sheets: list[Grid], spec: InputFile, layout: Layout, log: Log
) -> tuple[Grid, Header]:
    found = [(grid, find_header(grid, layout, spec)) for grid in sheets]
    fitting = [(grid, header) for grid, header in found if not header.lacks(layout)]
    if len(fitting) > 1:
        names = ", ".join(quoted(str(grid.sheet)) for grid, _ in fitting)
        cause = f"several sheets could hold the {layout.kind}: {names}."
        remedy = f"Name one in the settings: sheet = {quoted(str(fitting[0][0].sheet))}."
        raise InputError(Fault("ambiguous_sheet", cause, remedy, sheets[0].file))
    grid, header = max(fitting or found, key=lambda pair: (len(pair[1].matches), len(pair[0].rows)))
    if faults := header_faults(grid, header, layout, spec):
        raise InputError(*faults)
    if sum(bool(other.rows) for other in sheets) > 1:
        log.note("sheet_chosen", grid.file, str(grid.sheet))
    return grid, header


def _rectangle(grid: Grid, header: Header, wanted: list[int]) -> list[list[Cell]]:
    """Rows as wide as the header."""
    width = len(header.names)
    padding: list[Cell] = [""] * width
    rows = (grid.rows[at] for at in wanted)
    return [row if len(row) == width else (row + padding[len(row) :])[:width] for row in rows]


def _check_lengths(table: Table, written: list[list[Cell]]) -> None:
    """A row that is longer than the header is a fault: a bare comma has split a number."""
    names, lengths = table.header.names, set(map(len, written))
    if lengths <= {len(names)}:
        return
    named = max((at for at, name in enumerate(names, 1) if name), default=0)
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
        if role == "instrument" and len(ranks) > 1:
            # Bulletins give a numeric code beside the letters.
            ranks = [
                rank for rank in ranks if not numbers.read_cell(table.rows[0][rank[0]])
            ] or ranks
        table.columns[role] = ranks[0][0]
        # Several price columns are several series, named in a row above.
        if len(ranks[0]) > 1 and role != "price":
            names = " and ".join(quoted(table.header.names[column]) for column in ranks[0])
            remedy = f'Remove one, or name one in the settings: columns = {{ {role} = "…" }}.'
            table.fault(None, role, "ambiguous_column", f"{names} could each be `{role}`.", remedy)


def _check_totals(table: Table, body: Body) -> None:
    """A total must be the sum of all rows, of those since the last total, or of its day's."""
    order = sorted(body.data + body.totals)
    totals = set(body.totals)
    # Read with the rows, so that they settle the total's decimal mark; they are judged elsewhere.
    both = replace(
        table,
        log=Log(),
        faulty=set(),
        rows=_rectangle(table.grid, table.header, order),
        row_numbers=[table.grid.numbers[at] for at in order],
    )
    is_total = np.array([at in totals for at in order])
    days = np.unique([as_text(cell) for cell in both.cells("date")], return_inverse=True)[1]
    one_sided = np.array(
        [
            at in totals and bool(vocabulary.SIDES.intersection(words(" ".join(map(as_text, row)))))
            for at, row in zip(order, both.rows, strict=True)
        ]
    )
    blocks = np.cumsum(is_total) - is_total
    # VaR is the one figure that does not add up.
    for role in (role for role in table.layout.numbers if role in table and role != "var"):
        values = both.numbers(role)
        if any(not is_total[at] for at in both.faulty):
            return
        parts = np.where(is_total, 0, np.nan_to_num(values))
        groupings = [np.zeros_like(days), blocks, days]
        sums = [np.bincount(groups, parts)[groups] for groups in groupings]
        # Each row may have been rounded by half a unit of its last place.
        slack = 0.5 if np.array_equal(parts, parts.round()) else 0.005
        allowed = [0.5 + slack * np.sqrt(np.bincount(groups)[groups]) for groups in groupings]
        # "Total long" and "Total short" sum one side, the second with or without its sign.
        sides = np.array([parts[parts > 0].sum(), parts[parts < 0].sum(), -parts[parts < 0].sum()])
        wrong = is_total & (np.abs(np.array(sums) - values) > allowed).all(axis=0)
        wrong &= ~one_sided | (np.abs(sides[:, None] - values) > allowed[0]).all(axis=0)
        both.log, quiet = table.log, both.log
        for at in np.flatnonzero(wrong).tolist():
            cause = f"this total differs from the sum of the rows, {sums[1][at]:,.2f}."
            both.fault(at, role, "wrong_total", cause, "Look for a lost row, or correct the total.")
        both.log = quiet
    table.note("total_rows", rows=[table.grid.numbers[at] for at in body.totals])
