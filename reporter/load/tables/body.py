"""Sorts the rows under a header into data, totals and remarks."""

import re
from dataclasses import dataclass, field

from reporter.base.names import fold, words
from reporter.load import vocabulary
from reporter.load.grids.grid import Cell, Grid, as_text
from reporter.load.tables import dates, numbers
from reporter.load.tables.header import Header, Layout


@dataclass
class Body:
    """Indices into the grid. Any row in doubt counts as data, where it will raise a fault."""

    data: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    remarks: list[int] = field(default_factory=list)


def sort_rows(grid: Grid, header: Header, layout: Layout, date_format: str | None) -> Body:
    date_column = header.matches["date"][0][0]
    columns = {role: ranks[0][0] for role, ranks in header.matches.items()}
    below = range(header.index + 1, len(grid.rows))
    dated = [bool(dates.read_cell(_at(grid.rows[at], date_column), date_format)) for at in below]
    last = max((at for at, has_date in zip(below, dated, strict=True) if has_date), default=None)

    body = Body()
    for at, has_date in zip(below, dated, strict=True):
        row = grid.rows[at]
        if has_date:
            total = not layout.series and _is_dated_total(row, columns)
            (body.totals if total else body.data).append(at)
        elif _is_total(row, header, layout, is_last=last is not None and at == last + 1):
            body.totals.append(at)
        elif _is_remark(row, header, layout, at_foot=last is not None and at > last):
            body.remarks.append(at)
        else:
            body.data.append(at)
    return body


def _at(row: list[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else ""


def _is_total_word(cell: Cell) -> bool:
    return isinstance(cell, str) and fold(cell) in vocabulary.TOTALS


def _is_total_label(cell: Cell) -> bool:
    """Such as "Total EUR" or "Desk total"."""
    label = words(cell) if isinstance(cell, str) else ()
    ends = {*label[:1], *label[-1:]} if label[:2] != ("total", "return") else set()
    return _is_total_word(cell) or not vocabulary.TOTALS.isdisjoint(ends)


def _is_dated_total(row: list[Cell], columns: dict[str, int]) -> bool:
    """A bank's name may begin with Total, and a share may be called so."""
    if "bank" in columns and _is_total_word(_at(row, columns["bank"])):
        return True
    if any(
        _is_total_label(_at(row, columns[role])) for role in ("desk", "type") if role in columns
    ):
        return True
    kind = as_text(_at(row, columns["type"])) if "type" in columns else None
    return (
        kind is not None
        and vocabulary.TYPES.get(fold(kind)) != "equity"
        and any(map(_is_total_word, row))
    )


def _is_total(row: list[Cell], header: Header, layout: Layout, *, is_last: bool) -> bool:
    filled = [cell for cell in row if cell != ""]
    if not any(numbers.read_cell(cell) for cell in filled):
        return False
    if any(map(_is_total_label, filled)):
        return True
    # A bare sum under the last row, as Excel's AutoSum leaves it.
    summed = {header.matches[role][0][0] for role in layout.numbers if role in header.matches}
    bare = all(cell == "" or column in summed for column, cell in enumerate(row))
    return is_last and bare and not layout.series


def _is_remark(row: list[Cell], header: Header, layout: Layout, *, at_foot: bool) -> bool:
    texts = [as_text(cell) for cell in row]
    # Official forms number their columns in a row of its own.
    numbering = len(texts) > 2 and texts == [str(at + 1) for at in range(len(texts))]
    if texts == header.names or numbering or texts[0].startswith("# "):
        return True
    # Among the rows a lone label may head a section, such as "Short positions": never skip it.
    if not at_foot or re.fullmatch(r"[\d\s./-]+", as_text(_at(row, header.matches["date"][0][0]))):
        return False
    sizes = [
        _at(row, header.matches[role][0][0]) for role in layout.numbers if role in header.matches
    ]
    if any(map(numbers.read_cell, row if layout.series else sizes)):
        return False
    return not any(fold(text) in vocabulary.TYPES for text in texts)
