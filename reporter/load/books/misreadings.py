"""Signs that a positions file does not mean what its columns seem to say."""

import numpy as np
import pandas as pd

from reporter.base.names import fold
from reporter.config.inputs import AmountFile
from reporter.errors import quoted
from reporter.instruments import types_that
from reporter.load import vocabulary
from reporter.load.grids.grid import as_text
from reporter.load.tables.table import Table


def check_meaning(table: Table, frame: pd.DataFrame, spec: AmountFile, units: list[str]) -> None:
    """`units` are the roles whose amounts are in each position's own units."""
    for role in filter(table.__contains__, units):
        _own_units(table, frame, spec, role)
    if "date" not in spec.columns and fold(table.heading("date")) == "tradedate":
        cause = "this looks like a list of deals; each date must be a snapshot of the whole book."
        remedy = 'If it is, say so in the settings: columns = { date = "…" }.'
        table.fault(None, "date", "deal_list", cause, remedy)
    for column in table.unread_columns():
        _unread(table, frame, column)


def _own_units(table: Table, frame: pd.DataFrame, spec: AmountFile, role: str) -> None:
    heading = table.heading(role)
    titles = [] if "value" in table else table.around
    doubt = next((text for text in titles if vocabulary.has_stem(text, "equivalent")), None)
    if (
        vocabulary.named_currency(heading)
        or vocabulary.has_stem(heading, "equivalent", "home")
        or "%" in heading
    ):
        doubt = heading
    remedy = 'If it is the value in the reporting currency, set columns = { value = "…" }'
    if doubt and role not in spec.columns:
        cause = f"the file says {quoted(doubt)}, but `{role}` is in each position's own units."
        table.fault(
            None, role, "ambiguous_column", cause, f"{remedy}; if not, name it as `{role}`."
        )
    signs = table.signs(role)
    # An amount with terms, such as a face value, is money; any other is in units of its name.
    is_money = frame["type"].isin(types_that(lambda instrument: instrument.columns))
    own = frame["key"].mask(is_money, frame["currency"])
    for at in np.flatnonzero(pd.notna(signs) & (np.array(signs) != own)).tolist():
        cause = f"this is marked as {signs[at]}, but `{role}` is in the position's own units."
        table.fault(at, role, "wrong_currency", cause, f"{remedy}.")


def _unread(table: Table, frame: pd.DataFrame, column: int) -> None:
    """A column that is not read, but that would change a sign, a size or a book."""
    heading = table.header.names[column]
    folded = [fold(as_text(cell)) for cell in table.cells(column)]
    if vocabulary.SHORT.intersection(folded):
        is_short = np.isin(folded, list(vocabulary.SHORT))
        for at in np.flatnonzero(is_short & (frame["amount"].fillna(frame["value"]) > 0)).tolist():
            cause = "this says short, but the size is positive."
            table.fault(at, column, "unsigned_short", cause, "Give a short position a minus.")
    books = {vocabulary.BOOKS.get(word) for word in set(folded)} - {None, "trading"}
    if (books and "book" not in table) or (
        vocabulary.has_stem(heading, "off_balance") and any(folded)
    ):
        table.note("suspect_column", heading)
