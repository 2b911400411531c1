"""The columns that class a security for FRTB. `project` checks their words."""

import pandas as pd

from reporter.inputs.classes import CLASS_COLUMNS, WORD_COLUMNS
from reporter.inputs.sensitivities import bucket_number
from reporter.load import vocabulary
from reporter.load.tables import numbers
from reporter.load.tables.table import Table


def release_numbers(table: Table) -> None:
    """A column "Size" that holds numbers is none of these, and may be a part of the position."""
    for role in filter(table.__contains__, WORD_COLUMNS):
        if all(not text or numbers.read_cell(text) for text in set(table.texts(role))):
            del table.columns[role]


def read_classes(table: Table, frame: pd.DataFrame) -> dict[str, pd.Series]:
    """A word that is not known stays as it is."""
    found = {}
    for role in (*CLASS_COLUMNS, "rating"):
        texts = pd.Series(table.texts(role) if role in table else "", frame.index, dtype="str")
        if role == "frtb_bucket" and role in table:
            texts = texts.map(bucket_number)
        if role in WORD_COLUMNS and role in table:
            texts = texts.map(
                {text: vocabulary.meaning(role, text) or text for text in texts.unique()}
            )
        found[role] = texts.mask(
            texts.isin([one for one in texts.unique() if vocabulary.is_placeholder(one)]), ""
        )
    is_share = (frame["type"] == "equity") | (frame["underlying_type"] == "equity")
    return found | {"rating": frame["rating"].mask(is_share, found["rating"])}
