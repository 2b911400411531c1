"""Numbers as people write them. What one cell leaves open, its column must settle."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from reporter.load.currencies import currency_of
from reporter.load.grids.grid import Cell, Percent

DASHES = frozenset("-−–—")

_SPELLING = str.maketrans(dict.fromkeys("−–‑", "-") | dict.fromkeys("’ʼ'\u00a0\u202f\u2009", " "))
_PARTS = re.compile(
    r"([^\d.,]*(?:(?<=[^\W\d])\.(?!\d))?[^\d.,]*)([\d.,][\d., ]*(?:[eE][-+]?\d+)?)(\D*)"
)
_SIGNS = {"": 1, "+": 1, "-": -1, "()": -1}


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"\d*|[1-9]\d{{0,2}}(?P<group>[{grouping} ])\d{{3}}(?:(?P=group)\d{{3}})*"
    return re.compile(rf"(?=[{decimal}]?\d)(?:{whole})(?:[{decimal}]\d*)?(?:[eE][-+]?\d+)?", re.A)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_OTHER = {".": ",", ",": "."}


@dataclass(frozen=True, slots=True)
class Number:
    """A cell's value under each decimal mark that fits it, and the sign beside it."""

    values: dict[str, float]
    unit: str | None = None  # a currency's code, or "%"

    @property
    def ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1


def read_cell(cell: Cell) -> Number | None:
    """`None` if the cell is no number under either mark."""
    if isinstance(cell, Percent):
        return Number(dict.fromkeys(".,", float(cell[:-1])), "%")
    if not isinstance(cell, str):
        finite = isinstance(cell, float) and math.isfinite(cell)
        return Number(dict.fromkeys(".,", cell)) if finite and isinstance(cell, float) else None
    parts = _PARTS.fullmatch(cell.translate(_SPELLING).strip()) if len(cell) < 64 else None
    if not parts:
        return None
    digits, around = parts[2].strip(), parts[1] + parts[3]
    sign, unit = 1, None
    if around:
        marks, word = re.sub(r"[^-+()]", "", around), re.sub(r"[-+() ]", "", around)
        unit = word if word in ("%", "") else currency_of(word)
        if marks not in _SIGNS or unit is None or (marks == "()" and "(" not in parts[1]):
            return None
        sign = _SIGNS[marks]
    values = {
        mark: sign * float(digits.replace(" ", "").replace(_OTHER[mark], "").replace(mark, "."))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(digits)
    }
    sound = values and all(map(math.isfinite, values.values()))
    return Number(values, unit or None) if sound else None


def marks_shown(readings: Iterable[Number | None]) -> set[str]:
    """The decimal marks of the cells that can be read in one way only."""
    return {next(iter(cell.values)) for cell in readings if cell and len(cell.values) == 1}


def read_plain(cells: Sequence[Cell], decimal: str | None) -> list[float] | None:
    """A shortcut for the usual column: bare digits, and one mark that is shown to be decimal."""
    if not cells:
        return []
    try:
        text = "\n".join(cells)  # type: ignore[arg-type]
        if "," in text and "." not in text and decimal != ".":
            text = text.replace(",", ".")
        elif decimal == ",":
            return None
        if _NOT_PLAIN.search(text) or ("." in text and not _SHOWS_DECIMAL.search(text)):
            return None
        values = [float(cell) if cell else math.nan for cell in text.split("\n")]
    except (TypeError, ValueError):
        return None
    sound = len(values) == len(cells) and math.inf not in map(abs, values)
    return values if sound else None


_NOT_PLAIN = re.compile(r"[^-0-9.\n]")
_SHOWS_DECIMAL = re.compile(r"\.(?!\d{3}$)|\d{4}\.|^-?0\.", re.M)
