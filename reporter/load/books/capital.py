"""The capital file."""

import numpy as np
import pandas as pd

from reporter.config.inputs import AmountFile
from reporter.inputs.capital import Funds
from reporter.load.books.amounts import check_currency, read_amounts, refuse_repeats
from reporter.load.tables.header import Layout
from reporter.load.tables.table import Table

LAYOUT = Layout(
    "capital",
    required=(("date",), ("total_capital",), ("rwa",)),
    texts=("bank", "currency"),
    numbers=("total_capital", "tier1", "rwa"),
    optional=True,
)


def read_capital(table: Table, spec: AmountFile, currency: str | None) -> pd.DataFrame:
    frame = pd.DataFrame({"date": table.dates(), "bank": table.texts("bank")})
    for role in LAYOUT.numbers:
        check_currency(table, role, currency)
        frame[role] = read_amounts(table, role, spec, currency)
    total, tier1, rwa = (frame[role].to_numpy() for role in LAYOUT.numbers)
    table.require(total, "total_capital", np.isfinite, "the capital is missing.")
    table.require(rwa, "rwa", lambda rwa: rwa > 0, "risk-weighted assets must be above zero.")
    cause = "Tier 1 is a part of total capital, and cannot exceed it."
    table.require(tier1, "tier1", lambda tier1: ~(tier1 > total), cause)
    frame["row"] = table.row_numbers
    return refuse_repeats(table, frame, ["date", "bank"])


def funds_history(rows: pd.DataFrame) -> list[Funds]:
    """Oldest first."""
    return [
        Funds(
            row["date"].date(),
            row["total_capital"],
            None if np.isnan(row["tier1"]) else row["tier1"],
            row["rwa"],
        )
        for row in rows.sort_values("date").to_dict("records")
    ]
