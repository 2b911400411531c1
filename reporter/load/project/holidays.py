"""The bank's holidays: dates, a file of dates, or a country."""

import datetime as dt
import re

import numpy as np

from reporter.base.arrays import Dates
from reporter.config.inputs import InputFile
from reporter.errors import Fault, InputError
from reporter.load.files import Files
from reporter.load.grids import any_file
from reporter.load.log import Log
from reporter.load.tables import dates
from reporter.load.tables.header import Header, Layout, find_header
from reporter.load.tables.table import Table

_LAYOUT = Layout("holidays", required=(("date",),))
_FIRST_YEAR = 1990


def read_holidays(
    entries: tuple[dt.date | str, ...], files: Files, last_year: int, log: Log, settings_file: str
) -> Dates:
    days: list[dt.date] = []
    for entry in entries:
        if isinstance(entry, dt.date):
            days.append(entry)
        elif re.fullmatch(r"\d{4}-\d\d-\d\d", entry) and (found := dates.read_cell(entry)):
            days.append(found[dates.DAY_FIRST])
        elif re.fullmatch("[A-Za-z]{2,3}", entry):
            days += _of_country(entry, last_year, settings_file)
        else:
            days += filter(None, _from_file(entry, files, log).tolist())
    return np.unique(np.array(days, dtype="datetime64[D]"))


def _of_country(code: str, last_year: int, settings_file: str) -> list[dt.date]:
    import holidays

    try:
        return list(
            holidays.country_holidays(code.upper(), years=range(_FIRST_YEAR, last_year + 1))
        )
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
    if header.lacks(_LAYOUT):
        has_heading = not any(char.isdigit() for char in str(grid.rows[0][0]))
        header = Header(0 if has_heading else -1, ["date"], {"date": [[0]]})
    column, start = header.matches["date"][0][0], header.index + 1
    rows = [row + [""] * column for row in grid.rows[start:]]
    return Table(
        grid, header, _LAYOUT, spec, log, rows, grid.numbers[start:], {"date": column}
    ).dates()
