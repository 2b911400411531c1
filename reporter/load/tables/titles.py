"""What the words around a table say of it: its date, its scale and its currency."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import PurePosixPath

from reporter.errors import Fault, InputError, quoted
from reporter.load import concepts
from reporter.load.currencies import currencies_in
from reporter.load.grids.grid import Cell, Grid, as_text, filled_columns
from reporter.load.tables import dates, numbers

_SCALES = {"thousands": 1e3, "millions": 1e6, "billions": 1e9}
_DATE = re.compile(
    r"(?<![\d.])(?:\d{4}([-./_])\d\d?\1\d\d?|\d\d?([-./_])\d\d?\2(?:\d{4}|\d\d)|20\d{6}"
    r"|\d\d?(?:st|nd|rd|th)?[\s.»\"”-]+[^\W\d]{3,}[\s.,-]+\d{4}|[^\W\d]{3,}\.? \d\d?,? \d{4})(?!\d)"
)
_MONTH = re.compile(r"[^\W\d_]{3,}[\s_-]\d{4}(?!\d)|(?<![\d.])\d{4}[-_]\d\d(?![-_\d])")
_DAY_AND_MONTH = re.compile(r"(\d\d?)[-._](\d\d)\.?")
_SET_DATE = "Give it in the settings: defaults = { date = 2026-09-30 }."


@dataclass(frozen=True)
class Unit:
    """What `text` says that amounts are in. `basis` is "own", "reporting", or "" if it is silent.

    A `scale` of 0 is one that the text seems to name, but not beyond doubt.
    """

    text: str = ""
    scale: float | None = None
    currency: str | None = None
    basis: str = ""


@lru_cache(maxsize=2**12)
def unit_of(text: str) -> Unit:
    """Of one heading or title."""
    # Neither the "000" inside a number, nor a date.
    bare = re.sub(r"\b\d[\d\s.,']*\d{3}\b", "", text)
    found = concepts.concepts_of(bare)
    # In "Gap in USD, thousand KZT", the unit comes last.
    parts = reversed(re.split(r"[,(;]", bare))
    currency = next((codes[-1] for part in parts if (codes := currencies_in(part))), None)
    scales = {size for name, size in _SCALES.items() if name in found}
    if "bare_thousands" in found:
        scales.add(1e3 if currency or "own" in found else 0)
    if short := re.search(r"\((k|m)\)", text, re.I):
        scales.add(1e3 if short[1].lower() == "k" else 0)
    # "A limit of 5 million" is an amount, and no scale.
    if scales and re.search(
        r"(?<![\d.])(?!000\b)\d{1,3}\s*(?:thous|mi|bi|m[ln]|bn|ти|ты|мл)", bare
    ):
        scales.add(0)
    scale = None if not scales else scales.pop() if len(scales) == 1 else 0
    in_reporting = currency or found & {"equivalent", "home"}
    basis = (
        "own"
        if "own" in found and "equivalent" not in found
        else "reporting"
        if in_reporting
        else ""
    )
    return Unit(text, scale, currency, basis)


def stated_unit(titles: Iterable[list[Cell]], foot: Iterable[list[Cell]]) -> Unit:
    """Of the titles and the notes together. A label beside a figure speaks of that figure alone."""
    units = [unit_of(text) for text in _free_texts(titles)]
    for text in _free_texts(foot):
        unit = unit_of(text)
        # A note may speak of one row only, as "JPY in thousands" does.
        if unit.scale is not None:
            of_one_row = re.match(r"\W*[A-Z]{3}\b", text) or text.startswith("*")
            units.append(Unit(text, 0) if of_one_row else unit)
    scaled = [unit for unit in units if unit.scale is not None]
    based = [unit for unit in [*scaled, *units] if unit.basis and _is_about_amounts(unit)]
    scales = {unit.scale for unit in scaled}
    first = next(iter([*scaled, *based]), Unit())
    both = len({unit.basis for unit in based}) > 1 or (first.basis == "own" and first.currency)
    return Unit(
        first.text,
        scale=None if not scales else scales.pop() if len(scales) == 1 else 0,
        currency=next((unit.currency for unit in based if unit.currency), None),
        basis="both" if both else based[0].basis if based else "",
    )


def _is_about_amounts(unit: Unit) -> bool:
    """ "AZN equivalent" and "(in manats)" are; a title that only mentions a currency is not."""
    is_short = len(concepts.without(re.split(r"[,(;:]", unit.text)[-1]).split()) <= 3
    is_named = concepts.has(unit.text, "currency", "home", "capital")
    says_so = concepts.has(unit.text, "equivalent", "own")
    return unit.scale is not None or says_so or (is_short and not is_named)


def _free_texts(rows: Iterable[list[Cell]]) -> Iterator[str]:
    for row in rows:
        cells = [row[column] for column in filled_columns(row)]
        for cell, following in zip(cells, [*cells[1:], ""], strict=True):
            if isinstance(cell, str) and not numbers.read_cell(following):
                yield cell


def dates_in(text: str, date_format: str | None = None) -> list[tuple[str, set[dt.date]]]:
    """Each date in a text: the words before and after it, and the days that it may mean."""
    found = []
    for match in _DATE.finditer(text):
        written = re.sub(r"[»\"”]", " ", match[0]).replace("_", ".")
        readings = (date_format and dates.read_cell(written, date_format)) or dates.read_cell(
            written
        )
        if readings:
            near = text[max(match.start() - 25, 0) : match.start()] + " " + text[match.end() :][:15]
            found.append((near, set(readings.values())))
    return found


def date_of(grid: Grid, titles: list[list[Cell]], date_format: str | None) -> dt.date | None:
    """From a title, or else the sheet's name, or else the file's. Raises if in doubt."""
    stem = PurePosixPath(grid.file.replace("\\", "/")).stem
    lines = [" ".join(as_text(row[column]) for column in filled_columns(row)) for row in titles]
    in_title = _in_titles(grid, lines, date_format)
    in_sheet, in_file = (
        {day for _, days in dates_in(name, date_format) for day in days}
        for name in (grid.sheet or "", stem)
    )
    if part := _DAY_AND_MONTH.fullmatch(grid.sheet or ""):
        years = {str(day.year) for day in in_title} or re.findall(
            r"20\d\d", " ".join([*lines, stem])
        )
        in_sheet = {
            day for year in years for day in dates.read_cell(f"{part[1]}.{part[2]}.{year}").values()
        }
    if in_title and in_sheet and not in_title & in_sheet:
        cause = f"the title says {min(in_title)}, but the sheet's name says {min(in_sheet)}."
        raise InputError(Fault("two_dates", cause, "Make them agree.", grid.file, grid.sheet))
    days = (in_title & in_sheet) or (in_title & in_file) or in_title or in_sheet or in_file
    if len(days) > 1:
        cause = f"its date may be {min(days)} or {max(days)}."
        remedy = f'Say which form it has, as date_format = "DD/MM/YYYY". Or else: {_SET_DATE}'
        raise InputError(Fault("ambiguous_date", cause, remedy, grid.file, grid.sheet))
    return days.pop() if days else _month_end([*lines, grid.sheet or "", stem])


def other_date_of_file(grid: Grid, day: dt.date, date_format: str | None) -> dt.date | None:
    """A title may have been left from an earlier file. A name may be of the next working day."""
    stem = PurePosixPath(grid.file.replace("\\", "/")).stem
    named = {one for _, days in dates_in(stem, date_format) for one in days}
    is_one_of_many = bool(dates_in(grid.sheet or "") or _DAY_AND_MONTH.fullmatch(grid.sheet or ""))
    is_far = all(abs((one - day).days) > 3 for one in named)
    return min(named) if named and is_far and not is_one_of_many else None


def _in_titles(grid: Grid, lines: list[str], date_format: str | None) -> set[dt.date]:
    """A form's title block also dates its regulation, and its printing."""
    found = [
        (line, near, days)
        for line in lines
        for near, days in dates_in(line, date_format)
        if not concepts.has(near, "other_date")
    ]
    cued = {line for line, near, _ in found if concepts.has(near, "as_of")}
    found = [entry for entry in found if entry[0] in cued] or [
        entry for entry in found if not concepts.has(entry[0], "other_date")
    ]
    if others := [line for line, _, days in found if days != found[0][2]]:
        cause = f"the titles have several dates: see {quoted(others[0])}."
        raise InputError(Fault("two_dates", cause, _SET_DATE, grid.file, grid.sheet))
    return found[0][2] if found else set()


def _month_end(texts: list[str]) -> dt.date | None:
    for text in texts:
        written = (re.sub("_", "-", month) for month in _MONTH.findall(_DATE.sub("", text)))
        if len(days := {day for month in written for day in dates.read_cell(month).values()}) == 1:
            return days.pop()
    return None
