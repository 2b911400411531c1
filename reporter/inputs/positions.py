"""The bank's positions, snapshot by snapshot, and which of them carry market risk."""

import datetime as dt
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from reporter.base.arrays import Dates
from reporter.base.names import name_key
from reporter.inputs.classes import CLASS_COLUMNS, Classes
from reporter.instruments import TYPES, types_that
from reporter.instruments.deal import Deal
from reporter.instruments.interface import Instrument, Row
from reporter.instruments.types.currency import Currency

# The columns that an amount may be given in, each with its sign.
BALANCE_SIGNS = {
    "assets": 1,
    "liabilities": -1,
    "off_balance_assets": 1,
    "off_balance_liabilities": -1,
}

OF_SECURITIES = "\0securities"  # no cell holds this

# A loss in the first stays unrealised. In the others it reaches capital.
OUTSIDE_BOOKS = ("banking", "fair_value", "structural")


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
    fx_rows_include: tuple[str, ...] = ("securities",)  # the families that the `fx` rows hold

    @cached_property
    def snapshots(self) -> Dates:
        return np.unique(self.rows["date"].to_numpy("datetime64[D]"))

    @cached_property
    def latest(self) -> "Positions":
        is_latest = self.rows["date"] == self.rows["date"].max()
        return self if is_latest.all() else replace(self, rows=self.rows[is_latest])

    def until(self, day: dt.date) -> "Positions":
        return replace(self, rows=self.rows[self.rows["date"] <= pd.Timestamp(day)])

    @cached_property
    def left_out_because(self) -> pd.Series:
        """Why each row counts for neither VaR nor the charge; "" if it does count."""
        kind, book = self.rows["type"], self.rows["book"]
        is_security = kind.isin(types_that(lambda instrument: instrument.is_security))
        for word in set(kind.unique()) & set(types_that(lambda one: issubclass(one, Deal))):
            is_security |= (kind == word) & TYPES[word].is_of_rates_alone(self.rows)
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

    def outside(self, book: str) -> "Positions":
        """Today's rows of one of `OUTSIDE_BOOKS`, as if they counted."""
        return self.latest._by_outside_book[book]

    @cached_property
    def _by_outside_book(self) -> dict[str, "Positions"]:
        return {book: self._outside(book) for book in OUTSIDE_BOOKS}

    def _outside(self, book: str) -> "Positions":
        latest = self.latest
        is_outside = latest.left_out_because.isin(["structural", "banking_book"])
        # A derivative is never at amortised cost.
        is_derivative = latest.rows["type"].isin(
            types_that(lambda kind: kind.family == "derivatives")
        )
        books = latest.rows["book"].mask(
            is_derivative & (latest.rows["book"] == "banking"), "fair_value"
        )
        rows = latest.rows[is_outside & (books == book)].assign(book="trading")
        # No open position holds the currency of what is structural, so it bears that itself.
        included = () if book == "structural" else (*self.fx_rows_include, "securities")
        # Rows of nothing still say which currencies are stated.
        stated = latest.fx_rows.assign(amount=0.0, value=np.nan)
        return replace(self, rows=pd.concat([rows, stated]), fx_rows_include=included)

    @cached_property
    def fx_rows(self) -> pd.DataFrame:
        """Those that state an open position in a foreign currency, even one of zero."""
        return self.rows[(self.rows["type"] == Currency.type) & (self.left_out_because == "")]

    @cached_property
    def without_fx_row(self) -> pd.DataFrame:
        """The rows of foreign securities whose snapshot states no position in their currency."""
        rows = self.rows
        in_rows = types_that(
            lambda kind: kind.family == "securities" and kind.family in self.fx_rows_include
        )
        is_foreign = rows["type"].isin(in_rows) & (rows["currency"] != self.currency)
        rows = rows[is_foreign & (rows["book"] != "structural")]
        rows = rows[rows["amount"].fillna(rows["value"]) != 0]
        stated = pd.MultiIndex.from_frame(self.fx_rows[["date", "key"]])
        return rows[~pd.MultiIndex.from_frame(rows[["date", "currency"]]).isin(stated)]

    def at_prices_of(self, later: "Positions", day: dt.date) -> "Positions":
        """With the latest amounts once more on `day`, at the bank's own prices of `later`."""
        rows = later.latest.counted
        priced = rows[(rows["value"] / rows["amount"]).abs().between(0, np.inf, "neither")]
        priced = priced.drop_duplicates("key").set_index("key")
        last = self.latest.rows.assign(date=pd.Timestamp(day))
        now = priced.reindex(last["key"]).set_axis(last.index)
        has_spread = last["type"].isin(types_that(lambda kind: kind.has_spread))
        moves = has_spread & now["value"].notna() & last["amount"].notna()
        if not moves.any() or self.snapshots[-1] >= np.datetime64(day):
            return self
        last["value"] = last["value"].mask(moves, last["amount"] * now["value"] / now["amount"])
        for column in ("value_currency", "given"):
            last[column] = last[column].mask(moves, now[column])
        return replace(self, rows=pd.concat([self.rows, last], ignore_index=True))

    @cached_property
    def instruments(self) -> list[Instrument]:
        """Those of the counted rows, in a fixed order and spelling whatever that of the rows."""
        rows = self.counted
        # The latest row gives the rating; any row may name the market.
        ordered = rows.sort_values(["key", "date", "instrument"], ascending=[True, False, True])
        markets = rows[rows["market"] != ""].groupby("key")["market"].first()
        return [
            self.instrument_of(row | self._class_of(row) | {"market": markets.get(row["key"], "")})
            for row in records(ordered.drop_duplicates("key"))
        ]

    @cached_property
    def first_rows(self) -> list[tuple[Instrument, Row]]:
        """Each instrument as its first counted row spells it, with that row."""
        rows = records(self.counted.drop_duplicates("key"))
        return [(self.instrument_of(row), row) for row in rows]

    @cached_property
    def classified(self) -> pd.DataFrame:
        """The counted rows that give a class, the latest first, with their `security`'s key."""
        rows = self.counted
        # A bond's rating is one of its terms.
        rows = rows.assign(rating=rows["rating"].mask(rows["coupon"].notna(), ""))
        rows = rows[(rows[[*CLASS_COLUMNS, "rating"]] != "").any(axis=1)]
        names = rows["underlying"].mask(rows["underlying"] == "", rows["instrument"])
        return rows.assign(security=names.map(name_key)).sort_values(
            ["date", *CLASS_COLUMNS, "rating"], ascending=False
        )

    @cached_property
    def classes(self) -> dict[str, Classes]:
        """By the key of a security's name. Its own rows give them, or those of a deal on it."""
        given = self.classified.set_index("security")[[*CLASS_COLUMNS, "rating"]]
        latest = given.where(given != "").groupby("security").first()
        return {
            str(key): {str(column): word for column, word in row.items() if isinstance(word, str)}
            for key, row in latest.to_dict("index").items()
        }

    def _class_of(self, row: Row) -> dict[Hashable, Any]:
        """A future on a bond that the bank holds has that bond's issuer and rating."""
        given = self.classes.get(name_key(row["instrument"]), {})
        own: dict[Hashable, Any] = {
            column: given.get(column, "") for column in ("sector", "seniority")
        }
        is_on_bond = row["underlying_type"] == "bond"
        return own | (self._bonds.get(name_key(row["underlying"]), {}) if is_on_bond else {})

    @cached_property
    def _bonds(self) -> dict[Hashable, dict[Hashable, Any]]:
        rows = self.rows[self.rows["type"] == "bond"].sort_values("date")
        rows = rows.assign(name=rows["instrument"].map(name_key)).drop_duplicates(
            "name", keep="last"
        )
        return rows.set_index("name")[["issuer", "rating"]].to_dict("index")

    def instrument_of(self, row: Row) -> Instrument:
        """A derivative bears a currency that no `fx` row states, whatever the rows include."""
        held = replace(TYPES[row["type"]].from_row(row), home=self.currency)
        open_in = held.foreign if held.family else set()
        if held.family in self.fx_rows_include:
            open_in = open_in - self._stated if held.family == "derivatives" else set()
        return replace(held, open_in=frozenset(open_in)) if open_in else held

    @cached_property
    def _stated(self) -> set[str]:
        return set(self.fx_rows["key"].unique())


def records(rows: pd.DataFrame) -> list[dict[Hashable, Any]]:
    """As `to_dict("records")`, which takes 10 ms over so many columns, however few the rows."""
    names = list(rows.columns)
    return [dict(zip(names, row, strict=True)) for row in rows.to_numpy(object).tolist()]


def is_deal(rows: pd.DataFrame) -> pd.Series:
    return rows["type"].isin(types_that(lambda kind: issubclass(kind, Deal)))


def as_fx_rows(rows: pd.DataFrame, home: str, amount: Any, value: Any = np.nan) -> pd.DataFrame:
    """Open positions in the currencies of securities' `rows`. Their `remarks` say so."""
    return rows.assign(
        key=rows["currency"],
        instrument=rows["currency"],
        type=Currency.type,
        book="trading",
        currency=home,
        amount=amount,
        value=value,
        remarks=OF_SECURITIES,
        **dict.fromkeys(("equivalent", *BALANCE_SIGNS), np.nan),
    )


def gross_balance(rows: pd.DataFrame) -> pd.Series:
    """Assets plus liabilities, for the types that are charged on their gross position; else 0."""
    charged_gross = rows["type"].isin(types_that(lambda instrument: instrument.charged_gross))
    return rows[list(BALANCE_SIGNS)].abs().sum(axis=1).where(charged_gross, 0.0)


def is_of_desk(rows: pd.DataFrame, desk: str) -> pd.Series:
    """However each row spells it."""
    spellings = [name for name in rows["desk"].unique() if name_key(name) == name_key(desk)]
    return rows["desk"].isin(spellings)


def of_desk(rows: pd.DataFrame, desk: str) -> pd.DataFrame:
    return rows[is_of_desk(rows, desk)]
