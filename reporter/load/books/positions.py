"""The positions file."""

import numpy as np
import pandas as pd

from reporter.base.arrays import Floats
from reporter.base.names import name_key
from reporter.config.inputs import AmountFile
from reporter.inputs.positions import BALANCE_SIGNS
from reporter.instruments import TERM_COLUMNS, TYPES
from reporter.instruments.charges import GOLD
from reporter.instruments.commodity import Commodity
from reporter.instruments.currency import Currency
from reporter.load.books.amounts import check_currency, note_duplicates, read_amounts
from reporter.load.books.misreadings import check_meaning
from reporter.load.tables.header import Layout
from reporter.load.tables.table import Table

LAYOUT = Layout(
    "positions",
    required=(("date",), ("type",), ("instrument", "currency"), ("amount", "value", "assets")),
    texts=("bank", "desk", "book", "type", "instrument", "currency", "market", *TERM_COLUMNS),
    numbers=(
        *("amount", "value", "assets", "liabilities"),
        *("off_balance_assets", "off_balance_liabilities"),
    ),
)
# Basel counts gold as a currency, and these as commodities.
_OTHER_METALS = ("XAG", "XPT", "XPD")


def read_positions(table: Table, spec: AmountFile, currency: str | None) -> pd.DataFrame:
    """One row for each of the file's. `amount` is NaN where the size is a `value`.

    `key` is the instrument without its letter case; `row` is where the user finds the row;
    `remarks` is the columns that are not read, such as a deal's number.
    """
    frame = pd.DataFrame(
        {
            "date": table.dates(),
            "bank": table.texts("bank"),
            "desk": table.texts("desk"),
            "book": table.choices("book", default="trading"),
            "type": table.choices("type"),
            "instrument": table.texts("instrument"),
            "currency": [name_key(text) for text in table.texts("currency")],
            "market": [name_key(text) for text in table.texts("market")],
            **_sizes(table, spec, currency),
            "remarks": table.unread(),
            "row": table.row_numbers,
        }
    )
    is_fx = frame["type"] == Currency.type
    frame["instrument"] = frame["instrument"].mask(
        is_fx & (frame["instrument"] == ""), frame["currency"]
    )
    frame["key"] = frame["instrument"].map(name_key)
    frame["instrument"] = frame["instrument"].mask(is_fx, frame["key"])
    frame = frame.join(_terms(table, frame))
    _check_rows(table, frame, currency)
    check_meaning(table, frame, spec, ["amount", *BALANCE_SIGNS])
    note_duplicates(table, frame, frame["amount"].fillna(frame["value"]) != 0)
    if currency:
        frame["currency"] = frame["currency"].mask(is_fx | (frame["currency"] == ""), currency)
        _check_instruments(table, frame)
    return frame


def _terms(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """Each type reads its own columns. In another type's row they are not looked at."""
    parts = []
    for word, kind in TYPES.items():
        if kind.columns:
            rows = np.flatnonzero(frame["type"] == word).tolist()
            cells = table.only(rows)
            parts.append(kind.read_terms(cells, frame.iloc[rows]))
            table.faulty.update(rows[row] for row in cells.faulty)
    terms = pd.concat(parts).reindex(frame.index)
    return terms.fillna(dict.fromkeys(terms.select_dtypes("str"), ""))


def _sizes(table: Table, spec: AmountFile, currency: str | None) -> dict[str, Floats]:
    check_currency(table, "value", currency, alone=False)
    if ("assets" in table) != ("liabilities" in table):
        absent = "liabilities" if "assets" in table else "assets"
        cause = "`assets` and `liabilities` go together, and this one is missing."
        table.fault(None, absent, "missing_column", cause, "Add it, with zeros if need be.")

    amount = read_amounts(table, "amount", spec, None)
    value = read_amounts(table, "value", spec, currency)
    legs = {role: read_amounts(table, role, spec, None) for role in BALANCE_SIGNS}
    for role, values in legs.items():
        cause = "this is negative; assets and liabilities are both given without a sign."
        table.require(values, role, lambda values: ~(values < 0), cause)
    has_legs = ~np.isnan(list(legs.values())).all(axis=0)
    net = np.where(
        has_legs,
        np.nansum([BALANCE_SIGNS[role] * legs[role] for role in BALANCE_SIGNS], axis=0),
        np.nan,
    )
    if blank := np.flatnonzero(has_legs & np.isnan(legs["assets"] + legs["liabilities"])).tolist():
        table.note("blank_legs", rows=[table.row_numbers[at] for at in blank])

    cause = "this differs from the row's assets less its liabilities."
    table.require(np.abs(amount - net), "amount", lambda gap: ~(gap > 2 * (spec.scale or 1)), cause)
    amount = np.where(np.isnan(amount), net, amount)
    first = next(filter(table.__contains__, ("amount", "value", "assets")))
    cause = "the row has no size; write 0 for a closed position."
    table.require(np.fmax(amount, value), first, np.isfinite, cause)
    return {"amount": amount, "value": value, **legs}


def _check_rows(table: Table, frame: pd.DataFrame, currency: str | None) -> None:
    def refuse(wrong: pd.Series, role: str, code: str, cause: str, remedy: str) -> None:
        for at in np.flatnonzero(wrong).tolist():
            table.fault(at, role, code, cause, remedy)

    is_fx, named = frame["type"] == Currency.type, frame["key"] != ""
    name = "instrument" if "instrument" in table else "currency"
    refuse(~named, name, "no_instrument", "the instrument is missing.", "Name it.")
    refuse(
        is_fx & named & ~frame["key"].str.fullmatch("[A-Z]{3}"),
        name,
        "bad_currency",
        "this is not the code of a currency.",
        "Write three Latin letters, such as USD; gold is XAU.",
    )
    refuse(
        is_fx & frame["key"].isin(_OTHER_METALS),
        name,
        "other_metal",
        "only gold counts as a currency; other metals are commodities.",
        "Give it the type commodity.",
    )
    refuse(
        (frame["type"] == Commodity.type) & (frame["key"] == GOLD),
        "type",
        "gold",
        "gold counts as a currency.",
        "Give it the type fx.",
    )
    refuse(
        ~is_fx & ~frame["currency"].str.fullmatch("([A-Z]{3})?"),
        "currency",
        "bad_currency",
        "this is not the code of a currency.",
        "Write three Latin letters, such as USD.",
    )
    foreign = (frame["currency"] != frame["key"]) & ~frame["currency"].isin(["", currency])
    refuse(
        is_fx & foreign & bool(currency),
        "currency",
        "bad_currency",
        "an fx row is a position in its instrument, priced in the reporting currency.",
        "Leave this cell empty. If its prices are in this currency, set `base` on their file.",
    )
    refuse(
        frame["key"] == "PORTFOLIO",
        name,
        "reserved_name",
        "the results use this name for the book as a whole.",
        "Give the instrument another name.",
    )


def _check_instruments(table: Table, frame: pd.DataFrame) -> None:
    """One instrument has one type, currency and market, and a bond one set of terms."""
    sound = frame.drop(index=sorted(table.faulty))
    for role in ("type", "currency", "market", *TERM_COLUMNS):
        if sound[role].nunique() < 2:
            continue
        given = sound[sound[role].notna() & (sound[role] != "")]
        # A rating may change from one snapshot to the next.
        first = given.groupby(["bank", "key", *(["date"] if role == "rating" else [])])[
            [role, "row"]
        ].transform("first")
        differing = given[given[role] != first[role]]
        for at in differing.drop_duplicates(["bank", "key"]).index:
            cause = f"row {first['row'][at]} gives this instrument another {role}."
            table.fault(at, role, "conflict", cause, "Make them agree, or rename one instrument.")
        sound = sound.drop(index=differing.index)
