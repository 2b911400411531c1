"""Every list of the results as a sheet. The headings are the keys of `results.json`, in words."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel

from reporter.render.workbook.sheets import Sheets
from reporter.results.paths import Figure, fields_of, figures, join, labels_of, unit_of
from reporter.results.risk.statistics import Correlations

# What only draws a chart, or stands on another sheet.
_LEFT_OUT = {
    "style",
    "workings",
    "distribution",
    "pillar3.mr4",
    "capital.frtb.classes.buckets.factors",
    "capital.frtb.jumps",
    "capital.frtb.worked",
    "returns.corep",
    "returns.today",
    "rates.distribution",
    "evidence.settings",
}
_WORDS = {"var": "VaR", "es": "ES", "pnl": "P&L", "fx": "FX", "tier1": "Tier 1", "id": "ID"}
_WORDS |= {
    word: word.upper() for word in ("rwa", "pv01", "garch", "sha256", "frtb", "sbm", "drc", "rrao")
}
_WORDS |= {"p": "p"}

Row = dict[str, Figure]


@dataclass
class _Gathered:
    """By the path of a list, without the rows' names."""

    singles: Row = field(default_factory=dict)
    tables: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    dated: dict[str, dict[str, dict[Any, Figure]]] = field(default_factory=dict)
    matrices: dict[str, tuple[list[str], list[list[float]]]] = field(default_factory=dict)

    def visit(self, node: Any, path: str, kind: str, row: Row, name: str, unit: str | None) -> None:
        """Single values go into `row`, under `name`."""
        if kind in _LEFT_OUT:
            return
        if isinstance(node, Correlations):
            self.matrices["Correlations"] = node.series, node.matrix
            self.matrices["Covariances"] = node.series, node.covariance
        elif isinstance(node, BaseModel):
            dates = getattr(node, "date", None)
            for key, value in fields_of(node):
                own = unit_of(node, key)
                if (
                    isinstance(dates, list)
                    and _is_list_of(value, float)
                    and len(value) == len(dates)
                ):
                    series = dict(zip(dates, (Figure(one, own) for one in value), strict=True))
                    self.dated.setdefault(kind, {})[f"{_rows_in(path)} {words(key)}".strip()] = (
                        series
                    )
                elif not (key == "date" and isinstance(dates, list)):
                    self.visit(value, join(path, key), join(kind, key), row, join(name, key), own)
        elif isinstance(node, dict) and all(isinstance(one, BaseModel) for one in node.values()):
            for key, value in node.items():
                self.visit(value, join(path, key), kind, row, join(name, key), unit)
        elif isinstance(node, dict) and kind.endswith(("reasons", "details", "value")):
            row[name] = Figure("; ".join(f"{k}: {_text(v)}" for k, v in node.items()), None)
        elif isinstance(node, dict):
            for key, value in node.items():
                self.visit(value, join(path, key), kind, row, join(name, key), unit)
        elif _is_list_of(node, BaseModel):
            for label, one in zip(labels_of(node), node, strict=True):
                own_row = {"of": Figure(_rows_in(path), None)} if "[" in path else {}
                self.visit(one, f"{path}[{label}]", kind, own_row, "", None)
                self.tables[kind].append(own_row | {"path_": Figure(f"{path}[{label}]", None)})
        elif node != []:
            row[name] = Figure(_text(node) if isinstance(node, list | tuple) else node, unit)


def write_tables(sheets: Sheets, results: BaseModel, currency: str) -> None:
    found = _Gathered()
    found.visit(results, "", "", found.singles, "", None)
    note = f"Amounts are in {currency}; a loss is positive. " * bool(currency)
    note += "A blank was not computed or does not apply."
    settings = getattr(getattr(results, "evidence", None), "settings", {})
    for name, title, values in (
        ("Figures", "All single figures, by their names in forms", found.singles),
        ("Settings", "The settings, with defaults filled in", dict(figures(settings))),
    ):
        rows = ([(path, None), (_cell(one.value), one.unit)] for path, one in values.items())
        sheets.add(name, title, note).table(["Name", "Value"], rows)
    for kind, table in found.tables.items():
        keys = [key for key in {k: 0 for row in table for k in row} if key != "path_"] + ["path_"]
        headings = [*map(words, keys[:-1]), "Name of the row"]
        cells = ([row.get(key, (None, None))[:2] for key in keys] for row in table)
        sheets.add(_sheet_name(sheets, kind), _title(kind), note).table(headings, cells)
    for kind, columns in found.dated.items():
        days = sorted({day for series in columns.values() for day in series})
        cells = (
            [(day, None), *(series.get(day, (None, None))[:2] for series in columns.values())]
            for day in days
        )
        sheet = sheets.add(_sheet_name(sheets, kind, " by day"), f"{_title(kind)}, by day", note)
        sheet.table(["Date", *columns], cells)
    for name, (series, matrix) in found.matrices.items():
        cells = (
            [(label, None), *((one, None) for one in row)]
            for label, row in zip(series, matrix, strict=True)
        )
        title = f"{name} of the daily moves"
        sheets.add(name, title, "Of the largest factors that vary.").table(["", *series], cells)


def words(key: str) -> str:
    text = " ".join(_WORDS.get(word, word) for word in re.split(r"[_.\[\]]+", key)).strip()
    return text[:1].upper() + text[1:]


def _title(kind: str) -> str:
    first, *rest = map(words, kind.split("."))
    return f"{first}: {', '.join(rest)}" if rest else first


def _sheet_name(sheets: Sheets, kind: str, ending: str = "") -> str:
    """The shortest ending of its path that is free, and says enough."""
    steps, taken = kind.split("."), {name.casefold() for name, _ in sheets.contents}
    if steps[0] == "returns":
        return words(kind)
    if steps[:2] == ["capital", "frtb"]:
        return words(f"frtb.{steps[-1]}")
    vague = steps[-1] in ("parts", "bins", "daily", "levels", "banks", "findings", "prices")
    starts = range(max(len(steps) - 1 - vague, 0), -1, -1)
    names = [words(".".join(steps[start:]))[: 31 - len(ending)] + ending for start in starts]
    return next((name for name in names if name.casefold() not in taken), f"Table {len(taken)}")


def _rows_in(path: str) -> str:
    return "; ".join(re.findall(r'\[((?:"(?:[^"\\]|\\.)*"|[^\]"])*)\]', path))


def _is_list_of(value: object, kind: type) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], kind)


def _cell(value: Any) -> Any:
    return _text(value) if isinstance(value, list) else value


def _text(value: Sequence[Any] | Any) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
