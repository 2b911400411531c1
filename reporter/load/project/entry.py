"""Opens a project: one bank's, or a sector's."""

import datetime as dt
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from reporter.config.inputs import InputSettings
from reporter.config.section import load_toml
from reporter.errors import Fault, InputError, suggest
from reporter.inputs.bank import BankInputs
from reporter.load import size_limits
from reporter.load.files import SETTINGS_NAME, Earlier, Files, Originals, read_file
from reporter.load.log import Log
from reporter.load.project.bank import Project, assemble
from reporter.load.project.from_python import Given
from reporter.load.project.previous import read_previous
from reporter.load.project.sector import Sector, Splitter, bank_names, refuse_unknown_banks
from reporter.load.project.sources import (
    BOOKS,
    read_all_series,
    read_all_tables,
    read_settings,
    settings_text,
)
from reporter.results import Results
from reporter.results.sector import SectorResults


def files_of(
    config: Path | Mapping[str, Any],
    previous: Earlier = None,
    inputs: Mapping[str, Any] | None = None,
) -> Files:
    """From `report.toml`, its folder, or its contents. `inputs` replace those that it names."""
    if isinstance(config, Mapping):
        files, document = Files(Path(), previous), dict(config)
    else:
        path = config / SETTINGS_NAME if config.is_dir() else config
        settings = replace(read_file(path, str(path), size_limits.SETTINGS_BYTES), name=path.name)
        files = Files(path.parent, previous, Originals(settings=settings))
        if not inputs:
            return files
        document = load_toml(settings_text(settings), settings.name)
    if inputs:
        # One that is `None` is left out of the settings, where a slip would not show.
        if unknown := inputs.keys() - InputSettings.model_fields.keys():
            name = min(map(str, unknown))
            remedy = suggest(name, InputSettings.model_fields)
            raise InputError(Fault("usage", "there is no such input.", remedy, value=name))
        named = document.get("inputs")
        document["inputs"] = {**(named if isinstance(named, Mapping) else {}), **inputs}
    return Given(files, document)


def open_project(
    files: Files,
    as_of: dt.date | None,
    methods: Collection[str],
    validate: Callable[[BankInputs], object],
) -> Project | Sector:
    """Raises with every fault found. In a sector, `validate` is run on each bank for more."""
    settings, log = read_settings(files.kept.settings, methods), Log()
    tables = read_all_tables(settings, files, log)
    series = read_all_series(settings, files, log)
    books = [tables.sources[kind] for kind in BOOKS if kind in tables.sources]
    if not books:
        log.raise_faults()

    as_of, is_sector = (
        as_of or settings.as_of or max(source.last for source in books[0]),
        len(bank_names(tables)) > 1,
    )
    previous = None
    with log.gathering():
        if callable(files.earlier):
            files.earlier = files.earlier(settings.bank.name, as_of)
        if file := files.previous():
            previous = read_previous(file, settings.bank, as_of, "sector" if is_sector else "bank")
    if is_sector:
        sector = previous if isinstance(previous, SectorResults) else None
        return Splitter(settings, as_of, files, tables, series, methods, sector).split(
            log, validate
        )
    refuse_unknown_banks(settings, [], files.kept.settings.name, log)
    own = previous if isinstance(previous, Results) else None
    return assemble(settings, as_of, files, tables, series, log, own)
