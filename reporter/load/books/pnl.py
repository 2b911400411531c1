"""The actual profit and loss."""

import pandas as pd

from reporter.config.inputs import AmountFile
from reporter.load.books.amounts import check_currency, places, read_amounts
from reporter.load.books.unread import check_unread
from reporter.load.tables.header import Layout
from reporter.load.tables.table import Table

LAYOUT = Layout(
    "pnl",
    required=(("actual",),),
    texts=("bank", "desk", "currency"),
    numbers=("actual", "var"),
    sums=("actual",),
    across=("date", "desk"),
    optional=True,
)
COLUMNS = ("date", "bank", "desk", "actual", "var")


def read_pnl(table: Table, spec: AmountFile, currency: str | None) -> pd.DataFrame:
    """`actual` is NaN where its cell is empty; the backtest lists such a day as missing."""
    check_currency(table, "actual", currency)
    frame = pd.DataFrame(
        {
            "date": table.dates(),
            "bank": table.texts("bank"),
            "desk": table.texts("desk"),
            "actual": read_amounts(table, "actual", spec, currency),
            "var": read_amounts(table, "var", spec, currency),
            **places(table),
        }
    )
    cause = "VaR is a loss, and is given without a sign."
    table.require(frame["var"].to_numpy(), "var", lambda var: ~(var < 0), cause)
    check_unread(table)
    return frame.drop(index=sorted(table.faulty))
