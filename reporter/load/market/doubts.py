"""Signs that a file of quotes does not mean what its columns seem to say."""

import re
from fractions import Fraction

import numpy as np

from reporter.base.arrays import Dates, Ints
from reporter.base.names import fold
from reporter.config.inputs import RateFile, SeriesFile
from reporter.errors import InputError, quoted
from reporter.load import concepts
from reporter.load.currencies import MINOR_UNITS
from reporter.load.grids.grid import as_text
from reporter.load.tables import numbers
from reporter.load.tables.header import is_ignored
from reporter.load.tables.table import Table
from reporter.load.tables.titles import unit_of

_ADJUSTED = ("adjclose", "adjustedclose")
_SMALLEST_SPLIT = 1.09


def check_unread_columns(table: Table, power_column: str) -> None:
    """Lists them, and refuses one that could change a price's unit."""
    prices = [column for rank in table.header.matches.get("price", [])[:1] for column in rank]
    unread = [
        n for n in table.unread_columns() if n not in prices and table.names[n] != power_column
    ]
    for column in unread:
        name = table.names[column]
        is_multiplier = concepts.has(name, "multiplier") or fold(name) == "unitmult"
        is_unit = is_multiplier or concepts.has(name, "currency")
        if not is_unit or concepts.has(name, "rate", "price") or is_ignored([name], table.spec):
            continue
        texts = {as_text(cell) for cell in set(table.cells(column))}
        neutral = {"", "0"} if fold(name) == "unitmult" else {"", "1"}
        multiplies = is_multiplier and any(numbers.read_cell(text) for text in texts - neutral)
        if multiplies or not texts.isdisjoint(MINOR_UNITS):
            cause = "this column is not read, but may change what a price is for."
            remedy = (
                f"If it counts the units, set columns = {{ nominal = {quoted(name)} }};"
                f" if it changes nothing, ignore = [{quoted(name)}]."
            )
            table.fault(None, column, "unread_column", cause, remedy)
    if names := list(dict.fromkeys(filter(None, (table.names[column] for column in unread)))):
        table.note("unused_columns", columns=names)


def check_units(table: Table, spec: SeriesFile) -> None:
    """A row of units under the names must not say more than a currency, or percent."""
    for column, unit in enumerate(table.header.units):
        is_rate = isinstance(spec, RateFile) and not spec.unit
        in_points = is_rate and fold(unit) in ("bp", "bps", "basispoints")
        is_scaled = unit_of(unit).scale is not None or re.search(r"(?<!\d)10+(?!\d)", unit)
        if (in_points or is_scaled) and not is_ignored([unit], spec):
            cause = f"the unit {quoted(unit)} changes what these quotes are for."
            remedy = (
                'Set unit = "basis_points" on this file.'
                if in_points
                else f"Set `scale` under [series.NAME], and ignore = [{quoted(unit)}] on this file."
            )
            table.fault(None, column, "unread_column", cause, remedy)


def check_one_row_a_day(table: Table, dates: Dates, columns: list[int]) -> None:
    """A long file whose column of instruments is not known would give a fault for each row."""
    if len(dates) < 4 or 3 * len(np.unique(dates)) > 2 * len(dates):
        return
    for column in (n for n in table.unread_columns() if n not in columns):
        if len(set(zip(dates.tolist(), table.cells(column), strict=True))) == len(dates):
            cause = "each date has several rows, and this column seems to tell them apart."
            name = quoted(table.names[column])
            remedy = f"If it names the instruments, set columns = {{ instrument = {name} }}."
            table.fault(None, column, "missing_column", cause, remedy)
            raise InputError


def check_adjusted_close(table: Table, dates: Dates, series: Ints) -> None:
    """Where the close and the adjusted close part by a simple fraction, the share was split."""
    adjusted = [n for n in table.unread_columns() if fold(table.names[n]) in _ADJUSTED]
    if len(adjusted) != 1 or "price" not in table or "price" in table.spec.columns:
        return
    order = np.lexsort((dates, series[: len(dates)]))
    with np.errstate(all="ignore"):
        ratios = (table.numbers("price") / table.numbers(adjusted[0]))[order]
        order, ratios = order[ratios > 0], ratios[ratios > 0]
        steps = np.exp(np.abs(np.diff(np.log(ratios))))
    same_series = np.diff(series[order]) == 0
    for place in np.flatnonzero(same_series & (steps > _SMALLEST_SPLIT) & np.isfinite(steps)):
        split = Fraction(steps[place]).limit_denominator(10 if steps[place] < 1.105 else 5)
        if abs(split / steps[place] - 1) < 0.001:
            ratio = f"{split.numerator} for {split.denominator}"
            cause = f"the share was split {ratio} here, and its close shows that as a move."
            name = quoted(table.names[adjusted[0]])
            remedy = f"Read the adjusted close: columns = {{ price = {name} }}."
            table.fault(int(order[place + 1]), "price", "split", cause, remedy)
            return
