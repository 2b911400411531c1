"""One file of prices or rates, wide or long, as a list of quotes for one unit."""

import re
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

import numpy as np

from reporter.base.arrays import Dates, Floats, Ints
from reporter.base.names import fold, name_key
from reporter.config.inputs import PriceFile, RateFile, SeriesFile
from reporter.errors import quoted
from reporter.load import vocabulary
from reporter.load.currencies import MINOR_UNITS, currency_of, labelled_currency, named_currency
from reporter.load.grids.grid import as_text
from reporter.load.grids.text import DOUBTFUL, SAVE_AS_UTF8
from reporter.load.market import publishers
from reporter.load.market.doubts import (
    check_adjusted_close,
    check_one_row_a_day,
    check_units,
    check_unread_columns,
)
from reporter.load.tables import numbers
from reporter.load.tables.dates import read_cell as read_date
from reporter.load.tables.header import Layout
from reporter.load.tables.table import Table
from reporter.load.tenors import months_of

LAYOUT = Layout(
    "prices",
    required=(),
    texts=("instrument", "currency", "series_id", "priced_in"),
    numbers=("price", "nominal", "bid", "ask", "lot"),
    series=True,
)
_PER_UNITS = re.compile(r"(10*)\s*([A-Z]{3})|([A-Z]{3})\s*\(?(10+)\)?")
# "1 t.u." is one troy ounce.
_NOMINAL = re.compile(r"(\d[\d\s]*?)\s+[^\d]+")

_Read = tuple[list[str], Ints, Floats, dict[int, set[str]]]


@dataclass(frozen=True)
class Quotes:
    """Parallel arrays; `series` indexes `names`.

    `stated` has, by index of a name, the currencies in which the file says that it is priced.
    """

    file: str
    sheet: str | None
    quoting: publishers.Quoting
    names: list[str]
    series: Ints
    dates: Dates
    prices: Floats
    rows: Ints
    stated: dict[int, set[str]]


def read_quotes(table: Table, spec: SeriesFile, *, by_sheet: bool = False) -> Quotes:
    """With `by_sheet`, a lone series is named after its sheet and not its file."""
    publisher = publishers.recognise(table)
    if publisher.decimal and not spec.decimal:
        table.spec = spec.model_copy(update={"decimal": publisher.decimal})
    dates = table.dates()
    role = next((role for role in ("instrument", "series_id", "currency") if role in table), None)
    if role and ("price" in table or ("bid" in table and "ask" in table)):
        names, series, prices, stated = _long(table, role, publisher)
    else:
        if role in ("instrument", "currency"):
            _refuse_without_price(table, role)
        for unused in ("series_id", "bid", "ask", "lot"):
            table.columns.pop(unused, None)
        columns = _price_columns(table, by_sheet) if "price" in table else _wide_columns(table)
        names, series, prices, stated = _by_column(table, columns)
        check_one_row_a_day(table, dates, [column for column, _ in columns])
    if "price" in table or role:
        check_unread_columns(table, publisher.power_column)
        check_adjusted_close(table, dates, series)
    check_units(table, spec)
    if spec.series and len(names) > 1:
        cause = f"`series` names the only series of a file, and this one has {len(names)}."
        table.fault(None, "date", "many_series", cause, "Remove `series` from the settings.")
    elif spec.series:
        names = [spec.series]
    if isinstance(spec, RateFile) and spec.curve:
        names = [name if months_of(name) is None else f"{spec.curve} {name}" for name in names]

    repeats = len(prices) // len(table)
    dates, rows = np.tile(dates, repeats), np.tile(table.row_numbers, repeats)
    given = ~np.isnan(prices) & ~np.isnat(dates)
    quoting = publisher.quoting
    if isinstance(spec, PriceFile):
        quoting = replace(
            quoting, base=spec.base or quoting.base, quote=spec.quote or quoting.quote
        )
        quoting = replace(quoting, cross=next(iter(spec.cross.items()), None))
    grid = table.grid
    arrays = series[given], dates[given], prices[given], rows[given]
    return Quotes(grid.file, grid.sheet, quoting, names, *arrays, stated)


def _long(table: Table, role: str, publisher: publishers.Publisher) -> _Read:
    if "price" in table and len(table.header.matches["price"][0]) > 1:
        _refuse_two_prices(table)
    if role == "instrument" and "currency" in table and numbers.read_cell(table.cells(role)[0]):
        # A numeric ISO code stands beside the letters; a numeric ticker has a `ticker` heading.
        heading = fold(table.header.names[table.columns[role]])
        role = "currency" if heading in ("code", "kod", "код") else role
    texts = [publisher.series_name(text) for text in table.texts(role)]
    _settle_lot(table, texts)
    prices = _middle(table) / _nominals(table)
    if publisher.power_column in table.names:
        prices /= 10 ** np.nan_to_num(table.numbers(table.names.index(publisher.power_column)))
    if "" in texts:
        for at in (at for at, text in enumerate(texts) if not text):
            table.fault(at, role, "no_instrument", "the instrument is missing.", "Name it.")
    index = {name: at for at, name in enumerate(dict.fromkeys(texts))}
    stated: dict[int, set[str]] = {}
    codes = table.texts("priced_in" if "priced_in" in table or role == "currency" else "currency")
    if (in_hundredths := np.isin(codes, list(MINOR_UNITS))).any():
        table.note("minor_units", codes[int(in_hundredths.argmax())])
        prices = np.where(in_hundredths, prices / 100, prices)
        codes = [MINOR_UNITS.get(code, code) for code in codes]
    headed = [named_currency(table.heading("price" if "price" in table else "bid"))] * len(index)
    for name, code in {
        *zip(texts, table.signs("price"), strict=True),
        *zip(texts, codes, strict=False),
        *zip(index, headed, strict=True),
    }:
        if code and (known := currency_of(code)) not in (None, name_key(name)):
            stated.setdefault(index[name], set()).add(str(known))
    return list(index), np.array([index[text] for text in texts]), prices, stated


def _middle(table: Table) -> Floats:
    """The price; or else halfway between buying and selling, where a bulletin has both."""
    if "price" in table:
        for role in ("bid", "ask"):
            table.columns.pop(role, None)
        return table.numbers("price")
    bid, ask = table.numbers("bid"), table.numbers("ask")
    table.note("middle_rates", columns=[table.heading("bid"), table.heading("ask")])
    middle: Floats = (np.fmin(bid, ask) + np.fmax(bid, ask)) / 2
    return middle


def _settle_lot(table: Table, names: list[str]) -> None:
    """A quantity is the nominal in a bulletin of currencies, but the volume of a share."""
    if (column := table.columns.pop("lot", None)) is None or "nominal" in table:
        return
    is_power = all(re.fullmatch(r"10*|", as_text(cell)) for cell in set(table.cells(column)))
    if is_power and any(map(labelled_currency, set(names))):
        table.columns["nominal"] = column


def _by_column(table: Table, columns: list[tuple[int, str]]) -> _Read:
    names, prices = [], [np.empty(0)]
    nominals, stated = _nominals(table), {}
    for column, name in columns:
        if DOUBTFUL in name:
            table.fault(None, column, "encoding", "the code page cannot be told.", SAVE_AS_UTF8)
        units = _PER_UNITS.fullmatch(name)
        if units and (code := currency_of(units[2] or units[3])):
            table.note("nominal_in_heading", name)
            names.append(code)
            prices.append(table.numbers(column) / int(units[1] or units[4]))
        else:
            names.append(name)
            prices.append(table.numbers(column) / nominals)
        unit = table.header.units[column] if table.header.units else ""
        if minor := next(
            (
                code
                for code in MINOR_UNITS
                if code in re.split(r"\W+", f"{table.heading(column)} {unit}")
            ),
            None,
        ):
            table.note("minor_units", minor)
            prices[-1] = prices[-1] / 100
        said = {
            *table.signs(column),
            named_currency(table.heading(column)),
            MINOR_UNITS.get(minor or "") or currency_of(unit),
        }
        stated[len(names) - 1] = set(filter(None, said)) - {name_key(names[-1])}
    if not names:
        cause = "there is no column of numbers beside the dates."
        table.fault(None, "date", "no_series", cause, "Check the file, and its separator.")
    return names, np.repeat(np.arange(len(names)), len(table)), np.concatenate(prices), stated


def _wide_columns(table: Table) -> list[tuple[int, str]]:
    # Among several series, "UNIT" is a ticker.
    if len(table.header.names) > 3:
        table.columns.pop("nominal", None)
    columns, skipped = [], []
    for column in table.unread_columns():
        name, cells = table.heading(column), table.cells(column)
        filled = [cell for cell in cells if not table.is_blank(cell)]
        sample = filled[:: max(len(filled) // 20, 1)]
        if (
            name
            and sample
            and sum(bool(numbers.read_cell(cell)) for cell in sample) >= len(sample) / 2
        ):
            columns.append((column, name))
        elif filled:
            skipped.append(name or f"#{column + 1}")
            _refuse_other_dates(table, column)
    if skipped:
        table.note("unused_columns", columns=skipped)
    return columns


def _refuse_other_dates(table: Table, column: int) -> None:
    """A terminal's export may give each series a column of dates of its own."""
    for at, cells in enumerate(zip(table.cells("date"), table.cells(column), strict=True)):
        own, other = (set(read_date(cell, table.spec.date_format).values()) for cell in cells)
        if other and not own & other and column > table.columns["date"] + 1:
            cause = "this is a second column of dates, which differ from the first."
            table.fault(at, column, "two_dates", cause, "Put each series in a file of its own.")
            return


def _price_columns(table: Table, by_sheet: bool) -> list[tuple[int, str]]:
    """Price columns are named by a row of tickers above them, or else after the file."""
    columns = table.header.matches["price"][0]
    above = [[as_text(cell) for cell in row] for row in table.grid.rows[: table.header.top]]
    labelled = [row for row in above if vocabulary.rank("instrument", row[0]) is not None]
    if len(columns) > 1:
        for row in labelled or reversed(above):
            names = [row[column] for column in columns if column < len(row) and row[column]]
            if len(set(names)) == len(columns):
                return list(zip(columns, names, strict=True))
        _refuse_two_prices(table)
    if labelled and (names := [name for name in labelled[0][1:] if name]):
        return [(columns[0], names[0])]
    table.note("price_column", table.header.names[columns[0]])
    stem = PurePosixPath(table.grid.file.replace("\\", "/")).stem
    return [(columns[0], table.grid.sheet if by_sheet and table.grid.sheet else stem)]


def _nominals(table: Table) -> Floats:
    if "nominal" not in table:
        return np.ones(len(table))
    column = table.columns["nominal"]
    for row in table.rows:
        cell = row[column]
        if isinstance(cell, str) and not cell.isdigit() and (found := _NOMINAL.fullmatch(cell)):
            row[column] = found[1]
    nominals = table.numbers("nominal")
    # A bulletin may give a multiplier only where it is not one.
    if (blank := np.isnan(nominals)).any() and "nominal" in table.header.matches:
        table.note("blank_nominal", rows=np.array(table.row_numbers)[blank].tolist())
    table.require(nominals, "nominal", lambda units: ~(units <= 0), "a nominal is above zero.")
    return np.where(nominals > 0, nominals, 1.0)


def _refuse_two_prices(table: Table) -> None:
    names = " and ".join(quoted(table.header.names[at]) for at in table.header.matches["price"][0])
    remedy = 'Name one in the settings: columns = { price = "…" }.'
    table.fault(None, "price", "ambiguous_column", f"{names} could each be the price.", remedy)


def _refuse_without_price(table: Table, role: str) -> None:
    found = ", ".join(quoted(name) for name in table.header.names[:12] if name)
    cause = f'the file lists instruments, but has no column "price". The columns are: {found}.'
    remedy = 'Add it, or give its heading in the settings: columns = { price = "…" }.'
    table.fault(None, role, "missing_column", cause, remedy)
