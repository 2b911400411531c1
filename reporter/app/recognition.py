"""What kind of input a file holds, by what the readers make of it."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace

from reporter.app.workspace import KINDS, spec_of
from reporter.base.names import fold
from reporter.config.inputs import InputFile
from reporter.errors import InputError
from reporter.load.books.sources import READERS
from reporter.load.files import File
from reporter.load.grids.any_file import read_grids
from reporter.load.grids.grid import Grid
from reporter.load.log import Log
from reporter.load.market import quotes
from reporter.load.market.publishers import recognise
from reporter.load.tables.from_grid import read_tables, tables_of
from reporter.load.tables.header import Layout
from reporter.load.tables.table import Table
from reporter.load.tenors import months_of

_ROWS, _SHEETS = 100, 8
_OF_RATES = ("loan_rate", "deposit_rate")


@dataclass(frozen=True)
class Shape:
    """Two files of one shape are two months of one source."""

    headings: frozenset[str]
    publisher: str | None = None


def layout_of(kind: str) -> Layout:
    return READERS[kind].layout if kind in READERS else quotes.LAYOUT


def shape_of(file: File, kind: str, spec: InputFile) -> Shape | None:
    """None if the file is not of that kind."""
    if not (table := first_table(_beginning(file, spec), kind, spec)):
        return None
    headings = [table.heading(role) for role in table.columns if not table.is_supplied(role)]
    if kind not in READERS:
        if publisher := recognise(table).quoting.publisher:
            return Shape(frozenset(), publisher)
        headings += [_kind_of_series(table), *(table.names[at] for at in table.unread_columns())]
    # A heading may hold its month's date.
    plain = (fold("".join(char for char in one if not char.isdigit())) for one in headings)
    return Shape(frozenset(plain))


def days_of(file: File, kind: str, spec: InputFile) -> set[dt.date]:
    """Empty if they cannot be read."""
    try:
        tables = read_tables(file, spec, layout_of(kind), Log())
        return {day for table in tables for day in table.dates().tolist() if day}
    except InputError:
        return set()


def likely_kinds(file: File) -> list[str]:
    """One, if the file says what it is; otherwise all that it could be."""
    sheets = _beginning(file, spec_of("positions", file.name))
    tables = {kind: first_table(sheets, kind, spec_of(kind, file.name)) for kind in KINDS}
    series = tables["prices"]
    if series and recognise(series).quoting.publisher:
        return [_kind_of_series(series)]
    books = {kind: table for kind, table in tables.items() if table and kind in READERS}
    if {"positions", "banking_book"} <= books.keys():
        del books["positions" if "bucket" in books["banking_book"] else "banking_book"]
    if "capital" in books:
        books.pop("pnl", None)
    is_quoted = (
        series and len(set(series.cells("date"))) > 1 and ("price" in series or _is_wide(series))
    )
    # Dates down and currencies across are as likely to be prices as positions.
    if sure := [kind for kind, table in books.items() if not (is_quoted and table.grid.origins)]:
        return sure
    return [*books, *([_kind_of_series(series)] if series and is_quoted else [])]


def first_table(sheets: list[Grid], kind: str, spec: InputFile) -> Table | None:
    """From the sheets' first rows: a long file would take minutes to be tried as another kind."""
    cut = [
        replace(one, rows=one.rows[:_ROWS], numbers=one.numbers[:_ROWS]) for one in sheets[:_SHEETS]
    ]
    try:
        tables = tables_of(cut, spec, layout_of(kind), Log()) if cut else []
    except InputError:
        return None
    return next(filter(len, tables), None)


def _beginning(file: File, spec: InputFile) -> list[Grid]:
    """Of a ZIP, the sheets of its first file."""
    try:
        return next(iter(read_grids(file, spec)), [])
    except InputError:
        return []


def _is_wide(table: Table) -> bool:
    """A column for each series, and nothing in them but numbers."""
    for column in (columns := table.unread_columns()):
        table.numbers(column)
    return (
        bool(columns) and not table.log.faults and len(set(table.cells("date"))) == len(table) > 20
    )


def _series(table: Table) -> Iterator[str]:
    yield from (table.names[column] for column in table.unread_columns())
    yield from set(table.texts("instrument")) - {""}


def _kind_of_series(table: Table) -> str:
    """A tenor is named as "3 Mo", or as "USD 3M"."""
    names = list(_series(table))
    is_rates = any(name in _OF_RATES or months_of(name) or months_of(name[3:]) for name in names)
    return "rates" if is_rates else "prices"
