"""The bank's positions, snapshot by snapshot, and which of them carry market risk."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from reporter.base.arrays import Dates
from reporter.base.names import name_key
from reporter.instruments import TYPES, types_that
from reporter.instruments.currency import Currency
from reporter.instruments.interface import Instrument

# The columns that an amount may be given in, each with its sign.
BALANCE_SIGNS = {
    "assets": 1,
    "liabilities": -1,
    "off_balance_assets": 1,
    "off_balance_liabilities": -1,
}


@dataclass(frozen=True)
class Positions:
    """`rows` has one row for each of the file's, and `currency` is the reporting one.

    Its columns are those of docs/inputs.md, with `key`, the instrument without its letter case,
    and `file`, `sheet` and `row`, where the user finds it. `amount` is NaN where the size is a
    `value`. A row that still holds from its source's earlier snapshot has that date as `given`.
    """

    rows: pd.DataFrame
    currency: str
    file: str

    @cached_property
    def snapshots(self) -> Dates:
        return np.unique(self.rows["date"].to_numpy("datetime64[D]"))

    @cached_property
    def latest(self) -> "Positions":
        return replace(self, rows=self.rows[self.rows["date"] == self.rows["date"].max()])

    def until(self, day: dt.date) -> "Positions":
        return replace(self, rows=self.rows[self.rows["date"] <= pd.Timestamp(day)])

    @cached_property
    def left_out_because(self) -> pd.Series:
        """Why each row counts for neither VaR nor the charge; "" if it does count."""
        kind, book = self.rows["type"], self.rows["book"]
        is_security = kind.isin(types_that(lambda instrument: instrument.is_security))
        causes = {
            "reporting_currency": (kind == Currency.type) & (self.rows["key"] == self.currency),
            "structural": book == "structural",
            "banking_book": is_security & book.isin(["banking", "fair_value"]),
        }
        return pd.Series(np.select(list(causes.values()), list(causes), ""), self.rows.index)

    @cached_property
    def counted(self) -> pd.DataFrame:
        """The rows that carry risk: not left out, and not of size zero."""
        rows = self.rows
        has_size = (rows["amount"].fillna(rows["value"]) != 0) | (gross_balance(rows) > 0)
        return rows[has_size & (self.left_out_because == "")]

    @cached_property
    def instruments(self) -> list[Instrument]:
        """Those of the counted rows, in a fixed order and spelling whatever that of the rows."""
        rows = self.counted
        # The latest row gives the rating; any row may name the market.
        ordered = rows.sort_values(["key", "date", "instrument"], ascending=[True, False, True])
        markets = rows[rows["market"] != ""].groupby("key")["market"].first()
        return [
            TYPES[row["type"]].from_row(row | {"market": markets.get(row["key"], "")})
            for row in ordered.drop_duplicates("key").to_dict("records")
        ]


def gross_balance(rows: pd.DataFrame) -> pd.Series:
    """Assets plus liabilities, for the types that are charged on their gross position; else 0."""
    charged_gross = rows["type"].isin(types_that(lambda instrument: instrument.charged_gross))
    return rows[list(BALANCE_SIGNS)].abs().sum(axis=1).where(charged_gross, 0.0)


def of_desk(rows: pd.DataFrame, desk: str) -> pd.DataFrame:
    """The rows of one desk, however each spells it."""
    spellings = [name for name in rows["desk"].unique() if name_key(name) == name_key(desk)]
    return rows[rows["desk"].isin(spellings)]
