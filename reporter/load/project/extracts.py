"""What one bank of a sector is given: its own rows, and settings that name no other bank."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import tomli_w

from reporter.base.names import name_key
from reporter.config.settings import BankDifferences, Settings
from reporter.load.books.sources import READERS
from reporter.results.book import Source

_SECTIONS = {"method": "var", "approach": "capital", "commentary": "board"}


def by_extract(kind: str, rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """A bank's rows of each source, by the name of their extract."""
    return {
        f"extracts/{kind}{f'-{number + 1}' if number else ''}.csv": rows[rows["source"] == number]
        for number in sorted(set(rows["source"]))
    }


def as_csv(frame: pd.DataFrame, digits: Callable[[Any], str] = "{:.15g}".format) -> bytes:
    """Text is never left as a formula."""
    texts = frame.select_dtypes(["str", "object"]).columns
    safe = frame.assign(**{name: frame[name].replace(_guarded(frame[name])) for name in texts})
    return safe.to_csv(
        index=False, date_format="%Y-%m-%d", lineterminator="\n", float_format=digits
    ).encode()


def extract(kind: str, rows: pd.DataFrame) -> bytes:
    """The columns that hold anything, and those that the input must have."""
    reader = READERS[kind]
    filled = {name for name in rows.columns if (rows[name].notna() & (rows[name] != "")).any()}
    filled |= {group[0] for group in reader.layout.required}
    filled |= (
        {"assets", "liabilities"}
        if any("assets" in name or "liabilities" in name for name in filled)
        else set()
    )
    return as_csv(
        rows[[name for name in (*reader.columns, "remarks") if name in filled]], every_digit
    )


def bank_settings(
    settings: Settings,
    name: str,
    differences: BankDifferences,
    frames: dict[str, pd.DataFrame],
    sources: dict[str, list[Source]],
) -> bytes:
    """Written anew from the sector's, whose comments and [banks] may speak of other banks."""
    document: dict[str, Any] = settings.model_dump(
        exclude_unset=True, exclude_none=True, exclude={"banks", "sector"}
    )
    document["bank"]["name"] = name
    document.get("style", {}).pop("signatories", None)
    if "limits" in document:
        rows = frames.get("positions", pd.DataFrame())
        document["limits"] = [one for one in document["limits"] if _concerns(one, rows)]
    own = differences.model_dump(exclude_none=True)
    if explanations := own.pop("explanations", None):
        document["explanations"] = [*document.get("explanations", ()), *explanations]
    for key, value in own.items():
        table = document if key == "limits" else document.setdefault(_SECTIONS.get(key, "bank"), {})
        table[key] = value

    inputs = document["inputs"]
    for kind in READERS:
        specs = getattr(settings.inputs, kind)
        inputs.pop(kind, None)
        entries = []
        for path, rows in by_extract(kind, frames[kind]).items() if kind in frames else ():
            spec = next(
                spec for spec in specs if spec.path == sources[kind][rows["source"].iloc[0]].path
            )
            labels = spec.model_dump(
                include={"source", "simulated"}, exclude_unset=True, exclude_none=True
            )
            entries.append({"path": path, "decimal": ".", **labels})
        if entries:
            inputs[kind] = entries if entries[1:] else entries[0]

    held = {
        key
        for frame in frames.values()
        for role in ("key", "currency", "counter_currency", "underlying")
        for key in map(name_key, set(frame.get(role, ())))
    }
    for table, key in ((document, "series"), (document.get("var", {}).get("garch", {}), "lags")):
        if isinstance(table.get(key), dict):
            table[key] = {one: value for one, value in table[key].items() if name_key(one) in held}
    for scenario in document.get("scenarios", ()):
        if shocked := scenario.get("prices"):
            scenario["prices"] = {one: shocked[one] for one in shocked if name_key(one) in held}
            if not scenario["prices"]:
                scenario.setdefault("fx", 0.0)  # a scenario must shock something
    return tomli_w.dumps(document).encode()


def _concerns(limit: dict[str, Any], rows: pd.DataFrame) -> bool:
    """A shared limit may name another bank's desk or holding."""
    return all(
        name_key(limit[role]) in map(name_key, set(rows.get(role, ())))
        for role in ("desk", "instrument")
        if role in limit
    )


def every_digit(value: float) -> str:
    """So that an extract reads back to the very same numbers."""
    short = f"{value:.15g}"
    return short if float(short) == value else repr(float(value))


def _guarded(column: pd.Series) -> dict[str, str]:
    """Excel would run these as formulas. Reading takes the apostrophe off again."""
    return {text: f"'{text}" for text in column.unique() if text.startswith(("=", "+", "-", "@"))}
