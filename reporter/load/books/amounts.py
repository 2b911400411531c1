"""What the inputs that hold money have in common."""

import re

import pandas as pd

from reporter.base.arrays import Floats
from reporter.base.names import name_key, words
from reporter.config.inputs import AmountFile
from reporter.errors import quoted
from reporter.load import vocabulary
from reporter.load.tables.table import Table


def read_amounts(table: Table, role: str, spec: AmountFile, currency: str | None) -> Floats:
    """A column in single units. One that says "in thousands" needs `scale` in the settings."""
    if spec.scale is None and role in table and (word := _scale_word(table, role)):
        cause = f"the file says {quoted(word)}: amounts may not be in single units."
        remedy = "Say what one stands for in the settings: scale = 1000, or scale = 1."
        table.fault(None, role, "unknown_scale", cause, remedy)
    return table.numbers(role, currency) * (spec.scale or 1)


def check_currency(table: Table, role: str, currency: str | None, *, alone: bool = True) -> None:
    """For a column in the reporting currency. If it is `alone` in that, titles speak of it too."""
    if not currency or role not in table:
        return
    for text in [table.heading(role), *(table.around if alone else [])]:
        if vocabulary.named_currency(text) not in (None, currency):
            cause = f"the file says {quoted(text)}, but the reporting currency is {currency}."
            table.fault(None, role, "wrong_currency", cause, f"Give these amounts in {currency}.")
    for at, code in enumerate(table.texts("currency") if alone and "currency" in table else []):
        if name_key(code) not in ("", currency):
            cause = f"these amounts must be in the reporting currency, {currency}."
            table.fault(at, "currency", "wrong_currency", cause, "Convert them.")


def refuse_repeats(table: Table, frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """For inputs with one row a day: two could be parts, a correction or a slip."""
    sound = frame.drop(index=sorted(table.faulty))
    first = sound.groupby(keys)["row"].transform("first")
    for at in sound.index[sound["row"] != first]:
        cause = f"row {first[at]} is for the same day."
        table.fault(at, "date", "repeated_day", cause, "Keep one of them, or add them up.")
    return frame


def _scale_word(table: Table, role: str) -> str | None:
    if re.search(r"\((k|m)\)", heading := table.heading(role), re.I):
        return heading
    for text in [heading, *table.around]:
        # Not the "000" inside a number.
        if vocabulary.SCALES & set(words(re.sub(r"\b\d[\d\s.,']*\d{3}\b", "", text))):
            return text
    return None


def note_duplicates(table: Table, frame: pd.DataFrame, sized: pd.Series) -> None:
    """Two equal rows may be two equal deals, so they add up; or a row was pasted twice."""
    if rows := frame["row"][frame.drop(columns="row").duplicated() & sized].tolist():
        table.note("duplicate_rows", rows=rows)
