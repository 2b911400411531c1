"""The positions: what each row is of. `sizes` and `securities` read how much of it."""

import numpy as np
import pandas as pd

from reporter.base.names import fold, name_key
from reporter.config.inputs import AmountFile
from reporter.errors import InputError
from reporter.inputs.classes import CLASS_COLUMNS
from reporter.inputs.positions import BALANCE_SIGNS, is_deal
from reporter.instruments import versioned_keys
from reporter.instruments.charges import GOLD
from reporter.instruments.types.bond import Bond
from reporter.instruments.types.commodity import Commodity
from reporter.instruments.types.currency import Currency
from reporter.instruments.types.share import Share
from reporter.load import concepts, vocabulary
from reporter.load.books import classes, securities, sizes, terms
from reporter.load.books.amounts import currency_codes, note_duplicates, places, read_amounts
from reporter.load.books.unread import adopt_columns, check_unread
from reporter.load.currencies import labelled_currency
from reporter.load.tables.header import Layout, in_reporting
from reporter.load.tables.table import Table

_EITHER_UNIT = (*sizes.NETS, *sizes.PARTS, "value")
_SUMS = (
    *_EITHER_UNIT,
    *map(in_reporting, _EITHER_UNIT),
    "equivalent",
    "nominal",
    "face",
    "accrued",
)
LAYOUT = Layout(
    "positions",
    required=(
        ("instrument", "currency", "label", "issuer"),
        ("amount", "value", "assets", *(role for role in _SUMS if role != "accrued")),
    ),
    texts=(
        *("bank", "desk", "book", "type", "instrument", "currency", "market", *terms.ROLES),
        *("side", "label", "value_currency", *CLASS_COLUMNS),
    ),
    numbers=(*_SUMS, "denomination", "price", "full_price", "fx_rate"),
    sums=_SUMS,
    either_unit=_EITHER_UNIT,
    across=("currency", "date"),
    alien=frozenset({"gap", "rwa", "non_interest"}),
)
COLUMNS = (
    *("date", "bank", "desk", "book", "type", "instrument", "currency", "market", *terms.ROLES),
    *("amount", "value", "value_currency", *BALANCE_SIGNS, *CLASS_COLUMNS),
)
LEFT_OUT = "ignore"  # what `words` may make of a type
# Basel counts gold as a currency, and these as commodities.
_OTHER_METALS = ("XAG", "XPT", "XPD")


def read_positions(table: Table, spec: AmountFile, currency: str | None) -> pd.DataFrame:
    """The sound rows. `amount` is NaN where the size is a `value`.

    Beside `COLUMNS`: `key` is the instrument without its letter case; `equivalent` is what the file
    says an amount is worth; `remarks` are the columns that are not read, such as a deal's number.
    """
    table = _prepared(table, spec)
    frame = _identities(table)
    terms.release_others(table, frame["type"])
    shorts = sizes.short_rows(table)
    frame = frame.assign(**sizes.read_sizes(table, frame, spec, currency, shorts))
    frame["currency"] = frame["currency"].mask(
        (frame["currency"] == "") & is_deal(frame), currency or ""
    )
    frame["counter_amount"] = read_amounts(table, "counter_amount", spec, None)
    frame = frame.join(terms.read_terms(table, frame.assign(home=currency or "")))
    frame = frame.assign(**classes.read_classes(table, frame))
    if is_deal(frame).any():
        frame["instrument"] = terms.name_deals(frame)
        frame["key"] = frame["instrument"].map(name_key)
        cause = "a deal needs its `amount`; its value does not give that."
        table.require(
            frame["amount"].to_numpy(),
            "amount",
            lambda size: np.isfinite(size) | ~is_deal(frame),
            cause,
        )
    frame["amount"] = securities.face_values(table, frame, spec, shorts)
    frame = frame.join(securities.market_values(table, frame, spec, currency, shorts))
    frame["value"] = frame["value"].fillna(frame["equivalent"].where(frame["amount"].isna()))

    size = next(filter(table.__contains__, LAYOUT.required[1]), "amount")
    cause = "the row has no size; write 0 for a closed position."
    table.require(frame["amount"].fillna(frame["value"]).to_numpy(), size, np.isfinite, cause)
    _check_rows(table, frame, currency)
    frame["key"] = versioned_keys(frame)
    has_net = any(role in table for role in (*sizes.NETS, "value", "equivalent", "face"))
    check_unread(table, has_own_net=has_net or in_reporting("amount") in table)
    frame = frame.assign(remarks=table.unread(), **places(table))
    note_duplicates(table, frame, frame["amount"].fillna(frame["value"]) != 0)

    is_fx = frame["type"] == Currency.type
    if currency:
        frame["currency"] = frame["currency"].mask(is_fx | (frame["currency"] == ""), currency)
    elif table.grid.origins and table.unit.basis == "reporting":
        # With no settings, only a statement's title says which column is no position.
        table.faulty.update(frame.index[is_fx & (frame["key"] == table.unit.currency)])
    return frame.drop(index=sorted(table.faulty))


def _prepared(table: Table, spec: AmountFile) -> Table:
    """With the columns that are known by their cells, and without the rows that are left out."""
    classes.release_numbers(table)
    adopt_columns(table)
    if "value" not in table and in_reporting("value") in table:
        table.columns["value"] = table.columns.pop(in_reporting("value"))
    elif in_reporting("value") in table and "equivalent" not in table:
        table.columns["equivalent"] = table.columns.pop(in_reporting("value"))
    if "date" not in spec.columns and fold(table.heading("date")) == "tradedate":
        cause = "this looks like a list of deals; each date must be a snapshot of the whole book."
        remedy = 'If it is, say so in the settings: columns = { date = "…" }.'
        table.fault(None, "date", "deal_list", cause, remedy)
    _name_instruments(table)
    _book_from_titles(table)
    kinds = table.texts("type")
    if "type" not in table or ("" in kinds and table.is_supplied("type")):
        inferred = _type_of_table(table)
        table.supply("type", [kind or inferred for kind in kinds])
    if left_out := [row for row, kind in enumerate(kinds) if kind == LEFT_OUT]:
        table.note("rows_ignored", rows=[table.places[row].row for row in left_out])
        table = table.only([row for row, kind in enumerate(kinds) if kind != LEFT_OUT])
    return terms.refuse_unsupported(table)


def _book_from_titles(table: Table) -> None:
    books = {book: title for title in table.titles for book in vocabulary.books_named(title)}
    if "book" in table or books.keys() <= {"trading"}:
        return
    if len(books) > 1:
        cause = "the titles name several books, and no column says which row is of which."
        remedy = 'Add a column `book`, or set defaults = { book = "trading" }.'
        table.fault(None, "book", "missing_column", cause, remedy)
    book, title = books.popitem()
    table.supply("book", [book] * len(table))
    table.note("from_title", title)


def _name_instruments(table: Table) -> None:
    """A list may name its securities only in words, or by their issuers."""
    if "instrument" not in table and not _lists_currencies(table, "label"):
        role = next(filter(table.__contains__, ("label", "issuer")), None)
        if role and not (role == "issuer" and "maturity" in table):
            table.columns["instrument"] = table.columns.pop(role)
    elif "instrument" not in table and "currency" not in table:
        table.columns["instrument"] = table.columns.pop("label")
    table.columns.pop("label", None)
    if "instrument" not in table and "currency" not in table:
        remedy = 'Add it, or give its heading in the settings: columns = { instrument = "…" }.'
        table.fault(
            None, "instrument", "missing_column", "no column names the instruments.", remedy
        )


def _lists_currencies(table: Table, role: str) -> bool:
    names = set(table.texts(role))
    return role in table and 2 * sum(bool(labelled_currency(name)) for name in names) > len(names)


def _type_of_table(table: Table) -> str:
    """From its columns, and for shares from its titles too."""
    about = " ".join([*table.titles, table.grid.sheet or "", *table.names])
    named = "instrument" if "instrument" in table else "currency"
    of_securities = any(
        role in table for role in ("maturity", "coupon", "nominal", "face", "denomination")
    )
    of_deals = any(role in table for role in ("strike", "counter_amount", "floating_rate"))
    if (
        not of_deals
        and "maturity" in table
        and "instrument" in table
        and ("coupon" in table or concepts.has(about, "bonds"))
    ):
        kind = Bond.type
    elif not (of_securities or of_deals) and _lists_currencies(table, named):
        kind = Currency.type
    elif (
        "maturity" not in table
        and concepts.has(about, "shares")
        and not concepts.has(about, "bonds")
    ):
        kind = Share.type
    else:
        cause = 'there is no column "type", and the other columns do not settle it.'
        remedy = 'Add it, or say in the settings what all rows are: defaults = { type = "equity" }.'
        table.fault(None, "type", "missing_column", cause, remedy)
        raise InputError
    table.note("type_inferred", kind)
    return kind


def _identities(table: Table) -> pd.DataFrame:
    frame = pd.DataFrame(
        {
            "date": table.dates(),
            "bank": table.texts("bank"),
            "desk": table.texts("desk"),
            "book": table.choices("book", default="trading"),
            "type": table.choices("type"),
            "instrument": table.texts("instrument"),
            "currency": currency_codes(table),
            "market": [name_key(text) for text in table.texts("market")],
        }
    )
    is_fx = frame["type"] == Currency.type
    names = frame["instrument"].mask(is_fx & (frame["instrument"] == ""), frame["currency"])
    codes = {name: labelled_currency(name) or name_key(name) for name in names[is_fx].unique()}
    frame["instrument"] = names.mask(is_fx, names.map(codes)).astype("str")
    frame["key"] = frame["instrument"].map(name_key)
    return frame


def _check_rows(table: Table, frame: pd.DataFrame, currency: str | None) -> None:
    def refuse(wrong: pd.Series, role: str, code: str, cause: str, remedy: str) -> None:
        for at in np.flatnonzero(wrong).tolist():
            table.fault(at, role, code, cause, remedy)

    is_fx, named = frame["type"] == Currency.type, frame["key"] != ""
    name = "instrument" if "instrument" in table else "currency"
    refuse(
        ~named & (frame["type"] != ""),
        name,
        "no_instrument",
        "the instrument is missing.",
        "Name it.",
    )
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
