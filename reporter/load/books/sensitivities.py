"""The sensitivities of a book that is priced elsewhere. docs/frtb.md has the layout."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from reporter.base.names import fold, name_key
from reporter.config.inputs import AmountFile
from reporter.inputs import sensitivities as known
from reporter.instruments.charges import GOLD
from reporter.instruments.terms import rating_of
from reporter.load.books.amounts import check_currency, note_duplicates, places, read_amounts
from reporter.load.books.unread import check_unread
from reporter.load.currencies import labelled_currency
from reporter.load.tables.header import Layout
from reporter.load.tables.table import Table
from reporter.load.tenors import months_of
from reporter.load.vocabulary import CURRENCIES, is_placeholder

_TERMS = ("risk", "measure", "bucket", "tenor", "detail", "rating")
LAYOUT = Layout(
    "sensitivities",
    required=(("risk",), ("measure",), ("amount",)),
    texts=("bank", "desk", "name", *_TERMS, "maturity", "currency"),
    numbers=("amount",),
    sums=("amount",),
)
COLUMNS = ("date", "bank", "desk", *known.COLUMNS)
_SECURITISATION = re.compile(r"securiti[sz]|^(csr|drc|credit|default)?(sec|ctp|secnonctp|secctp)$")
_MOST_FAULTS = 20  # of one cause


class _Wrong(Exception):
    """With a column, a cause and a remedy."""


class _Terms(NamedTuple):
    risk: str = ""
    measure: str = ""
    bucket: str = ""
    tenor: str = ""
    detail: str = ""
    rating: str = ""


def read_sensitivities(table: Table, spec: AmountFile, currency: str | None) -> pd.DataFrame:
    """Each distinct set of terms is checked once, however many rows have it."""
    check_currency(table, "amount", currency)
    given = pd.DataFrame({role: table.texts(role) for role in _TERMS}, dtype=object)
    groups = given.groupby(list(_TERMS), sort=False).ngroup().to_numpy()
    terms = []
    for group, texts in enumerate(given.drop_duplicates().itertuples(index=False)):
        try:
            terms.append(_checked(_Terms(*texts)))
        except _Wrong as wrong:
            terms.append(_Terms())
            _refuse(table, groups == group, *wrong.args)
    frame = pd.DataFrame(terms, dtype="category").iloc[groups].reset_index(drop=True)
    frame = frame.assign(
        date=table.dates(),
        bank=table.texts("bank"),
        desk=table.texts("desk"),
        amount=read_amounts(table, "amount", spec, currency),
        maturity=_maturities(table, frame),
        **places(table),
    )
    frame["name"] = _names(table, frame, currency)
    frame["bucket"] = (
        frame["bucket"].astype("str").mask(frame["risk"].isin(["rates", "fx"]), frame["name"])
    )
    table.require(frame["amount"].to_numpy(), "amount", np.isfinite, "the amount is missing.")
    cause = "this has matured by the date of its row."
    _refuse(table, frame["maturity"] <= frame["date"], "maturity", cause, "Remove the row.")
    _check_twins(table, frame)
    check_unread(table)
    note_duplicates(
        table, frame.assign(key=frame["amount"], remarks=table.unread()), frame["amount"] != 0
    )
    return frame.astype({"detail": "str"}).drop(index=sorted(table.faulty))


def _checked(given: _Terms) -> _Terms:
    if any(_SECURITISATION.search(fold(text)) for text in given[:3]):
        remedy = "Remove the row; its risk is then outside this report."
        role = next(
            role
            for role, text in zip(_TERMS, given, strict=True)
            if _SECURITISATION.search(fold(text))
        )
        raise _Wrong(role, "securitisations are not supported.", remedy)
    risk = _word("risk", given.risk, list(known.MEASURES))
    measure = _word("measure", given.measure, known.MEASURES[risk])
    bucket = tenor = detail = rating = ""
    if risk == "default":
        bucket = _word("bucket", given.bucket, known.DEFAULT_BUCKETS)
        detail, rating = _word("detail", given.detail, known.SENIORITIES), _rating(given.rating)
    elif risk in known.NUMBERED:
        numbers = [str(number + 1) for number in range(known.NUMBERED[risk])]
        if (bucket := known.bucket_number(given.bucket)) not in numbers:
            remedy = f"Write Basel's number, from 1 to {numbers[-1]}."
            raise _Wrong(
                "bucket",
                f"{risk} has no such bucket." if bucket else "the bucket is missing.",
                remedy,
            )

    flat = known.FLAT if risk == "rates" else ()
    if measure == "vega":
        tenor = _tenor("tenor", given.tenor, known.EXPIRIES)
        detail = _tenor("detail", given.detail, known.EXPIRIES, flat) if flat else ""
    elif measure == "delta" and risk in known.TENORS:
        tenor = _tenor("tenor", given.tenor, known.TENORS[risk], flat)
    elif given.tenor and risk != "residual":
        raise _Wrong("tenor", f"{risk} {measure} has no tenor.", "Empty the cell.")
    if measure == "delta" and (details := known.DETAILS.get(risk)):
        detail = _word("detail", given.detail or details[0], details)
    elif measure == "delta" and risk != "fx":
        detail = name_key(given.detail)
    if (risk, measure, bucket) == ("credit", "delta", known.COVERED_BUCKET) and given.rating:
        rating = _rating(given.rating)
    return _Terms(risk, measure, bucket, tenor, detail, rating)


def _word(role: str, text: str, words: Sequence[str]) -> str:
    if found := next((word for word in words if fold(word) == fold(text)), None):
        return found
    remedy = (
        f"Write one of: {', '.join(words)}. Or say what it means, with `words` in the settings."
    )
    raise _Wrong(
        role, f"this {role} is not known here." if text else f"the {role} is missing.", remedy
    )


def _tenor(role: str, text: str, years: tuple[float, ...], words: Sequence[str] = ()) -> str:
    """In years, or as 6M."""
    names = known.tenor_names(years)
    if fold(text) in words:
        return fold(text)
    is_number = re.fullmatch(r"\d*[.,]?\d+", text)
    months = 12 * float(text.replace(",", ".")) if is_number else months_of(text)
    if months is not None and (name := f"{months / 12:g}") in names:
        return name
    remedy = (
        f"Write one of: {', '.join((*names, *words))}."
        " Share an amount between the two tenors beside its own."
    )
    raise _Wrong(
        role, "this is none of Basel's tenors." if text else "the tenor is missing.", remedy
    )


def _rating(text: str) -> str:
    words = {fold(word): word for word in (known.DEFAULTED, known.ZERO_WEIGHT)}
    if text and (rating := words.get(fold(text)) or rating_of(text)):
        return rating
    remedy = "Write it as BBB- or Baa3; or as unrated, defaulted or zero_weight."
    raise _Wrong(
        "rating", "this rating is not known." if text else "the rating is missing.", remedy
    )


def _maturities(table: Table, frame: pd.DataFrame) -> pd.Series:
    """Only a jump to default has one, and a share's may lack it."""
    found = np.full(len(frame), "NaT", "datetime64[D]")
    if rows := np.flatnonzero(frame["risk"] == "default").tolist():
        found[rows] = (own := table.only(rows)).dates("maturity", optional=True)
        table.faulty.update(rows[row] for row in own.faulty)
    lacks = (frame["risk"] == "default") & (frame["detail"] != "equity") & np.isnat(found)
    _refuse(table, lacks, "maturity", "the maturity is missing.", "Fill it in.")
    return pd.Series(found.astype("datetime64[s]"))


def _names(table: Table, frame: pd.DataFrame, home: str | None) -> pd.Series:
    names = pd.Series(table.texts("name"), dtype="str")
    cause, remedy = "the name is missing.", "Name the currency, issuer or commodity."
    is_missing = names.isin(
        [name for name in names.unique() if len(name) < 9 and is_placeholder(name)]
    )
    _refuse(table, is_missing & (frame["risk"] != "residual"), "name", cause, remedy)
    is_fx, code_of = frame["risk"] == "fx", cache(lambda name: labelled_currency(name) or "")
    is_pair = is_fx & (frame["measure"] == "vega")
    for rows, read, remedy in (
        ((frame["risk"] == "rates") | (is_fx & ~is_pair), code_of, "Write a code, such as USD."),
        (is_pair, cache(_pair), "Write a pair, such as EURUSD."),
    ):
        codes = names[rows].map(read).astype("str").reindex(names.index)
        _refuse(table, codes == "", "name", "this names no currency, or no pair for vega.", remedy)
        names = names.mask(rows, codes)
    cause, remedy = "gold is a commodity here.", "Give it the risk commodity, and the bucket 7."
    is_gold = names[is_fx].str.contains(GOLD).reindex(names.index, fill_value=False)
    _refuse(table, is_gold, "name", cause, remedy)
    cause = "the reporting currency bears no exchange-rate risk."
    _refuse(table, is_fx & (names == home), "name", cause, "Remove the row.")
    is_metal = (frame["risk"] == "commodity") & (frame["bucket"] == "7")
    return names.mask(is_metal, names[is_metal].map(lambda name: CURRENCIES.get(fold(name), name)))


def _pair(text: str) -> str:
    codes = re.fullmatch(r"([A-Z]{3})\W?([A-Z]{3})", name_key(text))
    return known.currency_pair(*codes.groups()) if codes and codes[1] != codes[2] else ""


def _check_twins(table: Table, frame: pd.DataFrame) -> None:
    rows = frame[frame["measure"].isin(known.CURVATURES)]
    rows = rows.assign(**{role: _keys(rows[role]) for role in ("name", "desk")})
    kinds = rows.groupby(["date", "bank", "desk", "risk", "bucket", "name"])["measure"].transform(
        "nunique"
    )
    remedy = f"Give both {' and '.join(known.CURVATURES)} for this name, bucket and desk."
    is_alone = kinds.reindex(frame.index) == 1
    _refuse(
        table, is_alone, "measure", "this curvature has no twin for the other direction.", remedy
    )


def _keys(names: pd.Series) -> pd.Series:
    return names.map({name: name_key(name) for name in names.unique()})


def _refuse(
    table: Table, wrong: pd.Series | np.ndarray, role: str, cause: str, remedy: str
) -> None:
    rows = [row for row in np.flatnonzero(wrong).tolist() if row not in table.faulty]
    for row in rows[:_MOST_FAULTS]:
        table.fault(row, role, f"bad_{role}", cause, remedy)
    table.faulty.update(rows)
