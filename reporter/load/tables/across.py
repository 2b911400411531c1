"""Finds a table whose columns are currencies, dates, buckets or desks."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from reporter.base.names import fold
from reporter.config.inputs import InputFile
from reporter.load import concepts, vocabulary
from reporter.load.currencies import labelled_currency
from reporter.load.grids.grid import Cell, Grid, as_text, cell_at, filled_columns
from reporter.load.tables import dates, numbers
from reporter.load.tables.body import is_total_label, lone_label
from reporter.load.tables.header import (
    Header,
    Layout,
    header_blocks,
    is_ignored,
    is_plain_title,
)
from reporter.load.tables.titles import dates_in, unit_of
from reporter.load.tenors import span_of

_NO_KEYS = ("ratio", "average", "cumulative", "rate", "planned")


@dataclass(frozen=True)
class Across:
    """`keys` are by column: what it is of, and the labels that are left of its heading."""

    role: str
    header: Header
    keys: dict[int, tuple[Cell, list[Cell]]]

    @property
    def count(self) -> int:
        return len({key for key, _ in self.keys.values()})


def find_across(grid: Grid, layout: Layout, spec: InputFile) -> Across | None:
    """The header with the most keys across. A statement with one column of amounts has none."""
    best = None
    for block in header_blocks(grid):
        for role in layout.across:
            found = Across(role, block, _keys(grid, block, role, spec))
            if not found.keys or not _has_numbers(grid, found):
                continue
            is_later = best and found.count == best.count and found.role == best.role
            if best and is_later and block.top <= best.header.index:
                best = found if is_plain_title(grid, best.header.top, block.top) else best
            elif not best or found.count > best.count or (is_later and found.count == 1):
                best = found
    return best


def blocks(grid: Grid, layout: Layout, spec: InputFile) -> list[Grid]:
    """Where a header with keys across is repeated under a label of its own, each table apart."""
    found = find_across(grid, layout, spec) if layout.across and grid.rows else None
    if not found or found.count < 2:
        return [grid]
    top, last = found.header.top, found.header.index
    first_key = min(found.keys)
    repeats = [
        n
        for n in range(last, len(grid.rows))
        if grid.rows[n][first_key:] == grid.rows[last][first_key:]
    ]
    starts = [repeat - (last - top) for repeat in repeats]
    # The labels just above a later header are its own titles, and so are as many above the first.
    labels = 0
    while starts[1:] and labels < top and lone_label(grid.rows[starts[1] - labels - 1]):
        labels += 1
    shared = list(range(top - labels))
    ends = [*(start - labels for start in starts[1:]), len(grid.rows)]
    parts = []
    for start, end in zip(starts, ends, strict=True):
        rows = shared + list(range(start - labels, end))
        title = lone_label(grid.rows[start - 1]) if labels else None
        numbers = [grid.numbers[n] for n in rows]
        block = title or f"row {grid.numbers[start]}"
        parts.append(replace(grid, rows=[grid.rows[n] for n in rows], numbers=numbers, block=block))
    return parts if len(parts) > 1 else [grid]


def single_column(grid: Grid) -> Across | None:
    """A statement of one date: labels, and one column of amounts."""
    labelled = [
        (index, column)
        for index, row in enumerate(grid.rows)
        for column in filled_columns(row)[1:]
        if numbers.read_cell(row[column]) and any(map(is_words, row[:column]))
    ]
    counts = Counter(column for _, column in labelled)
    if not counts or max(counts.values()) < 2:
        return None
    first = min(index for index, _ in labelled)
    blocks = [block for block in header_blocks(grid) if block.index < first]
    above = max(blocks, key=lambda block: block.index, default=Header(first, first - 1, []))
    headings = dict(enumerate(above.names))
    columns = [
        column
        for column, count in counts.items()
        if 2 * count > max(counts.values())
        and not concepts.has(headings.get(column, ""), "serial", *concepts.ASIDE)
    ]
    if len(columns) != 1:
        return None
    units: list[Cell] = [headings[columns[0]]] if unit_of(headings.get(columns[0], "")).text else []
    return Across("", above, {columns[0]: ("", units)})


def turned(grid: Grid) -> Grid:
    """A table on its side, upright. Titles above it stay."""
    widths = [len(filled_columns(row)) for row in grid.rows]
    top = next((index for index, width in enumerate(widths) if 2 * width > max(widths)), 0)
    end = max(index for index, width in enumerate(widths) if width > 1 or index == top) + 1
    block, numbers = grid.rows[top:end], grid.numbers[top:end]
    columns = sorted({column for row in block for column in filled_columns(row)})
    origins = {
        top + index: {n: (number, str(column + 1)) for n, number in enumerate(numbers)}
        for index, column in enumerate(columns)
    }
    return replace(
        grid,
        rows=[
            *grid.rows[:top],
            *([cell_at(row, column) for row in block] for column in columns),
            *grid.rows[end:],
        ],
        numbers=[*grid.numbers[:top], *[numbers[0]] * len(columns), *grid.numbers[end:]],
        spans={},
        origins=origins,
    )


def _keys(
    grid: Grid, header: Header, role: str, spec: InputFile
) -> dict[int, tuple[Cell, list[Cell]]]:
    if role == "desk":
        return _desks(header)
    keys: dict[int, tuple[Cell, list[Cell]]] = {}
    for column, labels in enumerate(header.parts):
        name = ", ".join(map(as_text, labels))
        if is_ignored(labels, spec) or (role != "bucket" and concepts.has(name, *_NO_KEYS)):
            continue
        for label in reversed(labels):
            if found := key_in(label, role, spec):
                rest = [other for other in labels if other is not label]
                if not (role == "currency" and any(map(is_total_label, rest))):
                    keys[column] = found[0], rest + found[1]
                break
    below = grid.rows[header.index + 1 : header.index + 2]
    first = min(filled_columns(below[0]), default=0) if below else 0
    return keys if keys and min(keys) > first else {}


def key_in(label: Cell, role: str, spec: InputFile) -> tuple[Cell, list[Cell]] | None:
    """The key in a label, and what else it says: "USD, thousands"."""
    text = as_text(label)
    own = {fold(word): ours for word, ours in (spec.words or {}).get(role, {}).items()}
    text = own.get(fold(text), text)
    if role == "bucket":
        return (text, []) if span_of(text) or concepts.has(text, "non_interest") else None
    if role == "date":
        if not isinstance(label, float) and dates.read_cell(label, spec.date_format):
            return label, []
        found = dates_in(text, spec.date_format)
        if len(found) != 1 or len(found[0][1]) > 1 or len(text) > 60:
            return None
        return min(found[0][1]), [text] if unit_of(text).scale is not None else []
    if isinstance(label, str) and not text.isdigit() and (code := labelled_currency(text)):
        return code, []
    code, rest = text[:3], text[3:].strip(" ,")
    is_code = code.isupper() and labelled_currency(code) and not text[3:4].isalpha()
    # "AZN equivalent" is in that currency, and not a position in it.
    return (code, [rest]) if is_code and not concepts.has(rest, "equivalent", "total") else None


def _desks(header: Header) -> dict[int, tuple[Cell, list[Cell]]]:
    """The columns between the dates and their total. The total then proves that they are parts."""
    names = header.names
    dated = [n for n, name in enumerate(names) if vocabulary.rank("date", name) is not None]
    totals = [
        n
        for n, name in enumerate(names)
        if concepts.has(name, "total") and not concepts.has(name, "cumulative")
    ]
    if not (dated and totals):
        return {}
    columns = [n for n in range(dated[0] + 1, totals[0]) if names[n] and n not in dated]
    return {n: (header.parts[n][-1], header.parts[n][:-1]) for n in columns}


def _has_numbers(grid: Grid, across: Across) -> bool:
    below = grid.rows[across.header.index + 1 : across.header.index + 201]
    cells = [cell_at(row, column) for row in below if not lone_label(row) for column in across.keys]
    counts = Counter(cell for cell in cells if cell != "" and cell not in numbers.DASHES)
    numeric = sum(count for cell, count in counts.items() if numbers.read_cell(cell))
    return 4 * numeric >= 3 * counts.total() > 0


def is_words(cell: Cell) -> bool:
    return (
        isinstance(cell, str)
        and bool(re.search(r"[^\W\d_]{2}", cell))
        and not numbers.read_cell(cell)
    )
