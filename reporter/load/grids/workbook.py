"""XLSX, XLS and ODS."""

import datetime as dt
import io
from collections.abc import Mapping

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from reporter.base.names import name_key
from reporter.errors import Fault, InputError, suggest
from reporter.load import size_limits
from reporter.load.files import File
from reporter.load.grids.grid import Cell, Grid, Percent
from reporter.load.grids.looks import Looks, Xlsx, ods_looks


def read(file: File, sheet: str | None, parts: Mapping[str, bytes]) -> list[Grid]:
    """The named sheet, or all visible ones. `parts` are the files inside, if it is a ZIP."""
    try:
        xlsx = Xlsx(parts, file.name) if "xl/workbook.xml" in parts else None
        in_ods = ods_looks(parts.get("content.xml", b""), file.name)
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.data))
        by_name = dict(zip(book.sheet_names, in_ods, strict=False))
        grids = []
        for name in _sheets(book, sheet, file.name):
            if xlsx:
                xlsx.check_size(name)
            looks = xlsx.looks(name) if xlsx else by_name.get(name, Looks())
            from_1904 = bool(xlsx and xlsx.from_1904)
            grids.append(_grid(book.get_sheet_by_name(name), looks, file.name, from_1904))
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


def _grid(sheet: CalamineSheet, looks: Looks, file: str, from_1904: bool) -> Grid:
    last_row, last_column = map(max, zip(sheet.end or (0, 0), *looks.texts, strict=True))
    size_limits.check_shape(last_row + 1, last_column + 1, file)
    rows = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    rows += [[] for _ in range(last_row + 1 - len(rows))]
    for cells in rows:
        cells += [""] * (last_column + 1 - len(cells))
    # Calamine gives an error as an empty cell, which could pass for zero.
    for (row, column), text in looks.texts.items():
        rows[row][column] = text
    for row, column in looks.percent:
        if isinstance(fraction := rows[row][column], float):
            rows[row][column] = Percent.of(fraction)

    numbers = [number for number, cells in enumerate(rows, 1) if cells.count("") < len(cells)]
    spans, merged_down = {}, set[int]()
    for (top, left), (bottom, right) in looks.merged or sheet.merged_cell_ranges or ():
        if top > last_row or left > last_column:
            continue
        for row in range(top, min(bottom, last_row) + 1):
            # A label holds for every row that it spans. An amount must not count twice.
            if not isinstance(rows[top][left], float):
                rows[row][left] = rows[top][left]
                merged_down.update([row + 1] * (row > top and rows[top][left] != ""))
            if right > left:
                spans[row + 1, left] = min(right, last_column)
    return Grid(
        file,
        [rows[number - 1] for number in numbers],
        numbers,
        sheet=sheet.name,
        spans=spans,
        merged_down=frozenset(merged_down),
        hidden=frozenset(row + 1 for row in looks.hidden),
        from_1904=from_1904,
        shown_scaled=looks.shown_scaled,
        scale_in_format=looks.scale_in_format,
    )


def _cell(value: object) -> Cell:
    if isinstance(value, dt.datetime):
        return value.date()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return value if isinstance(value, dt.date) else str(value).strip()
