"""Reading and checking the terms that several types of instrument have."""

import datetime as dt
import re
from typing import Any

import numpy as np
import pandas as pd

from reporter.base.arrays import Bools, Dates, Floats
from reporter.base.names import fold, name_key
from reporter.instruments.charges import GOLD, RATINGS, UNRATED
from reporter.instruments.interface import Cells, Row
from reporter.instruments.legs import Leg, Spot
from reporter.instruments.schedules import DAY_COUNTS, DAYS_A_YEAR

_FREQUENCIES = (1, 2, 4, 12)
_WIDE_MARGIN = 15  # percent
_LONG_PERIOD = 45  # days by which a first period may be longer than the rest
_MOODYS = re.compile(r"(Aa|A|Baa|Ba|B|Caa)([123])", re.I)
_MOODYS_GRADES = {"AA": "AA", "A": "A", "BAA": "BBB", "BA": "BB", "B": "B", "CAA": "CCC"}
_DAY_COUNT_WORDS = {re.sub("[^A-Z0-9]", "", name): name for name in DAY_COUNTS} | {
    "30E360": "30/360",
    "ACT365F": "ACT/365",
    "ACTACTICMA": "ACT/ACT",
}


def refuse(cells: Cells, wrong: Bools | pd.Series, role: str, cause: str) -> None:
    cells.require(np.asarray(wrong, dtype=float), role, lambda wrong: wrong == 0, cause)


def maturities(cells: Cells, rows: pd.DataFrame, what: str) -> Dates:
    maturity = cells.dates("maturity")
    for row in np.flatnonzero(maturity <= rows["date"].to_numpy()).tolist():
        cause = f"the {what} has matured by the date of its row."
        cells.fault(row, "maturity", "matured", cause, "Remove it, or mend the date.")
    return maturity


def rates(cells: Cells, role: str, needed: Bools | bool = False) -> Floats:
    """In percent a year."""
    values = cells.numbers(role, percent=True)
    refuse(cells, np.isnan(values) & needed, role, f"`{role}` is missing; it is in percent a year.")
    refuse(cells, (values < -10) | (values > 100), role, "a rate is in percent, from -10 to 100.")
    if role.endswith(("coupon", "floating_rate")):
        note_fractions(cells, values)
    return values


def note_fractions(cells: Cells, coupons: Floats) -> None:
    """Excel keeps a cell that shows 5% as 0.05."""
    if ((coupons > 0) & (coupons < 0.2)).any():
        cells.note("suspect_coupons")


def suspect(cells: Cells, rows: pd.DataFrame, odd: Bools, role: str) -> None:
    """A term that may be right, but is more often a slip."""
    if odd.any():
        named = rows["instrument"].mask(rows["instrument"] == "", rows["currency"])
        cells.note("suspect_term", role, names=sorted(set(named[odd])))


def margins(cells: Cells, rows: pd.DataFrame) -> Floats:
    values = rates(cells, "margin")
    suspect(cells, rows, values >= _WIDE_MARGIN, "margin")
    return values


def frequencies(cells: Cells, role: str, may_be_zero: Bools | bool = False) -> Floats:
    """NaN where none is given."""
    values = cells.numbers(role)
    known = np.isnan(values) | np.isin(values, _FREQUENCIES) | ((values == 0) & may_be_zero)
    refuse(cells, ~known, role, "a bond or a leg pays 1, 2, 4 or 12 coupons a year.")
    return np.where(values > 0, values, np.nan)


def resets(cells: Cells, rows: pd.DataFrame, maturity: Dates, frequency: Floats) -> Dates:
    reset = cells.dates("reset", optional=True)
    refuse(cells, reset > maturity, "reset", "the next reset is after maturity.")
    cause = "this reset is not after the date of its row; give the next one."
    refuse(cells, reset <= rows["date"].to_numpy(), "reset", cause)
    days = (pd.Series(reset, rows.index) - rows["date"]).dt.days.to_numpy(float)
    suspect(cells, rows, days > DAYS_A_YEAR / frequency + _LONG_PERIOD, "reset")
    return reset


def starts(cells: Cells, maturity: Dates) -> Dates:
    start = cells.dates("start", optional=True)
    refuse(cells, start >= maturity, "start", "the start is not before maturity.")
    return start


def day_counts(cells: Cells) -> list[str]:
    """Empty where none is given."""
    texts = cells.texts("day_count")
    plain = (re.sub("[^A-Z0-9]", "", text.upper().replace("ACTUAL", "ACT")) for text in texts)
    found = [_DAY_COUNT_WORDS.get(text, "") for text in plain]
    unknown = np.array([bool(text) and not name for text, name in zip(texts, found, strict=True)])
    refuse(cells, unknown, "day_count", f"the day counts known are {', '.join(DAY_COUNTS)}.")
    return found


def currencies(cells: Cells, role: str) -> list[str]:
    codes = [name_key(text) for text in cells.texts(role)]
    wrong = np.array([not re.fullmatch("([A-Z]{3})?", code) for code in codes])
    refuse(cells, wrong, role, "this is not the code of a currency, such as USD.")
    return codes


def underlyings(cells: Cells, rows: pd.DataFrame, kinds: tuple[str, ...]) -> dict[str, list[str]]:
    names, types = cells.texts("underlying"), cells.choices("underlying_type")
    refuse(cells, np.array(names) == "", "underlying", "the underlying is missing.")
    cause = f"this is not supported; the underlying is one of {', '.join(kinds)}."
    refuse(cells, ~np.isin(types, kinds), "underlying_type", cause)
    keys = np.array([name_key(name) for name in names])
    types = ["fx" if key == GOLD else kind for key, kind in zip(keys, types, strict=True)]
    is_fx = np.array(types) == "fx"
    is_code = np.array([bool(re.fullmatch("[A-Z]{3}", key)) for key in keys])
    cause = "name one currency, such as USD; `currency` is the one that it is priced in."
    refuse(cells, is_fx & (~is_code | (keys == rows["currency"].to_numpy())), "underlying", cause)
    return {"underlying": np.where(is_fx, keys, names).tolist(), "underlying_type": types}


def underlying_leg(name: str, kind: str, currency: str, **more: Any) -> Leg:
    """One unit of a currency, a share or a commodity. The last two are priced in `currency`."""
    if kind == "fx":
        return Leg(name, **more)
    return Leg(currency, Spot(name_key(name), name, kind, currency), **more)


def ratings(cells: Cells) -> list[str]:
    found = [rating_of(text) for text in cells.texts("rating")]
    for row in (row for row, rating in enumerate(found) if not rating):
        remedy = "Write it as BBB- or Baa3, or leave it empty for an unrated bond."
        cells.fault(row, "rating", "unknown_rating", "this rating is not known.", remedy)
    return found


def rating_of(text: str) -> str:
    """On Standard & Poor's scale; "" if it is no rating."""
    plain = re.sub("[−–]", "-", text.replace(" ", "")).upper()
    if fold(text) in ("", "nr", UNRATED, "notrated"):
        return UNRATED
    if moodys := _MOODYS.fullmatch(plain):
        return _MOODYS_GRADES[moodys[1]] + {"1": "+", "2": "", "3": "-"}[moodys[2]]
    plain = {"CA": "CC", "SD": "D", "RD": "D"}.get(plain, plain)
    return plain if plain in RATINGS else ""


def date_in(row: Row, role: str) -> dt.date | None:
    return None if pd.isna(row[role]) else row[role].date()


def number_in(row: Row, role: str) -> float | None:
    return None if pd.isna(row[role]) else float(row[role])
