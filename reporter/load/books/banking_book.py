"""The banking book: loans and deposits, or all assets and liabilities that bear interest."""

import math

import numpy as np
import pandas as pd

from reporter.config.inputs import AmountFile
from reporter.errors import quoted
from reporter.inputs.banking import BUCKETS, BankingRows, Span
from reporter.load import concepts
from reporter.load.books.amounts import (
    currency_codes,
    must_agree,
    note_duplicates,
    places,
    read_amounts,
    scale_of,
)
from reporter.load.books.unread import check_unread
from reporter.load.currencies import currencies_in
from reporter.load.tables.header import Layout
from reporter.load.tables.table import Table
from reporter.load.tables.titles import unit_of
from reporter.load.tenors import months_of, span_of

_SIDES = ("assets", "liabilities")
_RATES = ("asset_rate", "liability_rate")
LAYOUT = Layout(
    "banking_book",
    required=(("assets",), ("liabilities",)),
    texts=("bank", "currency", "bucket", "value_currency"),
    numbers=(*_SIDES, "gap", *_RATES),
    sums=(*_SIDES, "gap"),
    across=("bucket", "date", "currency"),
    alien=frozenset({"long", "short", "equivalent", "rwa"}),
)
COLUMNS = ("date", "bank", "currency", "bucket", *_SIDES, *_RATES, "value_currency")


def read_banking_book(table: Table, spec: AmountFile, currency: str | None) -> pd.DataFrame:
    """Amounts are in each row's `currency`, unless `value_currency` names another."""
    outside = [concepts.has(text, "non_interest") for text in table.texts("bucket")]
    if any(outside):
        table.note("non_interest")
        table = table.only([row for row, is_outside in enumerate(outside) if not is_outside])
    frame = pd.DataFrame({"date": table.dates(), "bank": table.texts("bank")})
    frame["currency"], frame["value_currency"] = _currencies(table, spec, currency)
    for row in np.flatnonzero(~frame["currency"].str.fullmatch("([A-Z]{3})?")).tolist():
        cause, remedy = "this is not the code of a currency.", "Write three letters, such as USD."
        table.fault(row, "currency", "bad_currency", cause, remedy)
    frame = frame.join(_buckets(table, frame))

    assets, liabilities, gap = (read_amounts(table, role, spec, None) for role in LAYOUT.sums)
    if table.grid.origins:
        assets, liabilities = np.nan_to_num(assets), np.nan_to_num(liabilities)
    # A statement may print liabilities in brackets. Its own gap then proves the reading.
    if "gap" in table and not (liabilities > 0).any():
        liabilities = np.abs(liabilities)
    for role, values in zip(_SIDES, (assets, liabilities), strict=True):
        table.require(values, role, lambda values: values >= 0, "this is missing or negative.")
        units = frame["value_currency"].mask(frame["value_currency"] == "", frame["currency"])
        for row, sign in enumerate(table.signs(role)):
            if sign and units[row] not in ("", sign):
                table.fault(
                    row,
                    role,
                    "bad_number",
                    f"this is marked as {sign}.",
                    f"Give it in {units[row]}.",
                )
    slack = 2 * scale_of(table, table.columns["assets"], spec)
    must_agree(table, "gap", gap, assets - liabilities, slack, "assets less liabilities")
    for role in _RATES:
        frame[role] = rates = table.numbers(role, percent=True)
        cause = "a rate is in percent a year, from -5 to 100."
        table.require(rates, role, lambda rates: ~((rates < -5) | (rates > 100)), cause)
    given = np.abs(frame[list(_RATES)].to_numpy())
    if 0 < np.nanmax(given, initial=0) < 0.5:
        cause, remedy = "these rates seem to be fractions.", "Give them in percent: 15 for 15%."
        table.fault(None, next(filter(table.__contains__, _RATES)), "bad_value", cause, remedy)
    check_unread(table)
    frame = frame.assign(
        assets=assets, liabilities=liabilities, remarks=table.unread(), **places(table)
    )
    note_duplicates(table, frame, frame["assets"] + frame["liabilities"] > 0)
    return frame.drop(index=sorted(table.faulty))


def latest_snapshot(rows: pd.DataFrame) -> BankingRows:
    day = rows["date"].max()
    return BankingRows(day.date(), rows[rows["date"] == day])


def _currencies(
    table: Table, spec: AmountFile, currency: str | None
) -> tuple[list[str], list[str]]:
    """Each row's currency, and that of its amounts if it is another."""
    heading = unit_of(table.heading("assets"))
    unit = heading if heading.basis else table.unit
    named = {code for text in table.titles for code in currencies_in(text)} - {unit.currency}
    default = unit.currency or currency or ""
    if "currency" not in table and len(named) == 1 and named != {currency}:
        default = named.pop()
    codes = [code or default for code in currency_codes(table)]
    basis = spec.amounts_in or unit.basis
    if "value_currency" in table or basis in ("", "own") or set(codes) == {unit.currency}:
        return codes, currency_codes(table, "value_currency")
    if basis == "both" or (
        currency and not spec.amounts_in and unit.currency not in (None, currency)
    ):
        cause = f"the file says {quoted(unit.text)}, which leaves open what these amounts are in."
        remedy = 'Say which in the settings: amounts_in = "own", or amounts_in = "reporting".'
        table.fault(None, "assets", "wrong_currency", cause, remedy)
    table.note("in_reporting_currency", unit.text)
    home = currency or unit.currency or ""
    return codes, ["" if code == home else home for code in codes]


def _buckets(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """Each row's `bucket` by name, with its `lower` and `upper` edge. All have one, or none has."""
    texts = table.texts("bucket")
    known = {text: span_of(text) for text in set(texts)}
    uppers = sorted({span.upper for span in known.values() if span})
    for text, span in known.items():
        # In a statement, "5Y" after "1Y" is all between the two.
        is_edge = table.grid.origins and months_of(text)
        if span and (math.isnan(span.lower) or is_edge):
            known[text] = Span(
                max((edge for edge in uppers if edge < span.upper), default=0), span.upper
            )
    for row, text in enumerate(texts if any(texts) else []):
        if not known[text] and (not text or texts.index(text) == row):
            cause = "this bucket is not known." if text else "the bucket is missing."
            basel = ", ".join(BUCKETS)
            remedy = f'Write a range, such as "6-12M" or ">5Y"; or one of Basel\'s: {basel}.'
            table.fault(row, "bucket", "unknown_bucket", cause, remedy)
    names = {
        text: span.name if months_of(text) else span.range for text, span in known.items() if span
    }
    spans = pd.DataFrame(
        [known[text] or (np.nan, np.nan) for text in texts], columns=["lower", "upper"], dtype=float
    )
    distinct = frame.join(spans).drop_duplicates(["date", "bank", "currency", "lower", "upper"])
    for _, rows in distinct.sort_values(["lower", "upper"]).groupby(["date", "bank", "currency"]):
        for row in rows.index[rows["lower"] < rows["upper"].shift() - 1e-9][:1]:
            cause = "this bucket overlaps another of the same currency."
            table.fault(row, "bucket", "overlapping_buckets", cause, "Give each amount one bucket.")
    return spans.assign(bucket=[names.get(text, "") for text in texts])
