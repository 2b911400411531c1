"""Reads the settings and all that they name, and raises with every fault found."""

import datetime as dt
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reporter.config.inputs import AmountFile, InputFile
from reporter.config.rulebook import Rulebook, Rules, rules_in_force
from reporter.config.section import parse_toml
from reporter.config.settings import Settings
from reporter.errors import Fault, InputError, quoted
from reporter.load import capital, limits, market, pnl, positions, vocabulary
from reporter.load.files import File, Files
from reporter.load.header import Layout
from reporter.load.holidays import read_holidays
from reporter.load.log import Log
from reporter.load.prices import PriceFinder
from reporter.load.rulebooks import read_rulebooks
from reporter.load.series import SeriesSet, read_series
from reporter.load.table import Table
from reporter.load.tables import read_table
from reporter.load.text import DOUBTFUL, decode
from reporter.results.book import Source
from reporter.results.record import Note

SETTINGS_NAME = "report.toml"
_FRESH_POSITIONS = 5  # business days
_FRESH_CAPITAL = 92  # days: capital may be reported quarterly
Reader = Callable[[Table, AmountFile, str | None], pd.DataFrame]
READERS: dict[str, tuple[Layout, Reader]] = {
    "positions": (positions.LAYOUT, positions.read_positions),
    "capital": (capital.LAYOUT, capital.read_capital),
    "pnl": (pnl.LAYOUT, pnl.read_pnl),
}


@dataclass(frozen=True)
class Originals:
    """The very bytes that were read, for the bundle."""

    settings: File
    files: Files
    rulebooks: list[File]


@dataclass(frozen=True)
class Project:
    """Clean tables, with nothing after the as-of date."""

    settings: Settings
    as_of: dt.date
    rulebook: str
    rules: Rules
    workdays: np.busdaycalendar
    positions: pd.DataFrame
    market: market.MarketData
    capital: pd.DataFrame | None
    pnl: pd.DataFrame | None
    sources: list[Source]
    notes: list[Note]
    originals: Originals


def load_project(path: Path, methods: Collection[str], as_of: dt.date | None = None) -> Project:
    path = path / SETTINGS_NAME if path.is_dir() else path
    settings_file = replace(Files(Path()).one(str(path), limits.SETTINGS_BYTES), name=path.name)
    settings = _read_settings(settings_file, methods)
    bank, files, log = settings.bank, Files(path.parent), Log()

    tables, sources = _read_tables(settings, files, log)
    price_faults = len(log.faults)
    sets: list[SeriesSet] = []
    for spec in settings.inputs.prices:
        with log.gathering():
            sets += read_series(files, spec, log)
    prices_sound = len(log.faults) == price_faults
    chain: list[Rulebook] = []
    with log.gathering():
        chain, built_in = read_rulebooks(bank.rulebook, files, path.name)
    if "positions" not in tables:
        log.raise_faults()

    as_of = as_of or settings.as_of or tables["positions"]["date"].max().date()
    assert as_of is not None
    workdays = np.busdaycalendar(bank.weekmask)
    with log.gathering():
        holidays = read_holidays(bank.holidays, files, as_of.year, log, path.name)
        workdays = np.busdaycalendar(bank.weekmask, holidays)
    rules = None
    with log.gathering():
        rules = rules_in_force(chain, as_of, systemic=bank.systemic) if chain else None
    _refuse_several_banks(tables, settings, log)
    tables = _up_to(as_of, tables, settings, log)
    # With a faulty price file, every instrument would seem to lack prices.
    if prices_sound:
        finder = PriceFinder(sets, bank.currency, pd.Timestamp(as_of), workdays, log)
        needs = _needs(tables["positions"], settings, sources[0].sheet)
        managed = {*bank.managed_currencies, *(rules.managed_currencies if rules else ())}
        market_data = market.Gatherer(finder, settings.series, managed).gather(needs, path.name)
    log.raise_faults()
    assert rules
    _note_stale(as_of, tables, workdays, log)

    sources += [_series_source("prices", origin) for origin in sets if len(origin.table)]
    return Project(
        settings=settings,
        as_of=as_of,
        rulebook=chain[0].name,
        rules=rules,
        workdays=workdays,
        positions=tables["positions"],
        market=market_data,
        capital=tables.get("capital"),
        pnl=tables.get("pnl"),
        sources=sources,
        notes=log.notes,
        originals=Originals(settings_file, files, built_in),
    )


def _read_settings(file: File, methods: Collection[str]) -> Settings:
    text = decode(file)
    if DOUBTFUL in text:
        cause = "the file is not in UTF-8, and its code page cannot be told."
        raise InputError(Fault("encoding", cause, "Save it as UTF-8.", file.name))
    # Pasted from a mail or a page, a line may hold no-break spaces, or end as on an old Mac.
    text = "\n".join(text.replace("\u00a0", " ").splitlines())
    return parse_toml(Settings, text, file.name, context={"methods": methods})


def _read_tables(
    settings: Settings, files: Files, log: Log
) -> tuple[dict[str, pd.DataFrame], list[Source]]:
    """The sound rows of each input but prices."""
    tables, sources = {}, []
    for kind, (layout, read) in READERS.items():
        if spec := getattr(settings.inputs, kind):
            with log.gathering():
                table = read_table(files.one(spec.path), spec, layout, log)
                frame = read(table, spec, settings.bank.currency).drop(index=sorted(table.faulty))
                if len(frame := frame[frame["date"].notna()]):
                    tables[kind] = frame
                    columns = {role: table.header.names[at] for role, at in table.columns.items()}
                    dates = pd.Index(frame["date"])
                    sources.append(
                        _source(kind, spec, dates, files=1, sheet=table.grid.sheet, columns=columns)
                    )
    return tables, sources


def _series_source(kind: str, origin: SeriesSet) -> Source:
    credit = origin.spec.source or origin.quoting.publisher
    found = {"files": len(origin.parts), "series": len(origin.names), "source": credit}
    return _source(kind, origin.spec, origin.table.index, **found)


def _source(kind: str, spec: InputFile, dates: pd.Index, **found: Any) -> Source:
    span = {"rows": len(dates), "first": dates.min().date(), "last": dates.max().date()}
    given = spec.model_dump(include={"path", "simulated", "source"})
    return Source(kind=kind, **span, **given | found)


def _refuse_several_banks(tables: dict[str, pd.DataFrame], settings: Settings, log: Log) -> None:
    seen: dict[str, str] = {}
    for kind, frame in tables.items():
        for name, row in frame.drop_duplicates("bank")[["bank", "row"]].to_numpy():
            if name and seen.setdefault(vocabulary.key(name), name) and len(seen) > 1:
                cause = f"other rows are for {quoted(next(iter(seen.values())))}."
                remedy = "Keep the rows of one bank only."
                file = getattr(settings.inputs, kind).path
                log.faults.append(
                    Fault("several_banks", cause, remedy, file, None, row, "bank", name)
                )
                return


def _up_to(
    as_of: dt.date, tables: dict[str, pd.DataFrame], settings: Settings, log: Log
) -> dict[str, pd.DataFrame]:
    kept = {}
    for kind, frame in tables.items():
        file = getattr(settings.inputs, kind).path
        kept[kind] = frame[frame["date"] <= pd.Timestamp(as_of)]
        if later := len(frame) - len(kept[kind]):
            log.note("after_as_of", file, count=later)
        if kind == "positions" and kept[kind].empty:
            cause = f"the first positions are of {frame['date'].min():%Y-%m-%d}, after {as_of}."
            remedy = "Choose a later as-of date, or add that day's positions."
            log.faults.append(Fault("no_positions", cause, remedy, file))
    return kept


def _note_stale(
    as_of: dt.date, tables: dict[str, pd.DataFrame], workdays: np.busdaycalendar, log: Log
) -> None:
    latest = {kind: frame["date"].max().date() for kind, frame in tables.items() if len(frame)}
    if np.busday_count(latest["positions"], as_of, busdaycal=workdays) > _FRESH_POSITIONS:
        log.note("stale_positions", None, date=latest["positions"].isoformat())
    if (as_of - latest.get("capital", as_of)).days > _FRESH_CAPITAL:
        log.note("stale_capital", None, date=latest["capital"].isoformat())


def _needs(rows: pd.DataFrame, settings: Settings, sheet: str | None) -> list[market.Need]:
    """Each instrument that counts, and each currency in which one is priced."""
    currency, file = settings.bank.currency, settings.inputs.positions.path
    held = positions.counted_rows(rows, currency)
    needs = {
        key: market.Need(key, name, kind == "fx", file, sheet, row)
        for key, name, kind, row in held.drop_duplicates("key")[
            ["key", "instrument", "type", "row"]
        ].to_numpy()
    }
    for code, row in held.drop_duplicates("currency")[["currency", "row"]].to_numpy():
        if code != currency:
            needs.setdefault(code, market.Need(code, code, True, file, sheet, row))
    return [needs[key] for key in sorted(needs)]
