"""Recognises a central bank's file, and so the currency in which it quotes."""

import tomllib
from dataclasses import dataclass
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


def recognise(table: Table) -> Quoting:
    columns = set(map(fold, table.header.names))
    for publisher in _KNOWN["publishers"]:
        for mark in publisher["marks"]:
            if (
                all(text in table.grid.remarks for text in mark.get("text", []))
                and columns.issuperset(map(fold, mark.get("columns", [])))
                and columns.isdisjoint(map(fold, mark.get("without", [])))
            ):
                return Quoting(publisher["base"], publisher["quote"], publisher["name"])
    return Quoting()
