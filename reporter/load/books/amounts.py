"""What the inputs that hold money have in common: their scale, and their currency."""

import numpy as np
import pandas as pd

from reporter.base.arrays import Floats
from reporter.base.names import name_key
from reporter.config.inputs import AmountFile
from reporter.errors import quoted
from reporter.load.currencies import MINOR_UNITS, labelled_currency, named_currency
from reporter.load.tables.table import Table
from reporter.load.tables.titles import unit_of

PLACE = ["file", "sheet", "row"]


def read_amounts(table: Table, role: str, spec: AmountFile, currency: str | None) -> Floats:
    """A role's columns, added up and in single units."""
    if role not in table:
        return np.full(len(table), np.nan)
    parts = np.array(
        [
            table.numbers(role if column == table.columns[role] else column, currency)
            * scale_of(table, column, spec)
            for column in table.parts.get(role, [table.columns[role]])
        ]
    )
    return np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))


def scale_of(table: Table, column: int, spec: AmountFile) -> float:
    """What one stands for: by the settings, or else the heading, or else the titles."""
    if spec.scale:
        return spec.scale
    unit = own if (own := unit_of(table.names[column])).scale is not None else table.unit
    if unit.scale is None:
        if table.grid.scale_in_format:
            refuse_scale(table, column, table.grid.scale_in_format)
        return 1.0
    # A format that shows thousands leaves the stored numbers in single units.
    if not unit.scale or table.grid.shown_scaled:
        refuse_scale(table, column, unit.text)
        return 1.0
    table.note("stated_scale", unit.text, scale=unit.scale)
    return unit.scale


def refuse_scale(table: Table, column: int, text: str) -> None:
    cause = f"the file says {quoted(text)}, which leaves open what one stands for here."
    remedy = "Say so in the settings: scale = 1000, or scale = 1."
    table.fault(None, column, "unknown_scale", cause, remedy)


def check_currency(table: Table, role: str, currency: str | None) -> None:
    """For a table that must be in the reporting currency throughout."""
    if not currency or role not in table:
        return
    stated = [(text, named_currency(text)) for text in [table.heading(role), *table.titles]]
    for text, code in [*stated, (table.unit.text, table.unit.currency)]:
        if code not in (None, currency):
            cause = f"the file says {quoted(text)}, but the reporting currency is {currency}."
            table.fault(None, role, "wrong_currency", cause, f"Give these amounts in {currency}.")
            break
    for row, code in enumerate(currency_codes(table) if "currency" in table else []):
        if code not in ("", currency):
            cause = f"these amounts must be in the reporting currency, {currency}."
            table.fault(row, "currency", "wrong_currency", cause, "Convert them.")


def currency_codes(table: Table, role: str = "currency") -> list[str]:
    """A cell that names no currency stays as it is, in capitals, for the reader to refuse."""
    texts = table.texts(role)
    for minor in MINOR_UNITS.keys() & set(texts):
        code = MINOR_UNITS[minor]
        cause = f"this means hundredths of {code}, and would be taken as whole ones."
        remedy = (
            f'Set words = {{ {role} = {{ {minor} = "{code}" }} }} on this file; and for each series'
            " that is quoted in hundredths, scale = 0.01 under [series.NAME]."
        )
        table.fault(texts.index(minor), role, "minor_unit", cause, remedy)
    known = {
        text: MINOR_UNITS.get(text) or labelled_currency(text) or name_key(text)
        for text in set(texts)
    }
    return [known[text] for text in texts]


def places(table: Table) -> dict[str, list[str] | list[int]]:
    """The columns that say where the user finds each row."""
    return {
        "file": [place.file for place in table.places],
        "sheet": [place.sheet or "" for place in table.places],
        "block": [place.block for place in table.places],
        "row": table.row_numbers,
    }


def note_duplicates(table: Table, frame: pd.DataFrame, sized: pd.Series) -> None:
    """Two equal rows may be two equal deals, so they add up; or a row was pasted twice."""
    alike = frame[frame.duplicated(list(frame.columns.intersection(["date", "key"])), keep=False)]
    if rows := alike["row"][alike.drop(columns="row").duplicated() & sized[alike.index]].tolist():
        table.note("duplicate_rows", rows=rows)


def must_agree(
    table: Table, role: str, stated: Floats, computed: Floats, slack: float, what: str
) -> None:
    """Holds a column of the file's own against what its other columns give."""
    compared = ~np.isnan(stated - computed)
    wrong = np.abs(stated - computed) > slack + 1e-12 * np.abs(stated)
    for row in np.flatnonzero(wrong).tolist():
        if row not in table.faulty:
            cause = f"this differs from {what}, {computed[row]:,.2f}."
            table.fault(row, role, "bad_value", cause, "Look for a column that is lost or misread.")
    if compared.any() and not wrong.any():
        table.note("column_agrees", table.heading(role))
