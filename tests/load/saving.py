"""Writes a table as people and spreadsheets save it."""

import csv
import datetime as dt
import io

import pandas as pd
import xlwt
from babel.dates import format_date

from reporter.load.project.one_input import read_one_input


def read(path, kind="prices", **options):
    return read_one_input(str(path), kind, options)[0]


def number_form(decimal=".", group="", minus="-{}", around="{}"):
    def write(value):
        whole, _, fraction = f"{abs(value):,.10f}".rstrip("0").partition(".")
        digits = around.format(whole.replace(",", group) + (decimal + fraction if fraction else ""))
        return minus.format(digits) if value < 0 else digits

    return write


def date_form(pattern, locale="en"):
    return lambda day: format_date(day, pattern, locale)


def serial(day):
    return str((day - dt.date(1899, 12, 30)).days)


NUMBER_FORMS = {
    "plain": number_form(),
    "english": number_form(".", ","),
    "decimal comma": number_form(","),
    "continental": number_form(",", "."),
    "spaces": number_form(",", " "),
    "no-break spaces": number_form(",", "\u00a0", "−{}"),
    "narrow spaces": number_form(",", "\u202f"),
    "apostrophes": number_form(".", "'"),
    "typographic apostrophes": number_form(".", "’"),
    "brackets": number_form(".", ",", "({})"),
    "trailing minus": number_form(",", ".", "{}-"),
    "manat sign": number_form(",", " ", "({})", "{} ₼"),
    "leading sign": number_form(".", ",", "-{}", "₼{}"),
    "code": number_form(".", "", "-{}", "{} AZN"),
    "abbreviation": number_form(",", " ", "-{}", "{} man."),
}
DATE_FORMS = {
    "serial": serial,
    **{
        pattern: date_form(pattern)
        for pattern in (
            *("y-MM-dd", "y/M/d", "y.MM.dd", "yMMdd", "y-MM-dd 00:00:00", "y-MM-dd'T'12:00:00'Z'"),
            *("dd.MM.y", "d.M.yy", "d. M. y.", "dd/MM/y", "M/d/y", "M/d/yy 0:00", "dd-MM-y"),
            *("d-MMM-yy", "ddMMMy", "MMM d, y", "EEEE, MMMM d, y"),
        )
    },
    **{
        f"{width} {locale}": date_form(width, locale)
        for width in ("medium", "long")
        for locale in ("en_GB", "az", "uk", "sr", "sr_Latn", "ru", "tr")
    },
}


def rows_of(path):
    """The header, and rows of dates, numbers and text."""
    table = pd.read_csv(path)
    days = {
        name: pd.to_datetime(table[name]).dt.date for name in ("date", "maturity") if name in table
    }
    table = table.assign(**days).astype(object)
    return [list(table.columns), *table.where(table.notna(), "").to_numpy().tolist()]


def as_text(rows, separator=",", number="plain", date="y-MM-dd", encoding="utf-8", newline="\r\n"):
    def cell(value):
        if isinstance(value, str):
            return value
        return (
            DATE_FORMS[date](value) if isinstance(value, dt.date) else NUMBER_FORMS[number](value)
        )

    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator, lineterminator=newline)
    writer.writerows([cell(value) for value in row] for row in rows)
    return stream.getvalue().encode(encoding, "replace")


def as_workbook(sheets, kind="xlsx"):
    stream = io.BytesIO()
    if kind == "xls":
        book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD.MM.YYYY")
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for at, row in enumerate(rows):
                for column, value in enumerate(row):
                    sheet.write(at, column, value, *[dated] * isinstance(value, dt.date))
        book.save(stream)
    else:
        with pd.ExcelWriter(stream, engine={"xlsx": "openpyxl", "ods": "odf"}[kind]) as writer:
            for name, rows in sheets.items():
                width = max(map(len, rows))
                padded = [[*row, *[None] * (width - len(row))] for row in rows]
                pd.DataFrame(padded).to_excel(writer, sheet_name=name, header=False, index=False)
    return stream.getvalue()
