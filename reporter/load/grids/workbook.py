"""XLSX, XLS and ODS."""

import datetime as dt
import io
import re
import warnings
from collections.abc import Iterator, Mapping

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from reporter.base.names import name_key
from reporter.errors import Fault, InputError, suggest
from reporter.load import size_limits
from reporter.load.files import File
from reporter.load.grids.grid import Cell, Grid

# A cell with an error, or with a formula that was never calculated.
_NO_VALUE = re.compile(rb't="e"|</f>\s*(?:<v\s*/>|<v></v>)?\s*</c>')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,7})(\d{1,10})"[^>]*(?<!/)>')


def read(file: File, sheet: str | None, parts: Mapping[str, bytes]) -> list[Grid]:
    """The named sheet, or all visible ones. `parts` are the files inside, if it is a ZIP."""
    worksheets = [data for name, data in parts.items() if name.startswith("xl/worksheets/")]
    _check_parts(parts, worksheets, file.name)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
        grids = [_grid(book, name, file.name) for name in _sheets(book, sheet, file.name)]
        if any(_NO_VALUE.search(data) for data in worksheets):
            _restore_errors(file, grids)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    # A damaged file can make calamine panic, which is not an `Exception`.
    except BaseException:
        cause = "the workbook is damaged, cut off or locked by a password."
        remedy = "Open it in Excel, and save it again as .xlsx without a password."
        raise InputError(Fault("bad_workbook", cause, remedy, file.name)) from None
    return grids


def _sheets(book: CalamineWorkbook, wanted: str | None, file: str) -> list[str]:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        return [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    names = [sheet.name for sheet in sheets]
    if found := [name for name in names if name_key(name) == name_key(wanted)]:
        return found
    cause = "there is no such sheet."
    raise InputError(Fault("no_sheet", cause, suggest(wanted, names), file, sheet=wanted))


def _grid(book: CalamineWorkbook, name: str, file: str) -> Grid:
    sheet = book.get_sheet_by_name(name)
    last_row, last_column = sheet.end or (0, 0)
    size_limits.check_shape(last_row + 1, last_column + 1, file)
    rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    numbers = [at for at, row in enumerate(rows, 1) if row.count("") < len(row)]
    return Grid(file, [rows[at - 1] for at in numbers], numbers, sheet=name)


def _cell(value: object) -> Cell:
    if isinstance(value, dt.datetime):
        return value.date()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return value if isinstance(value, dt.date) else str(value).strip()


def _check_parts(parts: Mapping[str, bytes], worksheets: list[bytes], file: str) -> None:
    """Calamine fills the whole rectangle, so one far-off cell could exhaust the memory."""
    for data in worksheets:
        rows = columns = 0
        for found in _FILLED_CELL.finditer(data):
            rows, columns = max(rows, int(found[2])), max(columns, _column_number(found[1]))
        size_limits.check_shape(rows, columns, file)
    for rows, columns in _ods_shapes(parts.get("content.xml", b"")):
        size_limits.check_shape(rows, columns, file)


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - 64
    return number


def _ods_shapes(content: bytes) -> Iterator[tuple[int, int]]:
    """The extent of the filled cells of each sheet, in which rows and cells may repeat."""
    for table in content.split(b"<table:table ")[1:]:
        row = column = rows = columns = 0
        for tag in re.finditer(rb"<table:(?:covered-)?table-(row|cell)\b([^<>]*)>", table):
            repeat = re.search(rb'-repeated="(\d{1,12})', tag[2])
            times = int(repeat[1]) if repeat else 1
            row, column = (row + times, 0) if tag[1] == b"row" else (row, column + times)
            if b"value-type" in tag[2]:
                rows, columns = row, max(columns, column)
        yield rows, columns


def _restore_errors(file: File, grids: list[Grid]) -> None:
    """Calamine gives #REF! and uncalculated formulas as empty cells, which could pass for zero."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(file.data), read_only=True)
        values = openpyxl.load_workbook(io.BytesIO(file.data), read_only=True, data_only=True)
        for grid in grids:
            rows = dict(zip(grid.numbers, grid.rows, strict=True))
            written, shown = book[str(grid.sheet)], values[str(grid.sheet)]
            for pairs in map(zip, written.iter_rows(), shown.iter_rows()):
                for formula, cell in pairs:
                    never_run = formula.data_type == "f" and cell.data_type == "n"
                    text = formula.value if never_run and cell.value is None else None
                    text = cell.value if cell.data_type == "e" else text
                    row = rows.get(cell.row or 0, []) if text else []
                    if row and cell.column and cell.column <= len(row):
                        row[cell.column - 1] = str(text)
