"""CSV, TSV and their kin."""

import csv
import io
import re
from collections import Counter
from itertools import islice

import pandas as pd

from reporter.errors import Fault, InputError
from reporter.load import size_limits
from reporter.load.grids.grid import Cell, Grid

# The comma is last, since it also stands in numbers and in titles.
_SEPARATORS = "\t;|,"
_LARGE, _NARROW = 1_000_000, 100  # characters, and columns


def read(text: str, file: str) -> Grid:
    size_limits.check(max(text.count("\n"), text.count("\r")), size_limits.ROWS, "rows", file)
    hint = re.match(r'"?sep=([^"\r\n])"?', text)
    separator = hint[1] if hint else _separator(text)
    size_limits.check(text.count(separator), size_limits.CELLS, "cells", file)

    body = text[hint.end() :] if hint else text
    if len(body) > _LARGE and (plain := _read_plain(body, separator)):
        kept = [number for number, row in enumerate(plain, 1) if any(row)]
        return Grid(file, [plain[number - 1] for number in kept], kept, separator=separator)
    # An empty last line shows whether a quotation mark was left open.
    lines = io.StringIO(body + "\n\n", newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
    rows: list[list[Cell]] = []
    numbers: list[int] = []
    start = 1
    cells: list[str] = []
    try:
        for cells in reader:
            if reader.line_num > start and _swallows_rows(cells, separator):
                raise InputError(_open_quote(file, start))
            row: list[Cell] = list(map(str.strip, cells))
            if any(row):
                rows.append(row)
                numbers.append(start)
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(_open_quote(file, start)) from None
    if cells:
        raise InputError(_open_quote(file, numbers[-1] if numbers else 1))
    size_limits.check(max(map(len, rows), default=0), size_limits.COLUMNS, "columns", file)
    return Grid(file, rows, numbers, separator=separator)


def _read_plain(text: str, separator: str) -> list[list[Cell]] | None:
    """Three times as fast, for a narrow table with no quotation marks and no ragged rows."""
    text = text.replace("\r\n", "\n").rstrip("\n")
    width = text.partition("\n")[0].count(separator) + 1
    is_even = text.count(separator) == (width - 1) * (text.count("\n") + 1)
    if not (is_even and 1 < width <= _NARROW and separator in _SEPARATORS) or any(
        mark in text for mark in '"\r\0\ufeff'
    ):
        return None
    try:
        table = pd.read_csv(
            io.StringIO(text),
            sep=separator,
            header=None,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
        )
    except pd.errors.ParserError:
        return None
    for number, column in table.items():
        if any(cell != cell.strip() for cell in column.unique()):
            table[number] = column.map(str.strip).astype(object)
    rows: list[list[Cell]] = table.to_numpy().tolist()
    return rows


def _separator(text: str) -> str:
    """The first separator that splits most lines into one number of cells."""
    lines = [line for line in islice(text[:2_000_000].splitlines(), 200) if line.strip()]
    bare = [re.sub(r'"[^"]*"', "", line) for line in lines]
    agreeing = {}
    for separator in _SEPARATORS:
        counts = Counter(count for line in bare if (count := line.count(separator)))
        agreeing[separator] = max(counts.values(), default=0)
    most = max(agreeing.values())
    enough = max(0.6 * most, min(2, most), 1)
    return next((separator for separator in _SEPARATORS if agreeing[separator] >= enough), ",")


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """A cell may hold line breaks, but not what looks like whole further rows."""
    later_lines = (line for cell in cells for line in cell.splitlines()[1:])
    return any(
        line.count(separator) >= max(len(cells) - 1, 2)
        and any(re.fullmatch(r"[-+\d\s.,/]*\d", field) for field in line.split(separator))
        for line in later_lines
    )


def _open_quote(file: str, row: int) -> Fault:
    cause = "a quotation mark is never closed, or a cell is far too long."
    return Fault("open_quote", cause, "Close or remove it; the file may be cut off.", file, row=row)
