"""A position's signed size, from whichever columns the file has for it.

Sizes come in a position's own units, or in the reporting currency, or both. Whatever the file
says twice is held against itself.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.base.arrays import Bools, Floats
from reporter.config.inputs import AmountFile
from reporter.errors import quoted
from reporter.inputs.positions import BALANCE_SIGNS
from reporter.instruments.types.currency import Currency
from reporter.load import concepts
from reporter.load.books.amounts import must_agree, read_amounts, refuse_scale, scale_of
from reporter.load.tables.header import in_reporting
from reporter.load.tables.table import Table
from reporter.load.tables.titles import unit_of

NETS = ("amount", "long", "short")
PARTS = (*BALANCE_SIGNS, "balance_net", "off_balance_net")
_SAY_WHICH = 'Say which in the settings: amounts_in = "own", or amounts_in = "reporting".'
_RATE_TOLERANCE = 0.01


@dataclass
class _Side:
    """The sizes in one kind of unit. `role` names the first of its columns, if it has any."""

    role: str | None
    net: Floats
    balances: dict[str, Floats]


def read_sizes(
    table: Table, frame: pd.DataFrame, spec: AmountFile, currency: str | None, shorts: Bools
) -> dict[str, Floats]:
    """`amount` and its parts in own units, and `equivalent` in the reporting currency."""
    is_fx = (frame["type"] == Currency.type).to_numpy()
    _settle_headings(table, frame, spec, currency)
    own = _read_side(table, spec, shorts, is_fx, reporting=False)
    home = _read_side(table, spec, shorts, is_fx, reporting=True, currency=currency)
    if own.role and _is_in_reporting(table, spec, currency, own.role, is_fx, alone=not home.role):
        nothing = np.full(len(table), np.nan)
        return {"amount": nothing, **dict.fromkeys(BALANCE_SIGNS, nothing), "equivalent": own.net}
    if own.role:
        _check_marks(table, frame)
    if own.role and home.role:
        _hold_against_rate(table, spec, own, home, is_fx)
        home.net = np.where(np.isnan(own.net), home.net, np.copysign(home.net, own.net))
    return {"amount": own.net, **own.balances, "equivalent": home.net}


def short_rows(table: Table) -> Bools:
    """By the column `side`, or the sections that stand for one."""
    if "side" not in table:
        return np.zeros(len(table), dtype=bool)
    return np.isin(table.choices("side", default="unsaid"), "short")


def signed(table: Table, role: str, values: Floats, shorts: Bools) -> Floats:
    """A short row is negative, whether or not the file writes its minus."""
    if "side" not in table or role not in table:
        return values
    said = np.array(table.texts("side")) != ""
    cause = "this is negative, but the row is marked as long."
    table.require(values, role, lambda values: ~(said & ~shorts & (values < 0)), cause)
    if (shorts & (values < 0)).any():
        cause = "other short rows have a minus, and this one has none."
        table.require(values, role, lambda values: ~(shorts & (values > 0)), cause)
    if (shorts & (values > 0)).any():
        table.require(values, "side", lambda values: said | ~(values > 0), "the side is missing.")
        table.note("side_column", table.heading("side"))
    return np.where(shorts, -np.abs(values), values)


def _settle_headings(
    table: Table, frame: pd.DataFrame, spec: AmountFile, currency: str | None
) -> None:
    """A heading that names a currency may mean the rows' own, the reporting one, or neither."""
    own = set(frame["key"].where(frame["type"] == Currency.type, frame["currency"]))
    for role in (*NETS, *PARTS, "equivalent"):
        marked = role if role == "equivalent" else in_reporting(role)
        if marked not in table:
            continue
        heading = table.heading(marked)
        named = unit_of(heading).currency
        says_equivalent = concepts.has(heading, "equivalent")
        if role not in table and (
            spec.amounts_in == "own" or (own == {named} and not says_equivalent)
        ):
            table.columns[role] = table.columns.pop(marked)
        elif currency and named not in (None, currency):
            if any(other in table for other in (*NETS, *PARTS)):
                del table.columns[marked]
                continue
            cause = f"the file says {quoted(heading)}, but the reporting currency is {currency}."
            table.fault(None, marked, "wrong_currency", cause, f"Give these amounts in {currency}.")


def _read_side(
    table: Table,
    spec: AmountFile,
    shorts: Bools,
    is_fx: Bools,
    *,
    reporting: bool,
    currency: str | None = None,
) -> _Side:
    roles = {role: in_reporting(role) if reporting else role for role in (*NETS, *PARTS)}
    if reporting and roles["amount"] not in table:
        roles["amount"] = "equivalent"
    given = {role: _column(table, column, spec, currency, is_fx) for role, column in roles.items()}
    first = next((column for column in roles.values() if column in table), None)
    if not first:
        return _Side(None, given["amount"], {role: given[role] for role in BALANCE_SIGNS})
    slack = 2 * max(scale_of(table, table.columns[r], spec) for r in roles.values() if r in table)

    stated = signed(table, roles["amount"], given["amount"], shorts)
    if roles["long"] in table or roles["short"] in table:
        sides = np.nan_to_num(given["long"]) - np.nan_to_num(np.abs(given["short"]))
        cause = "this is negative; a short position has a column of its own."
        table.require(given["long"], roles["long"], lambda long: ~(long < 0), cause)
        _refuse_half(table, roles["long"], roles["short"])
        must_agree(table, roles["amount"], np.abs(stated), np.abs(sides), slack, "long less short")
        stated = sides

    _refuse_half(table, roles["assets"], roles["liabilities"])
    balances = {role: given[role] for role in BALANCE_SIGNS}
    for role, values in balances.items():
        # Accounts print liabilities in brackets. The file's own net then proves the reading.
        is_checked = not np.isnan(np.fmax(stated, given["balance_net"])).any()
        if BALANCE_SIGNS[role] < 0 and is_checked and not (values > 0).any():
            balances[role] = values = np.abs(values)
        cause = "this is negative; assets and liabilities are both given without a sign."
        table.require(values, roles[role], lambda values: ~(values < 0), cause)
    on_sheet = _sum(balances["assets"], -balances["liabilities"])
    off_sheet = _sum(balances["off_balance_assets"], -balances["off_balance_liabilities"])
    what = "the row's assets less its liabilities"
    must_agree(table, roles["balance_net"], given["balance_net"], on_sheet, slack, what)
    must_agree(table, roles["off_balance_net"], given["off_balance_net"], off_sheet, slack, what)
    computed = _sum(
        _either(on_sheet, given["balance_net"]), _either(off_sheet, given["off_balance_net"])
    )
    one_blank = ~np.isnan(computed) & np.isnan(balances["assets"] + balances["liabilities"])
    if roles["assets"] in table and (
        blank := np.flatnonzero(one_blank & np.isnan(stated)).tolist()
    ):
        table.note("blank_legs", rows=[table.places[row].row for row in blank])

    net_role = next((roles[role] for role in NETS if roles[role] in table), roles["amount"])
    # An equivalent is often printed without its sign.
    if reporting and "side" not in table and not (stated < 0).any():
        stated = np.where(np.isnan(computed), stated, np.copysign(stated, computed))
    must_agree(table, net_role, stated, computed, slack, what)
    return _Side(first, _either(stated, computed), balances)


def _column(
    table: Table, role: str, spec: AmountFile, currency: str | None, is_fx: Bools
) -> Floats:
    """A title's scale is of money, and so not of a count of shares or bonds."""
    if (
        role != "amount"
        or role not in table
        or is_fx.all()
        or spec.scale
        or table.unit.scale is None
    ):
        return read_amounts(table, role, spec, currency)
    heading = table.heading(role)
    if unit_of(heading).scale is not None:
        return read_amounts(table, role, spec, currency)
    if is_fx.any() or not concepts.has(heading, "pieces"):
        refuse_scale(table, table.columns[role], table.unit.text)
    return table.numbers(role)


def _refuse_half(table: Table, *pair: str) -> None:
    if (pair[0] in table) != (pair[1] in table):
        absent = next(role for role in pair if role not in table)
        cause = f"`{pair[0]}` and `{pair[1]}` go together, and this one is missing."
        table.fault(None, absent, "missing_column", cause, "Add it, with zeros if need be.")


def _is_in_reporting(
    table: Table, spec: AmountFile, currency: str | None, role: str, is_fx: Bools, *, alone: bool
) -> bool:
    """Whether columns that do not say are in the reporting currency. Their titles decide."""
    if spec.amounts_in or role in spec.columns:
        return spec.amounts_in == "reporting"
    unit, heading = table.unit, table.heading(role)
    if (
        not alone
        or "value" in table
        or unit_of(heading).basis == "own"
        or concepts.has(heading, "pieces")
    ):
        return False
    is_statement = bool(table.grid.origins) and "assets" in table
    if unit.basis == "own" or not (unit.basis or is_statement):
        return False
    if unit.basis != "reporting" or not is_fx.all() or not table.is_supplied("type"):
        said = (
            f"the file says {quoted(unit.text)}" if unit.text else "nothing says what these are in"
        )
        cause = f"{said}: each position's own units, or the reporting currency."
        table.fault(
            None,
            role,
            "ambiguous_column",
            cause.replace(": each", ": they may be in each"),
            _SAY_WHICH,
        )
        return False
    if currency and unit.currency not in (None, currency):
        cause = f"the file says {quoted(unit.text)}, but the reporting currency is {currency}."
        table.fault(None, role, "wrong_currency", cause, _SAY_WHICH)
    table.note("in_reporting_currency", unit.text)
    return True


def _check_marks(table: Table, frame: pd.DataFrame) -> None:
    """A currency sign in a cell must be that of the position's own units."""
    own = frame["key"].where(frame["type"] == Currency.type, frame["currency"])
    for role in filter(table.__contains__, (*NETS, *PARTS)):
        signs = table.signs(role)
        for row in np.flatnonzero(pd.notna(signs) & (np.array(signs) != own)).tolist():
            cause = f"this is marked as {signs[row]}, but `{role}` is in the position's own units."
            table.fault(row, role, "wrong_currency", cause, _SAY_WHICH)


def _hold_against_rate(
    table: Table, spec: AmountFile, own: _Side, home: _Side, is_fx: Bools
) -> None:
    """Amount times rate must be the equivalent. That also tells which has the title's scale."""
    assert own.role
    assert home.role
    rates = table.numbers("fx_rate")
    known = is_fx & (rates > 0) & (np.abs(own.net * home.net) > 0)
    headed = unit_of(table.heading(own.role)).scale is not None
    scale = 1.0 if spec.scale or headed else table.unit.scale or 1.0
    if not known.any():
        if scale > 1 and is_fx.any() and table.unit.basis in ("reporting", "both"):
            refuse_scale(table, table.columns[own.role], table.unit.text)
        return
    ratios = np.abs(home.net / np.where(known, own.net * rates, np.nan))
    # A rate may be for 10, 100 or more units, but for most currencies it is for one.
    usual = 10.0 ** round(np.log10(np.quantile(ratios[known], 0.75, method="higher")))
    if scale > 1 and np.isclose(usual * scale, 1) and table.unit.basis != "own":
        own.net = own.net / scale
        own.balances = {role: values / scale for role, values in own.balances.items()}
        table.note("scale_of_equivalents", table.heading(home.role))
    elif np.isclose(usual, scale) and table.unit.basis != "reporting":
        home.net = home.net / scale
    elif usual > 1:
        refuse_scale(table, table.columns[own.role], table.heading(home.role))
        return
    worth = np.where(known, np.abs(own.net) * rates, np.nan)
    worth *= 10.0 ** np.minimum(np.log10(np.abs(home.net) / worth).round(), 0)
    rounding = scale_of(table, table.columns[home.role], spec) + scale * rates
    near = np.abs(np.abs(home.net) - worth) <= _RATE_TOLERANCE * worth + rounding
    must_agree(
        table,
        home.role,
        np.where(near, worth, np.abs(home.net)),
        worth,
        0,
        "the amount times the rate",
    )


def _sum(first: Floats, second: Floats) -> Floats:
    """NaN only where both are."""
    return np.where(
        np.isnan(first) & np.isnan(second), np.nan, np.nan_to_num(first) + np.nan_to_num(second)
    )


def _either(first: Floats, second: Floats) -> Floats:
    return np.where(np.isnan(first), second, first)
