"""The lines of a statement, down to those that matter: items are added up into their totals."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from reporter.base.arrays import Floats
from reporter.errors import Fault, InputError, quoted
from reporter.load import concepts
from reporter.load.grids.grid import Cell, Grid
from reporter.load.tables.totals import slack

_SIDES = ("assets", "liabilities")


@dataclass(frozen=True)
class Line:
    """`values` has a number for each column across, NaN if it is empty. `cells` are as written."""

    label: str
    section: str
    row: int
    cells: list[Cell]
    values: Floats

    @property
    def heading(self) -> list[Cell]:
        return [*filter(None, [self.section]), self.label]

    @property
    def amounts(self) -> Floats:
        return np.nan_to_num(self.values)


def with_items_summed(lines: list[Line], grid: Grid) -> tuple[list[Line], list[int]]:
    """Of a statement of assets and liabilities. Also the rows of the totals that agreed."""
    kept: list[Line] = []
    items: list[Line] = []
    agreed = []
    for line in _without_details(lines):
        if items and (line.section != items[-1].section or _is_result(line)):
            kept += _closed(items)
            items = []
        if side := _totalled_side(line):
            # Forwards may stand between the two sides, and be part of neither.
            apart = [item for item in items if concepts.has(item.label, "off_balance")]
            if apart and not _equal(line, items):
                items = [item for item in items if not concepts.has(item.label, "off_balance")]
                kept += [replace(item, section="") for item in apart]
            if _check(line, items, grid):
                agreed.append(line.row)
            kept.append(replace(line, label=f"total {side}", section=""))
            items = []
        elif _is_result(line):
            kept.append(replace(line, section="") if _side(line.section) else line)
        elif not (concepts.has(line.label, "total") and _is_subtotal(line, items)):
            items.append(line)
    return kept + _closed(items), agreed


def _without_details(lines: list[Line]) -> Iterator[Line]:
    """Leaves out the lines that only split the one above: "of which", or adding up to it."""
    number = 0
    while number < len(lines):
        line, number = lines[number], number + 1
        if starts_of_which(line.label):
            continue
        yield line
        running = np.zeros(len(line.values))
        for count, part in enumerate(lines[number:], 1):
            if _is_result(part) or _totalled_side(part) or part.section != line.section:
                break
            running += part.amounts
            if count > 1 and running.any() and _equal(line, lines[number : number + count]):
                number += count
                break


def starts_of_which(label: str) -> bool:
    """The label "of which overdue" does; "Loans, of which:" is a line of its own."""
    return concepts.without(label).split()[:1] != concepts.without(label, "of_which").split()[:1]


def _side(text: str) -> str | None:
    found = concepts.concepts_of(text)
    sides = [side for side in _SIDES if side in found]
    return sides[0] if len(sides) == 1 and "off_balance" not in found else None


def _totalled_side(line: Line) -> str | None:
    if concepts.has(line.section, "off_balance") or _is_result(line):
        return None
    if not concepts.has(line.label, "total"):
        return None
    is_bare = not concepts.without(line.label, "total")
    return _side(line.section) if is_bare else _side(line.label)


def _is_result(line: Line) -> bool:
    """A net position, a gap or a ratio; not "Loans, net"."""
    found = concepts.concepts_of(line.label)
    return (
        bool(found & {"gap", "position", "cumulative"})
        or "%" in line.label
        or ("net" in found and bool(found & {"off_balance", "balance_sheet"} or _side(line.label)))
    )


def _is_subtotal(line: Line, items: list[Line]) -> bool:
    return any(_equal(line, items[start:]) for start in range(len(items)))


def _equal(total: Line, items: list[Line]) -> bool:
    parts = np.array([item.amounts for item in items])
    return bool(
        np.abs(parts.sum(axis=0) - total.amounts).max() <= slack(parts[:, 0]) + slack(parts[:, -1])
    )


def _check(total: Line, items: list[Line], grid: Grid) -> bool:
    """Whether there was anything to compare. Raises if it differs."""
    if not items:
        return False
    if not _equal(total, items):
        cause = f"{quoted(total.label)} differs from the sum of the lines above it."
        remedy = 'Look for a lost line. Name any that is no part of it: ignore = ["…"].'
        raise InputError(Fault("wrong_total", cause, remedy, grid.file, grid.sheet, total.row))
    return True


def _closed(items: list[Line]) -> list[Line]:
    """Items without a total: their sum under a heading such as "Assets", or else themselves."""
    if not items or not (side := _side(items[0].section)):
        return items
    if any(concepts.has(item.label, "off_balance") for item in items) and len(items) == 1:
        return [replace(items[0], section="")]
    total = np.sum([item.amounts for item in items], axis=0)
    return [Line(side, "", items[0].row, list(total.tolist()), total)]
