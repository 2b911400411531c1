"""Opens a project: one bank's, or a sector's."""

import datetime as dt
from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path

from reporter.load import limits
from reporter.load.files import Files
from reporter.load.inputs import BOOKS, read_all_series, read_all_tables, read_settings
from reporter.load.log import Log
from reporter.load.project import SETTINGS_NAME, Project, assemble
from reporter.load.sector import Sector, Splitter, bank_names, refuse_unknown_banks


def open_project(
    path: Path,
    as_of: dt.date | None,
    methods: Collection[str],
    validate: Callable[[Project], object],
) -> Project | Sector:
    """Raises with every fault found. In a sector, `validate` is run on each bank for more."""
    path = path / SETTINGS_NAME if path.is_dir() else path
    settings_file = replace(Files(Path()).one(str(path), limits.SETTINGS_BYTES), name=path.name)
    settings = read_settings(settings_file, methods)
    files, log = Files(path.parent), Log()
    tables = read_all_tables(settings, files, log)
    series = read_all_series(settings, files, log)
    books = [tables.sources[kind] for kind in BOOKS if kind in tables.sources]
    if not books:
        log.raise_faults()

    as_of = as_of or settings.as_of or books[0].last
    if len(bank_names(tables)) > 1:
        splitter = Splitter(settings, settings_file, as_of, files, tables, series, methods)
        return splitter.split(log, validate)
    refuse_unknown_banks(settings, [], settings_file.name, log)
    return assemble(settings, settings_file, as_of, files, tables, series, log)
