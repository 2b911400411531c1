"""What the inputs that hold money have in common."""

import re

import pandas as pd

from reporter.arrays import Floats
from reporter.config.inputs import AmountFile
from reporter.errors import quoted
from reporter.load import vocabulary
from reporter.load.grid import as_text
from reporter.load.table import Table


def read_amounts(table: Table, role: str, spec: AmountFile, currency: str | None) -> Floats:
    """A column in single units. One that says "in thousands" needs `scale` in the settings."""
    if spec.scale is None and role in table and (word := _scale_word(table, role)):
        cause = f"the title or heading says {quoted(word)}: amounts may not be in single units."
        remedy = "Say what one stands for in the settings: scale = 1000, or scale = 1."
        table.fault(None, role, "unknown_scale", cause, remedy)
    return table.numbers(role, currency) * (spec.scale or 1)


def named_currency(heading: str) -> str | None:
    """The currency in a heading such as "Amount, AZN"."""
    qualifier = re.split(r"[,(\[]", heading, maxsplit=1)[1:]
    words = re.findall(r"[^\s,()\[\]]+", "".join(qualifier))
    return next(filter(None, map(vocabulary.currency_of, words)), None)


def check_currency(table: Table, role: str, currency: str | None) -> None:
    named = named_currency(table.header.names[table.columns[role]]) if role in table else None
    if currency and named not in (None, currency):
        cause = f"the heading says {named}, but the reporting currency is {currency}."
        table.fault(None, role, "wrong_currency", cause, f"Give these amounts in {currency}.")


def refuse_repeats(table: Table, frame: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """For inputs with one row a day: two could be parts, a correction or a slip."""
    sound = frame.drop(index=sorted(table.faulty))
    first = sound.groupby(keys)["row"].transform("first")
    for at in sound.index[sound["row"] != first]:
        cause = f"row {first[at]} is for the same day."
        table.fault(at, "date", "repeated_day", cause, "Keep one of them, or add them up.")
    return frame


def _scale_word(table: Table, role: str) -> str | None:
    titles = [as_text(cell) for row in table.grid.rows[: table.header.index] for cell in row]
    for text in [table.header.names[table.columns[role]], *titles]:
        # Not the "000" inside a number.
        if vocabulary.SCALES & set(vocabulary.words(re.sub(r"\d[\d\s.,']*\d{3}", "", text))):
            return text
    return None
