"""Reads every file that the settings name, before anything is cut to a date or to a bank."""

import datetime as dt
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from reporter.config.inputs import InputFile, SeriesFile
from reporter.config.section import parse_toml
from reporter.config.settings import Settings
from reporter.errors import Fault, InputError
from reporter.load.books.sources import READERS, read_input
from reporter.load.files import File, Files
from reporter.load.grids.text import DOUBTFUL, decode
from reporter.load.log import Log
from reporter.load.market.series import SeriesSet, read_series
from reporter.results.book import Source
from reporter.results.record import Note

BOOKS = ("positions", "sensitivities", "banking_book")


@dataclass
class Tables:
    """The sound rows of each input that has any."""

    frames: dict[str, pd.DataFrame] = field(default_factory=dict)
    sources: dict[str, list[Source]] = field(default_factory=dict)

    @property
    def all_sources(self) -> list[Source]:
        return [source for sources in self.sources.values() for source in sources]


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
    for kind in READERS:
        specs = getattr(settings.inputs, kind) or ()
        rows, sources = read_input(kind, specs, files, settings.bank.currency, log)
        if rows is not None:
            tables.frames[kind], tables.sources[kind] = rows, sources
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
    counts = [
        ((rows["source"] == number) & (rows["date"] <= pd.Timestamp(as_of))).sum()
        for kind, rows in tables.frames.items()
        for number in range(len(tables.sources[kind]))
    ]
    for source, index in zip(series.sources, series.dates, strict=True):
        days = index.to_numpy("datetime64[D]")
        monthly = source.kind == "rates" and (np.diff(days) > np.timedelta64(20, "D")).all()
        working = monthly or np.is_busday(days, busdaycal=workdays)
        counts.append(((days <= np.datetime64(as_of)) & working).sum())
    sources = [*tables.all_sources, *series.sources]
    return [
        source.model_copy(update={"rows_used": int(count)})
        for source, count in zip(sources, counts, strict=True)
    ]


def _source(kind: str, spec: InputFile, dates: pd.Index, **found: Any) -> Source:
    span = {"rows": len(dates), "first": dates.min().date(), "last": dates.max().date()}
    given = spec.model_dump(include={"path", "simulated", "source"})
    return Source(kind=kind, **span, **given | found)
