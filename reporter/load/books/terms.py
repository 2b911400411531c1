"""The columns that only some types of instrument have. Each type reads its own."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from reporter.base.names import fold
from reporter.errors import InputError
from reporter.inputs.positions import is_deal
from reporter.instruments import DATE_COLUMNS, DERIVED_COLUMNS, TERM_COLUMNS, TEXT_COLUMNS, TYPES
from reporter.load import vocabulary
from reporter.load.tables.header import is_ignored
from reporter.load.tables.table import Table

ROLES = (*(name for name in TERM_COLUMNS if name not in DERIVED_COLUMNS), "counter_amount")
# These tell a list of securities from one of currencies, and so are read in any.
_ALWAYS = ("maturity", "coupon", "frequency", "issuer", "rating")
# One of these, in the row of a type that has no such term, would change what it pays.
_SHAPING = (
    *("strike", "counter_amount", "counter_coupon", "floating_rate"),
    *("reset", "first_redemption"),
)


def refuse_unsupported(table: Table) -> Table:
    """By name, wherever a row's type or an unread cell says so. Returns the other rows."""
    is_plain = "maturity" not in table
    columns: list[str | int] = ["type", *([] if is_plain else _may_name_a_kind(table))]
    for column in columns:
        cells = table.texts(column) if isinstance(column, str) else table.cells(column)
        named = {
            cell: name
            for cell in set(cells)
            if (name := vocabulary.UNSUPPORTED.get(fold(str(cell))))
        }
        for row in (row for row, cell in enumerate(cells) if cell in named) if named else ():
            remedy = "Remove the row; its risk is then outside this report."
            cause = f"{named[cells[row]]} are not supported."
            table.fault(row, column, "unsupported_type", cause, remedy)
    if not table.faulty:
        return table
    if not (others := [row for row in range(len(table)) if row not in table.faulty]):
        raise InputError
    return table.only(others)


def release_others(table: Table, types: pd.Series) -> None:
    """A term that none of the table's types has is an unread column, like any other."""
    for role in filter(table.__contains__, ROLES):
        has_it = types.isin([word for word, kind in TYPES.items() if role in _roles(kind.columns)])
        if role in _SHAPING:
            is_given = [
                not table.is_blank(cell) and cell not in (0, "0") for cell in table.cells(role)
            ]
            for row in np.flatnonzero(~has_it & np.array(is_given) & (types != ""))[:3].tolist():
                cause = f"the type {types[row]} has no `{role}`, so this would be lost."
                table.fault(row, role, "alien_term", cause, "Mend the type, or empty the cell.")
        if role not in _ALWAYS and not has_it.any():
            del table.columns[role]


def read_terms(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """In another type's row a column is not looked at."""
    columns = {name: _empty(name, len(frame)) for name in TERM_COLUMNS}
    for word in frame["type"].unique():
        if word and (kind := TYPES[word]).columns:
            rows = np.flatnonzero(frame["type"] == word).tolist()
            cells = table.only(rows)
            for name, values in kind.read_terms(cells, frame.iloc[rows]).items():
                columns[name][rows] = values
            table.faulty.update(rows[row] for row in cells.faulty)
    return pd.DataFrame(columns, frame.index).astype(dict.fromkeys(TEXT_COLUMNS, "str"))


def name_deals(frame: pd.DataFrame) -> pd.Series:
    """A deal without a name is called by what it is on, and its maturity."""
    unnamed = frame[(frame["instrument"] == "") & is_deal(frame)]
    subject = unnamed["underlying"].mask(unnamed["underlying"] == "", unnamed["currency"])
    names: pd.Series = (
        subject + " " + unnamed["maturity"].dt.strftime("%Y-%m-%d").astype("str").fillna("")
    )
    return names.reindex(frame.index).fillna(frame["instrument"])


def _may_name_a_kind(table: Table) -> list[int]:
    """Unread columns that the settings do not ignore, and that of an option's right."""
    unread = (n for n in table.unread_columns() if not is_ignored([table.names[n]], table.spec))
    return [*unread, *([table.columns["right"]] if "right" in table else [])]


def _roles(columns: Iterable[str]) -> set[str]:
    return {*columns, *["counter_amount"] * ("counter_currency" in columns)}


def _empty(name: str, count: int) -> np.ndarray[Any, Any]:
    if name in DATE_COLUMNS:
        return np.full(count, "NaT", "datetime64[s]")
    return np.full(count, "", object) if name in TEXT_COLUMNS else np.full(count, np.nan)
