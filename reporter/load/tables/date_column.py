"""What only a whole column can tell of its dates: their order, their zone, and Excel's swaps."""

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from zoneinfo import ZoneInfo

from reporter.config.inputs import InputFile
from reporter.load.grids.grid import Cell, as_text
from reporter.load.tables import dates

_STAMP = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?\s*(?:Z|[-+]\d\d:?\d\d)")
_FROM_1904 = dt.timedelta(days=1462)
_DAY = dt.timedelta(days=1)
_Readings = Mapping[Cell, dict[str, dt.date]]


@dataclass
class DateColumn:
    """`days` is by cell. `doubt` is a cell left unsettled, with a code, cause and remedy."""

    days: dict[Cell, dt.date]
    notes: list[str]
    doubt: tuple[Cell, str, str, str] | None = None


def read_dates(cells: list[Cell], spec: InputFile, *, from_1904: bool) -> DateColumn:
    distinct = list(dict.fromkeys(cells))
    readings = {cell: dates.read_cell(cell, spec.date_format) for cell in distinct}
    column = DateColumn({}, [])
    order = _order(readings, column)
    column.days = {
        cell: found.get(order) or min(found.values()) for cell, found in readings.items() if found
    }
    if from_1904 and (
        serials := [c for c in column.days if re.fullmatch(r"\d{5}(\.\d*)?", as_text(c))]
    ):
        column.days |= {cell: column.days[cell] + _FROM_1904 for cell in serials}
        column.notes.append("dates_from_1904")
    _unswap(column)
    _to_local_days(column, spec.timezone)
    return column


def _order(readings: _Readings, column: DateColumn) -> str:
    shown = {next(iter(found)) for found in readings.values() if len(found) == 1}
    unsure = [cell for cell, found in readings.items() if len(set(found.values())) > 1]
    if len(shown) > 1:
        first = next(cell for cell, found in readings.items() if list(found) == [dates.MONTH_FIRST])
        cause = "the month comes first here, but the day comes first in other rows."
        column.doubt = (
            first,
            "mixed_dates",
            cause,
            "Write all dates in one form, such as 2026-09-30.",
        )
    elif unsure and not shown:
        cause = "the day or the month may come first, and no other row settles it."
        remedy = 'Say which in the settings: date_format = "DD/MM/YYYY", or "MM/DD/YYYY".'
        column.doubt = unsure[0], "ambiguous_date", cause, remedy
    elif unsure and shown == {dates.MONTH_FIRST}:
        column.notes.append("month_first")
    return min(shown, default=dates.DAY_FIRST)


def _unswap(column: DateColumn) -> None:
    """Excel of another country takes 08/11 for 11 August, and leaves 13/11 as text."""
    typed = [cell for cell in column.days if isinstance(cell, dt.date)]
    texts = [cell for cell in column.days if re.match(r"\d\d?[-./]\d\d?[-./]", as_text(cell))]
    if not (typed and texts) or any(day.day > 12 for day in typed):
        return
    if any(column.days[cell].day <= 12 for cell in texts):
        return
    swapped = column.days | {day: day.replace(month=day.day, day=day.month) for day in typed}
    if swapped == column.days or (_in_order(column.days) and not _in_order(swapped)):
        return
    if _in_order(swapped) and not _in_order(column.days):
        column.days = swapped
        column.notes.append("dates_unswapped")
        return
    first = next(day for day in typed if day.day != day.month)
    cause = "Excel may have swapped this day and month: days after the 12th are left as text."
    column.doubt = first, "swapped_dates", cause, "Import the file again, with its dates as text."


def _in_order(days: dict[Cell, dt.date]) -> bool:
    steps = [(later - earlier).days for earlier, later in pairwise(days.values())]
    return min(steps) >= 0 or max(steps) <= 0


def _to_local_days(column: DateColumn, zone: str | None) -> None:
    """Midnight east of Greenwich, written in UTC, is the evening before."""
    stamps = {
        cell: dt.datetime.fromisoformat(re.sub(r"\s+(?=[-+Z])", "", cell))
        for cell in column.days
        if isinstance(cell, str)
        and _STAMP.fullmatch(cell)
        and cell[11:13] < "24"
        and cell[14] < "6"
    }
    if zone:
        column.days |= {cell: at.astimezone(ZoneInfo(zone)).date() for cell, at in stamps.items()}
        return
    late = {
        cell: at
        for cell, at in stamps.items()
        if not at.utcoffset() and at.hour > 12 and at.minute in (0, 30) and not at.second
    }
    weekdays = [at.weekday() for at in late.values()]
    fridays, sundays = weekdays.count(4), weekdays.count(6)
    evening = all(at.hour >= 18 for at in late.values())
    if sundays > 2 * fridays and evening:
        column.days |= {cell: at.date() + _DAY for cell, at in late.items()}
        column.notes.append("utc_midnights")
    elif late and (sundays > 2 * fridays or (evening and fridays <= 2 * sundays)):
        cause = "this time in UTC may be midnight of the next day where the quote was made."
        remedy = 'Name the zone in the settings: timezone = "Europe/Berlin", or "UTC".'
        column.doubt = next(iter(late)), "ambiguous_date", cause, remedy
