"""Reads every file that the settings name, before anything is cut to a date or to a bank."""

import datetime as dt
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from reporter.config.inputs import AmountFile, InputFile, SeriesFile
from reporter.config.section import parse_toml
from reporter.config.settings import Settings
from reporter.errors import Fault, InputError
from reporter.load.books import banking_book, capital, pnl, positions
from reporter.load.files import File, Files
from reporter.load.grids.text import DOUBTFUL, decode
from reporter.load.log import Log
from reporter.load.market.series import SeriesSet, read_series
from reporter.load.tables.from_grid import read_table
from reporter.load.tables.header import Layout
from reporter.load.tables.table import Table
from reporter.results.book import Source
from reporter.results.record import Note

Reader = Callable[[Table, AmountFile, str | None], pd.DataFrame]
READERS: dict[str, tuple[Layout, Reader]] = {
    "positions": (positions.LAYOUT, positions.read_positions),
    "banking_book": (banking_book.LAYOUT, banking_book.read_banking_book),
    "capital": (capital.LAYOUT, capital.read_capital),
    "pnl": (pnl.LAYOUT, pnl.read_pnl),
}
BOOKS = ("positions", "banking_book")


@dataclass
class Tables:
    """The sound rows of each input that has any."""

    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    sources: dict[str, Source] = field(default_factory=dict)


@dataclass
class Series:
    """All prices and rates. The banks of a sector share one of these."""

    prices: list[SeriesSet] = field(default_factory=list)
    rates: list[SeriesSet] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    dates: list[pd.Index] = field(default_factory=list)  # of each source
    notes: list[Note] = field(default_factory=list)
    sound: bool = True


def read_settings(file: File, methods: Collection[str]) -> Settings:
    return parse_toml(Settings, settings_text(file), file.name, context={"methods": methods})


def settings_text(file: File) -> str:
    text = decode(file)
    if DOUBTFUL in text:
        cause = "the file is not in UTF-8, and its code page cannot be told."
        raise InputError(Fault("encoding", cause, "Save it as UTF-8.", file.name))
    # Pasted from a mail or a page, a line may hold no-break spaces, or end as on an old Mac.
    return "\n".join(text.replace("\u00a0", " ").splitlines())


def read_all_tables(settings: Settings, files: Files, log: Log) -> Tables:
    tables = Tables()
    for kind, (layout, read) in READERS.items():
        if spec := getattr(settings.inputs, kind):
            with log.gathering():
                table = read_table(files.one(spec.path), spec, layout, log)
                frame = read(table, spec, settings.bank.currency).drop(index=sorted(table.faulty))
                if len(frame := frame[frame["date"].notna()]):
                    columns = {role: table.header.names[at] for role, at in table.columns.items()}
                    found = {"files": 1, "sheet": table.grid.sheet, "columns": columns}
                    tables.frames[kind] = frame
                    tables.sources[kind] = _source(kind, spec, pd.Index(frame["date"]), **found)
    return tables


def read_all_series(settings: Settings, files: Files, log: Log) -> Series:
    series, own = Series(), Log()
    entries: list[tuple[str, SeriesFile]] = [("prices", spec) for spec in settings.inputs.prices]
    for kind, spec in entries + [("rates", spec) for spec in settings.inputs.rates]:
        with own.gathering():
            for origin in read_series(files, spec, own):
                getattr(series, kind).append(origin)
                if len(origin.table):
                    credit = spec.source or origin.quoting.publisher
                    found = {
                        "files": len(origin.parts),
                        "series": len(origin.names),
                        "source": credit,
                    }
                    series.sources.append(_source(kind, spec, origin.table.index, **found))
                    series.dates.append(origin.table.index)
    series.notes, series.sound = own.notes, not own.faults
    log.faults += own.faults
    return series


def sources_used(
    tables: Tables, series: Series, as_of: dt.date, workdays: np.busdaycalendar
) -> list[Source]:
    """Each with the count of its rows that a report of that day can use."""
    counts = [(tables.frames[kind]["date"] <= pd.Timestamp(as_of)).sum() for kind in tables.sources]
    for source, index in zip(series.sources, series.dates, strict=True):
        days = index.to_numpy("datetime64[D]")
        monthly = source.kind == "rates" and (np.diff(days) > np.timedelta64(20, "D")).all()
        working = monthly or np.is_busday(days, busdaycal=workdays)
        counts.append(((days <= np.datetime64(as_of)) & working).sum())
    sources = [*tables.sources.values(), *series.sources]
    return [
        source.model_copy(update={"rows_used": int(count)})
        for source, count in zip(sources, counts, strict=True)
    ]


def _source(kind: str, spec: InputFile, dates: pd.Index, **found: Any) -> Source:
    span = {"rows": len(dates), "first": dates.min().date(), "last": dates.max().date()}
    given = spec.model_dump(include={"path", "simulated", "source"})
    return Source(kind=kind, **span, **given | found)
