"""Dates as people write them. What one cell leaves open, its column must settle."""

import calendar
import datetime as dt
import re
from functools import cache, lru_cache

from babel.dates import get_day_names, get_month_names

from reporter.base.names import fold, words
from reporter.load.grids.grid import Cell, as_text

DAY_FIRST, MONTH_FIRST = "day first", "month first"

_LOCALES = ("en", "en_GB", "az", "uk", "sr", "sr_Latn", "ru", "tr")
_EXCEL_EPOCH = dt.date(1899, 12, 30)
# From 1954 to 2119, so that a year or a row number is not taken for a date.
_SERIALS = range(20_000, 80_000)
_TIME = re.compile(
    r"(?:T|,?\s+)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[AP]M)?\s*(?:Z|UTC|GMT|[-+]\d\d:?\d\d)?$",
    re.I,
)
_NUMERIC = re.compile(r"(\d{1,4})\s*([-./ ])\s*(\d{1,2})\s*\2\s*(\d{1,4})", re.A)
_MONTH = re.compile(r"(\d{4})[-/M](\d\d?)|(\d\d?)[-./](\d{4})", re.A)
# "2026 р.", "2026-cı il", "30th" and the like.
_YEAR_WORD = re.compile(
    r"(?<=\d)[.\s]*(?:р|року|г|года|год|године|god|godine|-c[iıuü] il)?\.?$", re.I
)
_FILLERS = {"st", "nd", "rd", "th", "of"}
_TOKENS = {
    "YYYY": "%Y",
    "YY": "%y",
    "MMMM": "%B",
    "MMM": "%b",
    "MM": "%m",
    "M": "%m",
    "DD": "%d",
    "D": "%d",
}


@lru_cache(maxsize=2**16)
def read_cell(cell: Cell, date_format: str | None = None) -> dict[str, dt.date]:
    """The cell's date under each order that fits it; empty if it is no date."""
    if isinstance(cell, dt.date):
        return _either(cell)
    text = as_text(cell).replace("\u00a0", " ")
    if len(text) > 64:
        return {}
    if date_format and isinstance(cell, str):
        return _either(_by_format(text, date_format))
    if re.fullmatch(r"(19|2\d)\d{6}", text, re.A):
        return _either(_date(text[:4], text[4:6], text[6:]))
    if serial := re.fullmatch(r"(\d{5})([.,]\d*)?", text, re.A):
        days = int(serial[1])
        return _either(_EXCEL_EPOCH + dt.timedelta(days) if days in _SERIALS else None)

    text = _YEAR_WORD.sub("", _TIME.sub("", text))
    if parts := _NUMERIC.fullmatch(text):
        first, mark, second, third = parts.groups()
        if len(first) == 4:
            return _either(_date(first, second, third))
        readings = {DAY_FIRST: _date(third, second, first)}
        # No country writes the month first with dots.
        if mark != ".":
            readings[MONTH_FIRST] = _date(third, first, second)
        return {order: day for order, day in readings.items() if day}
    if month := _MONTH.fullmatch(text):
        return _either(_date(month[1] or month[4], month[2] or month[3]))
    return _either(_from_words(text))


def _either(day: dt.date | None) -> dict[str, dt.date]:
    return {DAY_FIRST: day, MONTH_FIRST: day} if day and 1900 <= day.year <= 2200 else {}


def _date(year: str, month: str | int, day: str | None = None) -> dt.date | None:
    """Without a day, the month's end. Two-digit years run from 1969 to 2068, as in POSIX."""
    if len(year) not in (2, 4):
        return None
    number = int(year) + (0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000)
    try:
        last = calendar.monthrange(number, int(month))[1]
        return dt.date(number, int(month), int(day) if day else last)
    except ValueError:
        return None


def _by_format(text: str, date_format: str) -> dt.date | None:
    """`date_format` is in strftime's form, or Excel's: DD/MM/YYYY."""
    if "%" not in date_format:
        date_format = re.sub(
            "|".join(_TOKENS), lambda found: _TOKENS[found[0]], date_format.upper()
        )
    for candidate in (text, _TIME.sub("", text)):
        try:
            day = dt.datetime.strptime(candidate, date_format).date()
        except (ValueError, re.error):
            continue
        return day if re.search("%[dj]", date_format) else _date(str(day.year), day.month)
    return None


def _from_words(text: str) -> dt.date | None:
    tokens = [token for word in words(text) for token in re.findall(r"[0-9]+|\D+", word)]
    digits = [token for token in tokens if token.isascii() and token.isdigit()]
    if not digits:
        return None
    months, weekdays = _names()
    names = [token for token in tokens if token not in digits and token not in _FILLERS]
    names = names[1:] if len(names) == 2 and names[0] in weekdays else names
    if len(names) != 1 or names[0] not in months:
        return None
    if len(digits) == 1:
        # "Sep-26" could be a month or a day.
        return _date(digits[0], months[names[0]]) if len(digits[0]) == 4 else None
    day, year = digits[::-1][:2] if len(digits[0]) == 4 else digits[:2]
    return _date(year, months[names[0]], day) if len(digits) == 2 and len(day) <= 2 else None


@cache
def _names() -> tuple[dict[str, int], set[str]]:
    """Month numbers by name, and the names of weekdays. A name's first three letters serve too."""
    months: dict[str, int] = {}
    weekdays: set[str] = set()
    for locale in _LOCALES:
        for width in ("wide", "abbreviated"):
            weekdays.update(map(fold, get_day_names(width, locale=locale).values()))
            for context in ("format", "stand-alone"):
                for number, name in get_month_names(width, context, locale).items():
                    months[fold(name)] = number
    short: dict[str, set[int]] = {}
    for name, number in months.items():
        short.setdefault(name[:3], set()).add(number)
    return {name: min(found) for name, found in short.items() if len(found) == 1} | months, weekdays
