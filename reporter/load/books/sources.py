"""One kind of input from all its sources. A source is the files of one entry of the settings."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reporter.config.inputs import AmountFile
from reporter.errors import Fault, quoted
from reporter.instruments import TERM_COLUMNS
from reporter.load.books import banking_book, capital, pnl, positions, sensitivities
from reporter.load.books.amounts import PLACE
from reporter.load.files import Files
from reporter.load.log import Log
from reporter.load.tables.from_grid import read_tables
from reporter.load.tables.header import Layout
from reporter.load.tables.table import Table
from reporter.results.book import Source


@dataclass(frozen=True)
class Reader:
    """`columns` are those of its plain form. Two rows that are alike in `entry` are of one thing.

    The rows of a date in a `snapshot` hold until their source's next date.
    """

    layout: Layout
    read: Callable[[Table, AmountFile, str | None], pd.DataFrame]
    columns: tuple[str, ...]
    entry: tuple[str, ...]
    snapshot: bool = False


READERS = {
    "positions": Reader(
        positions.LAYOUT,
        positions.read_positions,
        positions.COLUMNS,
        ("date", "bank", "desk", "book", "key"),
        snapshot=True,
    ),
    "banking_book": Reader(
        banking_book.LAYOUT,
        banking_book.read_banking_book,
        banking_book.COLUMNS,
        ("date", "bank", "currency"),
        snapshot=True,
    ),
    "sensitivities": Reader(
        sensitivities.LAYOUT,
        sensitivities.read_sensitivities,
        sensitivities.COLUMNS,
        ("date", "bank", "desk", "risk", "measure", "name"),
        snapshot=True,
    ),
    "capital": Reader(capital.LAYOUT, capital.read_capital, capital.COLUMNS, ("date", "bank")),
    "pnl": Reader(pnl.LAYOUT, pnl.read_pnl, pnl.COLUMNS, ("date", "bank", "desk")),
}


def read_input(
    kind: str, specs: Sequence[AmountFile], files: Files, currency: str | None, log: Log
) -> tuple[pd.DataFrame | None, list[Source]]:
    """The sound rows, each with the number of its `source` among those returned."""
    reader, frames, sources = READERS[kind], list[pd.DataFrame](), []
    for spec in specs:
        own = Log()
        with own.gathering():
            if read := _read_source(reader, spec, files, currency, own):
                frames.append(read[0].assign(source=len(frames)))
                sources.append(read[1])
        log.take(own, spec.path)
    if not frames:
        return None, []
    rows = pd.concat(frames, ignore_index=True)
    if not reader.snapshot:
        return _without_repeats(rows, reader, log), sources
    _refuse_twice(rows, reader, log)
    if currency and "key" in rows:
        _refuse_conflicts(rows, log)
    return rows, sources


def carried_forward(rows: pd.DataFrame) -> pd.DataFrame:
    """With every source's rows on each date of any. `given` is the date of a row's own snapshot."""
    rows = rows.assign(given=rows["date"])
    if rows["source"].nunique() == 1:
        return rows
    dates, parts = np.unique(rows["date"]), []
    for _, own in rows.groupby("source"):
        snapshots = np.unique(own["date"])
        later = dates[dates >= snapshots[0]]
        in_force = snapshots[np.searchsorted(snapshots, later, "right") - 1]
        held = pd.DataFrame({"date": later, "given": in_force})
        parts.append(held.merge(own.drop(columns="date"), on="given")[rows.columns])
    return pd.concat(parts, ignore_index=True)


def fault_at(
    row: pd.Series, code: str, cause: str, remedy: str, column: str | None = None
) -> Fault:
    fault = Fault(code, cause, remedy, row["file"], row["sheet"] or None, int(row["row"]), column)
    return fault.of_banks([row["bank"]]) if row["bank"] else fault


def _read_source(
    reader: Reader, spec: AmountFile, files: Files, currency: str | None, log: Log
) -> tuple[pd.DataFrame, Source] | None:
    matched, tables = files.matching(spec.path), []
    for file in matched:
        with log.gathering():
            tables += read_tables(file, spec, reader.layout, log)
    if not spec.scale:
        _note_scales(tables, spec, log)
    frames, columns = [], dict[str, str]()
    for table in _alike_joined([table for table in tables if len(table)]):
        with log.gathering():
            frames.append(reader.read(table, spec, currency))
        roles = (role for role in table.columns if not table.is_supplied(role))
        columns |= {role: table.heading(role) for role in roles} if not columns else {}
    rows = pd.concat(frames, ignore_index=True) if frames else pd.DataFrame({"date": []})
    if (rows := rows[rows["date"].notna()]).empty:
        return None
    sheets = {table.grid.sheet for table in tables}
    source = Source(
        kind=reader.layout.kind,
        files=len(matched),
        rows=len(rows),
        first=rows["date"].min().date(),
        last=rows["date"].max().date(),
        sheet=sheets.pop() if len(sheets) == 1 else None,
        columns=columns,
        **spec.model_dump(include={"path", "simulated", "source"}),
    )
    return rows, source


def _note_scales(tables: list[Table], spec: AmountFile, log: Log) -> None:
    """Only tables of one layout are compared: currencies in thousands may stand beside bonds."""
    scales: dict[frozenset[str], dict[float, str]] = {}
    for table in tables:
        place = ", ".join(filter(None, [table.grid.file, table.grid.sheet]))
        scales.setdefault(frozenset(table.columns), {})[table.unit.scale or 1] = place
    for scaled in scales.values():
        if len(scaled) > 1:
            log.note("scales_differ", None, spec.path, files=[scaled[n] for n in sorted(scaled)])


def _alike_joined(tables: list[Table]) -> list[Table]:
    """A year of daily sheets is read as one table, which takes a tenth of the time."""
    groups: dict[object, list[Table]] = {}
    for number, table in enumerate(tables):
        grid = table.grid
        looks = replace(table.unit, text=""), grid.from_1904, grid.shown_scaled, bool(grid.origins)
        # Titles settle the type of a list of securities, and the currency of a banking book.
        titles = tuple("".join(filter(str.isalpha, title)) for title in table.titles)
        shape = tuple(table.names), tuple(table.columns.items()), looks, titles
        # Text files may each have a decimal mark of their own.
        groups.setdefault(shape if grid.sheet else number, []).append(table)
    return [
        replace(
            first,
            rows=[row for table in (first, *rest) for row in table.rows],
            places=[place for table in (first, *rest) for place in table.places],
        )
        for first, *rest in groups.values()
    ]


def _where(row: pd.Series) -> str:
    parts = {"sheet": row["sheet"], "table": row["block"]}
    return ", ".join(
        [row["file"], *(f"{kind} {quoted(name)}" for kind, name in parts.items() if name)]
    )


def _without_repeats(rows: pd.DataFrame, reader: Reader, log: Log) -> pd.DataFrame:
    """Each month's statement may repeat earlier dates. In one sheet, two rows could be parts."""
    first = rows.assign(first=rows.index).groupby(list(reader.entry))["first"].transform("first")
    for number in rows.index[first != rows.index]:
        row, other = rows.loc[number], rows.loc[first[number]]
        if _where(row) == _where(other):
            cause, remedy = (
                f"row {other['row']} is for the same day.",
                "Keep one of them, or add them up.",
            )
        elif not row[list(reader.columns)].equals(other[list(reader.columns)]):
            cause, remedy = f"{_where(other)} has other figures for this day.", "Keep one of them."
        else:
            continue
        log.faults.append(fault_at(row, "repeated_day", cause, remedy, "date"))
    return rows[first == rows.index]


def _refuse_twice(rows: pd.DataFrame, reader: Reader, log: Log) -> None:
    """Sheets of one source add up, so a copy of a day would double it."""
    entries, table = ["source", *reader.entry], ["file", "sheet", "block"]
    if len(rows.drop_duplicates(["source", *table])) == 1:
        return
    once = rows.drop_duplicates([*entries, *table])
    for _, row in once[once.duplicated(entries)].drop_duplicates(table).iterrows():
        other = once[(once[entries] == row[entries]).all(axis=1)].iloc[0]
        cause = f"{_where(other)} has this for {row['date']:%Y-%m-%d} too."
        if row["file"] != other["file"]:
            named = "Remove the copy."
        elif row["sheet"] != other["sheet"]:
            named = f"Name one in the settings: sheet = {quoted(other['sheet'])}."
        else:
            named = f"Leave one out in the settings: ignore = [{quoted(row['block'])}]."
        remedy = f"{named} If they are parts that add up, list each as a source of its own."
        log.faults.append(fault_at(row, "ambiguous_sheet", cause, remedy))
    alike = rows.drop_duplicates(["source", *reader.columns])
    if repeated := alike["row"][alike.duplicated(list(reader.columns))].tolist():
        log.note("duplicate_rows", None, rows=repeated)


def _refuse_conflicts(rows: pd.DataFrame, log: Log) -> None:
    """One instrument has one type, currency and market, and one set of terms."""
    for role in ("type", "currency", "market", *TERM_COLUMNS):
        if rows[role].nunique() < 2:
            continue
        given = rows[rows[role].notna() & (rows[role] != "")]
        # These may change from one snapshot to the next.
        same = ["bank", "key", *(["date"] if role in ("rating", "volatility", "mark") else [])]
        first = given.groupby(same)[[role, *PLACE, "block"]].transform("first")
        differing = given[given[role] != first[role]]
        for number in differing.drop_duplicates(["bank", "key"]).index:
            row, other = given.loc[number], first.loc[number]
            place = "" if _where(other) == _where(row) else f" of {_where(other)}"
            cause = f"row {other['row']}{place} gives this instrument another {role}."
            remedy = "Make them agree, or rename one instrument."
            log.faults.append(fault_at(row, "conflict", cause, remedy, role))
        rows = rows.drop(index=differing.index)
