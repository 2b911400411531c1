"""What every format is read into, before anything is known of its meaning."""

import datetime as dt
from dataclasses import dataclass, field
from typing import Self, TypeAlias

# Text is stripped, and an empty cell is "". Only workbooks and JSON give the other types.
Cell: TypeAlias = str | float | dt.date
# Where the user finds a cell: the number of its row, and a name for its column.
Origin: TypeAlias = tuple[int, str]


class Percent(str):
    """A workbook's cell that is formatted as a percentage, as it shows: 0.262 is "26.2%"."""

    fraction: float

    @classmethod
    def of(cls, fraction: float) -> Self:
        cell = cls(f"{fraction * 100:.13g}%")
        cell.fraction = fraction
        return cell


@dataclass(frozen=True)
class Grid:
    """Rows of cells, with the number under which the user finds each row.

    `separator` is set for delimited text. `remarks` is text from outside the rows.
    """

    file: str
    rows: list[list[Cell]]
    numbers: list[int]
    sheet: str | None = None
    separator: str | None = None
    remarks: str = ""
    # Cells merged across: the last column, by the row's number and the first column.
    spans: dict[tuple[int, int], int] = field(default_factory=dict)
    merged_down: frozenset[int] = frozenset()  # rows that take a label from a merged cell above
    hidden: frozenset[int] = frozenset()  # rows, by their numbers
    from_1904: bool = False  # its serial dates count from 1904, as on an old Mac
    shown_scaled: bool = False  # a number format shows amounts in thousands or millions
    scale_in_format: str = ""  # a number format writes this scale after undivided amounts
    block: str = ""  # the title of one of several tables in a sheet
    # Of a grid that was turned or unfolded: its cells' origins, by the index of the row.
    origins: dict[int, dict[int, Origin]] = field(default_factory=dict)


def as_text(cell: Cell) -> str:
    """A cell as the user sees it: the ticker 7203 is not "7203.0"."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def cell_at(row: list[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else ""


def filled_columns(row: list[Cell]) -> list[int]:
    return [column for column, cell in enumerate(row) if cell != ""]
