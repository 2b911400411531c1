"""The banking book: loans and deposits, or all assets and liabilities that bear interest."""

import numpy as np
import pandas as pd

from reporter.base.names import name_key
from reporter.config.inputs import AmountFile
from reporter.inputs.banking import BUCKETS, BankingRows
from reporter.load import vocabulary
from reporter.load.books.amounts import check_currency, note_duplicates, read_amounts
from reporter.load.tables.header import Layout
from reporter.load.tables.table import Table
from reporter.load.tenors import bucket_of

LAYOUT = Layout(
    "banking_book",
    required=(("date",), ("assets",), ("liabilities",)),
    texts=("bank", "currency", "bucket"),
    numbers=("assets", "liabilities"),
)


def read_banking_book(table: Table, spec: AmountFile, currency: str | None) -> pd.DataFrame:
    """Amounts are in each row's `currency`, which by default is the reporting currency."""
    codes = [name_key(text) or currency or "" for text in table.texts("currency")]
    frame = pd.DataFrame(
        {
            "date": table.dates(),
            "bank": table.texts("bank"),
            "currency": codes,
            "bucket": _buckets(table),
        }
    )
    for at in np.flatnonzero(~frame["currency"].str.fullmatch("([A-Z]{3})?")).tolist():
        cause, remedy = "this is not the code of a currency.", "Write three letters, such as USD."
        table.fault(at, "currency", "bad_currency", cause, remedy)
    for role in LAYOUT.numbers:
        if "currency" not in table:
            check_currency(table, role, currency)
        elif named := vocabulary.named_currency(table.heading(role)):
            cause = f"the heading says {named}, but amounts are in each row's own currency."
            table.fault(None, role, "wrong_currency", cause, "Remove one of the two.")
        frame[role] = values = read_amounts(
            table, role, spec, None if "currency" in table else currency
        )
        table.require(values, role, lambda values: values >= 0, "this is missing or negative.")
    frame["remarks"] = table.unread()
    frame["row"] = table.row_numbers
    note_duplicates(table, frame, frame["assets"] + frame["liabilities"] > 0)
    return frame


def latest_snapshot(rows: pd.DataFrame) -> BankingRows:
    day = rows["date"].max()
    return BankingRows(day.date(), rows[rows["date"] == day])


def _buckets(table: Table) -> list[str]:
    """All rows have one, or none has."""
    texts = table.texts("bucket")
    known = {text: bucket_of(text) or "" for text in set(texts)}
    for at, text in enumerate(texts if any(texts) else []):
        if not known[text]:
            cause = "this bucket is not known." if text else "the bucket is missing."
            remedy = f"Name it by its upper edge: {', '.join(BUCKETS)}."
            table.fault(at, "bucket", "unknown_bucket", cause, remedy)
    return [known[text] for text in texts]
