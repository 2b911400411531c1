"""Holds a table's own totals against its rows."""

from dataclasses import replace

import numpy as np

from reporter.base.arrays import Bools, Floats
from reporter.load import concepts, vocabulary
from reporter.load.currencies import codes_in
from reporter.load.grids.grid import as_text
from reporter.load.log import Log
from reporter.load.tables.table import Table


def slack(parts: Floats) -> float:
    """How far a sum may be off: each part may have been rounded by half its last place."""
    known = parts[~np.isnan(parts)]
    places = next((n for n in (0, 1) if np.allclose(known, known.round(n), rtol=0, atol=1e-7)), 2)
    return float(0.5 * 10.0**-places * (len(known) + 1) + 1e-12 * np.abs(known).sum())


def check_totals(table: Table, is_total: Bools) -> None:
    """`table` has the totals among its rows, so that those settle a total's decimal mark.

    A total may sum all rows, those since an earlier total, or those of its day or its currency.
    """
    quiet = replace(table, log=Log(), faulty=set())
    compared = np.zeros(len(table), dtype=bool)
    shorts = _shorts(quiet)
    for role in filter(table.__contains__, table.layout.sums):
        values = quiet.numbers(role)
        if any(not is_total[row] for row in quiet.faulty):
            return  # They are judged with the data.
        parts = np.where(is_total, 0, np.nan_to_num(values))
        for row in np.flatnonzero(is_total & ~np.isnan(values)).tolist():
            label = " ".join(
                cell for cell in table.rows[row][: len(table.header.parts)] if isinstance(cell, str)
            )
            groups = _groups(table, is_total, row, label)
            if any(_agrees(values[row], parts[rows], shorts[rows], label) for rows in groups):
                compared[row] = True
            # Rules differ on how an overall open position is made of its parts.
            elif concepts.has(label, "long", "short") or not concepts.has(label, "position"):
                cause = (
                    f"this total differs from the sum of the rows, {parts[groups[0]].sum():,.2f}."
                )
                table.fault(
                    row, role, "wrong_total", cause, "Look for a lost row, or correct the total."
                )
    numbers = np.array(table.row_numbers)
    for code, rows in {"total_rows": compared, "totals_not_compared": is_total & ~compared}.items():
        if rows.any():
            table.note(code, rows=numbers[rows].tolist())


def _groups(table: Table, is_total: Bools, row: int, label: str) -> list[Bools]:
    """The sets of rows that the total in `row` may sum, the likeliest first."""
    order = np.arange(len(table))
    earlier = np.flatnonzero(is_total[:row])[::-1][:40].tolist()
    groups = [(order > start) & (order < row) for start in [*earlier, -1]]
    groups = [rows & ~is_total for rows in groups if (rows & ~is_total).any()] + [~is_total]
    for role in ("date", "currency", "book", "type", "desk"):
        if role in table:
            cells = np.array([as_text(cell) for cell in table.cells(role)])
            named = [
                cells[row],
                *codes_in(label),
                *(cell for cell in set(cells) if cell and cell in label),
            ]
            groups += [(cells == name) & ~is_total for name in named]
    return groups


def _agrees(total: float, parts: Floats, shorts: Bools, label: str) -> bool:
    is_short = shorts | (parts < 0)
    long, short = parts[~is_short].sum(), np.abs(parts[is_short]).sum()
    sums = [parts.sum(), long - short]
    if concepts.has(label, "long"):
        sums.append(long)
    if concepts.has(label, "short"):
        sums += [short, -short]
    if concepts.has(label, "position") and not concepts.has(label, "long", "short"):
        sums += [max(long, short), -max(long, short), long + short, abs(long - short)]
    return bool(np.abs(np.array(sums) - total).min() <= max(slack(parts), 0.5))


def _shorts(table: Table) -> Bools:
    """The rows that are short, though some of their columns may have no sign."""
    shorts: Bools = np.array(
        [vocabulary.meaning("side", as_text(cell)) == "short" for cell in table.cells("side")]
    )
    net = table.numbers("assets") - table.numbers("liabilities")
    if any(role in table for role in ("short", "amount", "side")):
        net = np.fmin(table.numbers("amount"), -np.abs(table.numbers("short")))
    return shorts | (net < 0)
