"""Sorts the rows under a header into data, totals and remarks."""

import re
from dataclasses import dataclass, field

from reporter.load import dates, numbers, vocabulary
from reporter.load.grid import Cell, Grid, as_text
from reporter.load.header import Header, Layout


@dataclass
class Body:
    """Indices into the grid. Any row in doubt counts as data, where it will raise a fault."""

    data: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    remarks: list[int] = field(default_factory=list)


def sort_rows(grid: Grid, header: Header, layout: Layout, date_format: str | None) -> Body:
    date_column = header.matches["date"][0][0]
    labels = [
        header.matches[role][0][0] for role in ("bank", "desk", "type") if role in header.matches
    ]
    below = range(header.index + 1, len(grid.rows))
    dated = [bool(dates.read_cell(_at(grid.rows[at], date_column), date_format)) for at in below]
    last = max((at for at, has_date in zip(below, dated, strict=True) if has_date), default=None)

    body = Body()
    for at, has_date in zip(below, dated, strict=True):
        row = grid.rows[at]
        if has_date:
            total = not layout.series and _is_dated_total(row, labels, header)
            (body.totals if total else body.data).append(at)
        elif _is_total(row, header, layout, is_last=last is not None and at == last + 1):
            body.totals.append(at)
        elif _is_remark(row, header, date_column, at_foot=last is not None and at > last):
            body.remarks.append(at)
        else:
            body.data.append(at)
    return body


def _at(row: list[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else ""


def _is_total_word(cell: Cell) -> bool:
    return isinstance(cell, str) and vocabulary.fold(cell) in vocabulary.TOTALS


def _is_dated_total(row: list[Cell], labels: list[int], header: Header) -> bool:
    """A share may be called Total, but then its row has a type."""
    if any(_is_total_word(_at(row, column)) for column in labels):
        return True
    untyped = "type" in header.matches and _at(row, header.matches["type"][0][0]) == ""
    return untyped and any(map(_is_total_word, row))


def _is_total(row: list[Cell], header: Header, layout: Layout, *, is_last: bool) -> bool:
    filled = [cell for cell in row if cell != ""]
    if not any(numbers.read_cell(cell) for cell in filled):
        return False
    for cell in filled:
        words = vocabulary.words(as_text(cell))
        if _is_total_word(cell) or vocabulary.TOTALS & {*words[:1], *words[-1:]}:
            return True
    # A bare sum under the last row, as Excel's AutoSum leaves it.
    summed = {header.matches[role][0][0] for role in layout.numbers if role in header.matches}
    bare = all(cell == "" or column in summed for column, cell in enumerate(row))
    return is_last and bare and not layout.series


def _is_remark(row: list[Cell], header: Header, date_column: int, *, at_foot: bool) -> bool:
    texts = [as_text(cell) for cell in row]
    if texts == header.names or texts[0].startswith("# "):
        return True
    # Among the rows a lone label may head a section, such as "Short positions": never skip it.
    if not at_foot or re.fullmatch(r"[\d\s./-]+", as_text(_at(row, date_column))):
        return False
    return not any(
        numbers.read_cell(cell) or vocabulary.fold(as_text(cell)) in vocabulary.TYPES
        for cell in row
    )
