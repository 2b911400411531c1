"""The bank's holidays: dates, a file of dates, or a country."""

import datetime as dt
import re
from typing import TYPE_CHECKING

import numpy as np

from reporter.base.arrays import Dates
from reporter.config.inputs import InputFile
from reporter.config.settings import BankSettings
from reporter.errors import Fault, InputError
from reporter.load.files import Files
from reporter.load.grids import any_file
from reporter.load.log import Log
from reporter.load.tables import dates
from reporter.load.tables.header import Header, Layout, find_header
from reporter.load.tables.table import Place, Table

if TYPE_CHECKING:
    from holidays import HolidayBase

_LAYOUT = Layout("holidays", required=(), series=True)
_FIRST_YEAR = 1990


def read_calendar(
    bank: BankSettings, files: Files, last_year: int, log: Log, settings_file: str
) -> np.busdaycalendar:
    """A country's calendar also knows the weekend days on which it worked."""
    days: list[dt.date] = []
    worked: list[dt.date] = []
    for entry in bank.holidays:
        if isinstance(entry, dt.date):
            days.append(entry)
        elif re.fullmatch(r"\d{4}-\d\d-\d\d", entry) and (found := dates.read_cell(entry)):
            days.append(found[dates.DAY_FIRST])
        elif re.fullmatch("[A-Za-z]{2,3}", entry):
            country = _of_country(entry, last_year, settings_file)
            days += country.keys()
            worked += country.weekend_workdays
        else:
            days += filter(None, _from_file(entry, files, log).tolist())
    holidays = np.array(days, dtype="datetime64[D]")
    if not worked:
        return np.busdaycalendar(bank.weekmask, holidays)
    # NumPy knows no working Sunday, so here every other weekend day is a holiday.
    every_day = np.arange("1900-01-01", f"{last_year + 2}-01-01", dtype="datetime64[D]")
    weekends = every_day[~np.is_busday(every_day, bank.weekmask)]
    days_off = np.setdiff1d(weekends, np.array(worked, dtype="datetime64[D]"))
    return np.busdaycalendar([True] * 7, np.union1d(days_off, holidays))


def _of_country(code: str, last_year: int, settings_file: str) -> "HolidayBase":
    import holidays

    try:
        return holidays.country_holidays(code.upper(), years=range(_FIRST_YEAR, last_year + 1))
    except NotImplementedError:
        cause = "`bank.holidays` names no known country."
        remedy = 'Give a code such as "AZ", a list of dates, or a file.'
        raise InputError(Fault("bad_setting", cause, remedy, settings_file, value=code)) from None


def _from_file(name: str, files: Files, log: Log) -> Dates:
    """The column called "date", or else the first one: a bare list needs no heading."""
    spec = InputFile(path=name)
    grids = [
        grid
        for sheets in any_file.read_grids(files.one(name), spec)
        for grid in sheets
        if grid.rows
    ]
    if len(grids) != 1:
        cause = "the holidays must be on one sheet, which is not empty."
        raise InputError(Fault("empty", cause, "List one date a row.", name))
    grid = grids[0]
    header = find_header(grid, _LAYOUT, spec)
    if "date" not in header.matches:
        has_heading = not any(char.isdigit() for char in str(grid.rows[0][0]))
        header = Header(0, 0 if has_heading else -1, [["date"]], {"date": [[0]]})
    column, start = header.matches["date"][0][0], header.index + 1
    rows = [row + [""] * column for row in grid.rows[start:]]
    places = [Place(grid.file, grid.sheet, number) for number in grid.numbers[start:]]
    return Table(
        grid, header, _LAYOUT, spec, log, header.names, rows, places, {"date": column}
    ).dates()
