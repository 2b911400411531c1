"""Recognises a central bank's file, and so the currency in which it quotes."""

import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

from reporter.base.names import fold
from reporter.load.tables.table import Table

_KNOWN = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Quoting:
    """Direct: units of `base` for one of each currency. Indirect: the other way round.

    No `base` means the reporting currency.
    """

    base: str | None = None
    quote: str = "direct"
    publisher: str | None = None
    cross: tuple[str, float] | None = None  # a currency, and its fixed price in the reporting one


@dataclass(frozen=True)
class Publisher:
    """See publishers.toml. With its defaults, it is one that is not known."""

    quoting: Quoting = field(default_factory=Quoting)
    decimal: str | None = None
    power_column: str = "\0"
    series: str | None = None

    def series_name(self, text: str) -> str:
        found = re.fullmatch(self.series, text) if self.series else None
        return found[1] if found else text


def recognise(table: Table) -> Publisher:
    columns = set(map(fold, table.header.names))
    for entry in _KNOWN["publishers"]:
        for mark in entry["marks"]:
            if (
                all(text in table.grid.remarks for text in mark.get("text", []))
                and columns.issuperset(map(fold, mark.get("columns", [])))
                and columns.isdisjoint(map(fold, mark.get("without", [])))
            ):
                habits = {
                    key: entry[key] for key in ("decimal", "power_column", "series") if key in entry
                }
                return Publisher(Quoting(entry["base"], entry["quote"], entry["name"]), **habits)
    return Publisher()
