"""What every format is read into, before anything is known of its meaning."""

import datetime as dt
from dataclasses import dataclass
from typing import TypeAlias

# Text is stripped, and an empty cell is "". Only workbooks and JSON give the other types.
Cell: TypeAlias = str | float | dt.date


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


def as_text(cell: Cell) -> str:
    """A cell as the user sees it: the ticker 7203 is not "7203.0"."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
