"""A depositary's list: pieces and nominal, clean prices and accrued interest, and values."""

import numpy as np
import pandas as pd

from reporter.base.arrays import Bools, Floats
from reporter.base.names import fold
from reporter.config.inputs import AmountFile
from reporter.errors import quoted
from reporter.inputs.positions import records
from reporter.instruments import TYPES, types_that
from reporter.load import concepts, vocabulary
from reporter.load.books.amounts import currency_codes, must_agree, read_amounts
from reporter.load.books.sizes import signed
from reporter.load.tables.table import Table
from reporter.load.tables.titles import unit_of

_DENOMINATIONS = np.outer([1, 2, 2.5, 5], 10.0 ** np.arange(7)).ravel()
_PRICE_TOLERANCE = 0.005
_HIGHEST_PRICE = 250  # percent of face


def face_values(table: Table, frame: pd.DataFrame, spec: AmountFile, shorts: Bools) -> Floats:
    """`amount`, with each bond's as its face value."""
    amount, is_debt = frame["amount"].to_numpy(), _is_debt(frame)
    if not is_debt.any():
        return amount
    if "nominal" in table and (role := _role_of_nominal(table, frame, is_debt)) not in table:
        table.columns[role] = table.columns.pop("nominal")
    if "nominal" in table:
        table.columns["denomination" if "face" in table else "face"] = table.columns.pop("nominal")
    _check_units(table, frame, spec, is_debt)
    face = signed(table, "face", read_amounts(table, "face", spec, None), shorts)
    by_pieces = amount * table.numbers("denomination")
    must_agree(table, "face", np.where(is_debt, face, np.nan), by_pieces, 1, "pieces times nominal")
    face = np.where(np.isnan(face), by_pieces, np.where(amount < 0, -np.abs(face), face))

    lacking = is_debt & np.isnan(face) & ~np.isnan(amount)
    has_nominal = "face" in table or "denomination" in table
    if (
        "amount" in table
        and "amount" not in spec.columns
        and (has_nominal or _counts_pieces(table))
    ):
        cause = "this counts bonds, and the row does not say what one is worth at par."
        remedy = "Add a column `nominal`, or set defaults = { denomination = 1000 }."
        for row in np.flatnonzero(lacking & (amount != 0))[:3].tolist():
            table.fault(row, "amount", "no_nominal", cause, remedy)
    elif lacking.any() and "amount" in table and concepts.has(table.heading("amount"), "pieces"):
        table.note("quantity_as_face", table.heading("amount"))
    if (is_debt & ~np.isnan(face)).any():
        table.note("face_value", table.heading("face" if "face" in table else "denomination"))
    return np.where(is_debt & ~np.isnan(face), face, amount)


def market_values(
    table: Table, frame: pd.DataFrame, spec: AmountFile, currency: str | None, shorts: Bools
) -> pd.DataFrame:
    """The columns `value` and `value_currency`, and `price`. "" is the reporting currency, unsaid.

    A bond's value is its full one: with a clean price, accrued interest is added.
    """
    value = signed(table, "value", read_amounts(table, "value", spec, None), shorts)
    own = frame["currency"].to_numpy(str)
    unit = _value_currencies(table, own, currency)
    is_security = frame["type"].isin(types_that(lambda kind: kind.is_security)).to_numpy()
    amount, is_debt = frame["amount"].to_numpy(), _is_debt(frame)
    role = next(filter(table.__contains__, ("price", "full_price")), None)
    price = np.full(len(table), np.nan)
    if role and is_security.any():
        rows = np.flatnonzero(is_security).tolist()
        price[rows] = table.only(rows).numbers(role, percent=True)
        price = np.where(is_debt, _in_percent(table, role, price, is_debt), price)
        clean = amount * np.where(is_debt, price / 100, price)
        a_coupon = np.where(is_debt, np.abs(amount) * frame["coupon"].to_numpy() / 100, 0)
        above = np.abs(value) - np.abs(clean)
        slack = _PRICE_TOLERANCE * np.abs(clean) + (table.unit.scale or 1)
        is_own = (above >= -slack) & (above <= 1.05 * a_coupon + slack)
        is_foreign = (own != "") & (own != currency)
        cause = "this is far from the row's amount times its price."
        table.require(above, "value", lambda _: np.isnan(above) | is_own | is_foreign, cause)
        unit = np.where(is_own & np.isin(unit, ["", currency or ""]) & is_foreign, own, unit)

        full = clean + (_accrued(table, frame, spec, a_coupon) if role == "price" else 0)
        has_interest = is_own & (np.abs(np.abs(value) - np.abs(full)) < np.abs(above))
        if (priced := is_debt & ~np.isnan(full) & ~has_interest).any():
            value, unit = np.where(priced, full, value), np.where(priced & is_foreign, own, unit)
        if (is_debt & ~np.isnan(full)).any() or (is_own & is_foreign).any():
            table.note("value_from_price", table.heading(role))
    elif "accrued" in table and concepts.has(
        table.heading("value") if "value" in table else "", "net"
    ):
        value = value + np.nan_to_num(read_amounts(table, "accrued", spec, None))
    columns = {"value": value, "value_currency": unit}
    return pd.DataFrame(columns | {"price": np.where(is_debt, price, np.nan)}, frame.index)


def _check_units(table: Table, frame: pd.DataFrame, spec: AmountFile, is_debt: Bools) -> None:
    coupon = table.heading("coupon") if "coupon" in table else "%"
    if "%" not in coupon and unit_of(coupon).currency and "coupon" not in spec.columns:
        cause = "this coupon seems to be money, and must be percent a year."
        remedy = 'Give the rate. If this is it, say so: columns = { coupon = "…" }.'
        table.fault(None, "coupon", "ambiguous_column", cause, remedy)
    if "face" not in table or "denomination" in table or spec.amounts_in == "own":
        return
    unit = own if (own := unit_of(table.heading("face"))).basis else table.unit
    is_other = is_debt & ~frame["currency"].isin(["", unit.currency])
    if unit.basis == "reporting" and unit.currency and is_other.any():
        cause = f"the file says {quoted(unit.text)}, but a nominal is in the bond's own currency."
        remedy = 'Give it so. If it is so already, set amounts_in = "own".'
        table.fault(int(np.argmax(is_other)), "face", "wrong_currency", cause, remedy)


def _is_debt(frame: pd.DataFrame) -> Bools:
    return frame["type"].isin(types_that(lambda kind: kind.in_face_value)).to_numpy()


def _counts_pieces(table: Table) -> bool:
    """Beyond doubt: "Quantity" alone is also what terminals call face value."""
    heading = table.heading("amount")
    is_count = concepts.has(heading, "pieces") and not concepts.has(heading, "nominal")
    return is_count and fold(heading) not in vocabulary.COLUMNS["amount"]


def _role_of_nominal(table: Table, frame: pd.DataFrame, is_debt: Bools) -> str:
    """ "Nominal" is that of one bond in some lists, and of the whole holding in others."""
    pieces, nominal = np.abs(frame["amount"].to_numpy()), np.abs(table.numbers("nominal"))
    rows = is_debt & (pieces * nominal > 0)
    if not rows.any():
        return "face"
    pieces, nominal = pieces[rows], nominal[rows]
    in_all = nominal * (unit_of(table.heading("nominal")).scale or table.unit.scale or 1)
    faces = {"denomination": pieces * nominal, "face": in_all}
    value = np.abs(table.numbers("value"))[rows] * (table.unit.scale or 1)
    fitting = [
        role
        for role, face in faces.items()
        if np.isclose((face / pieces)[:, None], _DENOMINATIONS, rtol=1e-3).any(axis=1).mean() > 0.5
    ]
    if len(fitting) != 1 and (value > 0).any():
        fitting = [role for role, face in faces.items() if 0.2 < np.nanmedian(value / face) < 3]
    if len(fitting) != 1 and not np.allclose(faces["face"], faces["denomination"]):
        name = quoted(table.heading("nominal"))
        remedy = f"Say which: columns = {{ denomination = {name} }}, or {{ face = {name} }}."
        cause = "this may be the nominal of one bond, or of the whole holding."
        table.fault(None, "nominal", "ambiguous_column", cause, remedy)
    return next(iter(fitting), "face")


def _value_currencies(table: Table, own: np.ndarray, currency: str | None) -> np.ndarray:
    """As far as a column, the heading or a sign says; else ""."""
    if "value" not in table:
        return np.full(len(table), "", dtype="U3")
    heading = unit_of(table.heading("value"))
    stated = heading.currency or (table.unit.currency if table.unit.scale else None) or ""
    said = [
        code or sign or stated
        for code, sign in zip(
            currency_codes(table, "value_currency"), table.signs("value"), strict=True
        )
    ]
    units = own if heading.basis == "own" else np.array(said, dtype="U3")
    for row in np.flatnonzero(~np.isin(units, ["", currency or ""]) & (units != own))[:1].tolist():
        if currency:
            cause = f"this is in {units[row]}: neither the reporting currency nor the row's own."
            table.fault(row, "value", "wrong_currency", cause, f"Give it in {currency}.")
    return np.where((units == own) | (units == currency), units, "")


def _in_percent(table: Table, role: str, price: Floats, is_debt: Bools) -> Floats:
    """Some lists price one bond in money: 1,029 for a nominal of 1,000."""
    if "%" not in table.heading(role) and "amount" in table:
        one = table.numbers("denomination")
        if "denomination" not in table:
            pieces = table.numbers("amount")
            one = table.numbers("face") / np.where(pieces == 0, np.nan, pieces)
        one = np.abs(np.where(one == 0, np.nan, one))
        price = np.where(
            (price > _HIGHEST_PRICE) & (one > _HIGHEST_PRICE), 100 * price / one, price
        )
    cause = "a bond's price is in percent of its face value."
    table.require(
        price, role, lambda price: ~(is_debt & ((price > _HIGHEST_PRICE) | (price < 2))), cause
    )
    return price


def _accrued(table: Table, frame: pd.DataFrame, spec: AmountFile, a_coupon: Floats) -> Floats:
    """The file's own, where it is plainly that of the whole holding; else by the terms."""
    amount = frame["amount"].to_numpy()
    by_terms = np.zeros(len(frame))
    sound = frame[_is_debt(frame)].drop(index=sorted(table.faulty), errors="ignore")
    for number, row in zip(sound.index, records(sound), strict=True):
        if pd.notna(row["date"]):
            by_terms[number] = TYPES[row["type"]].from_row(row).accrued(row["date"].date())
    by_terms *= amount
    if "accrued" not in table or "%" in table.heading("accrued"):
        return by_terms
    given = np.copysign(read_amounts(table, "accrued", spec, None), amount)
    # It may also be given for one bond, or in the reporting currency.
    is_whole = (
        0.2 * np.nansum(np.abs(by_terms)) <= np.nansum(np.abs(given))
        and not (np.abs(given) > 1.05 * a_coupon).any()
    )
    return np.where(is_whole & ~np.isnan(given), given, by_terms)
