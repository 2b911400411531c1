"""Settings and pandas tables from a program, as the files that a person would have written.

So they are checked as files are, and the bundle holds what was computed from.
"""

import datetime as dt
import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import tomli_w

from reporter.errors import Fault, InputError
from reporter.load.files import File, Files
from reporter.load.project import extracts

_TABLES = pd.DataFrame, pd.Series


class Given(Files):
    """The files of a folder, under other settings, and with tables among them."""

    def __init__(self, files: Files, document: Mapping[str, Any]) -> None:
        self._tables: dict[str, bytes] = {}
        inputs = document.get("inputs")
        if isinstance(inputs, Mapping):
            inputs = {kind: self._named(kind, one) for kind, one in inputs.items()}
        try:
            text = tomli_w.dumps(_plain({**document, "inputs": inputs}))
        except TypeError as error:
            remedy = "Give what report.toml could hold: text, numbers, dates, lists and dicts."
            raise InputError(Fault("bad_setting", f"{error}.", remedy)) from None
        settings = File(files.kept.settings.name, text.encode())
        super().__init__(files.folder, files.earlier, replace(files.kept, settings=settings))

    def _named(self, name: str, entry: Any) -> Any:
        if isinstance(entry, list | tuple):
            return [self._named(f"{name}-{at}", one) for at, one in enumerate(entry, 1)]
        options = {"table": entry} if isinstance(entry, _TABLES) else entry
        if not (isinstance(options, Mapping) and isinstance(options.get("table"), _TABLES)):
            return entry
        path = f"tables/{name}.csv"
        if of_files := sorted(options.keys() & {"path", "sheet", "encoding", "decimal"}):
            cause = f"a table takes no `{of_files[0]}`."
            raise InputError(
                Fault("bad_table", cause, "Leave it out, and give numbers as numbers.", path)
            )
        self._tables[path] = _as_csv(options["table"], path)
        return {"decimal": ".", "encoding": "utf-8", **options, "table": None, "path": path}

    def _fetch(self, name: str, limit: int) -> File:
        return (
            File(name, self._tables[name]) if name in self._tables else super()._fetch(name, limit)
        )

    def names(self, pattern: str) -> list[str]:
        return [pattern] if pattern in self._tables else super().names(pattern)


def _as_csv(table: pd.DataFrame | pd.Series, path: str) -> bytes:
    frame = table.to_frame() if isinstance(table, pd.Series) else table
    if frame.columns.has_duplicates or not all(isinstance(name, str) for name in frame.columns):
        cause, remedy = "a column has no name of its own.", "Name each column, with one text."
        raise InputError(Fault("bad_table", cause, remedy, path))
    # An unnamed index of whole numbers only counts the rows; any other holds the dates.
    counted = frame.index.names == [None] and pd.api.types.is_integer_dtype(frame.index)
    if frame.index.names == [None] and not counted:
        frame = frame.rename_axis("date")
    if None in frame.index.names and not counted:
        cause, remedy = "a level of the index has no name.", "Name each with rename_axis()."
        raise InputError(Fault("bad_table", cause, remedy, path))
    own = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = (frame.reset_index(own) if own else frame).reset_index(drop=True)
    others = frame.select_dtypes(exclude=["number", "datetime", "datetimetz"])
    texts = {
        str(name): column.astype(object).map(_as_text).astype(str)
        for name, column in others.items()
    }
    return extracts.as_csv(frame.assign(**texts), extracts.every_digit)


def _as_text(value: Any) -> str:
    if pd.isna(value) is True:
        return ""
    return f"{value:%Y-%m-%d}" if isinstance(value, dt.date) else str(value)


def _plain(value: Any) -> Any:
    """As TOML can hold it. `None` stands for a key that is left out."""
    if isinstance(value, Mapping):
        return {key: _plain(one) for key, one in value.items() if one is not None}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, dt.datetime):
        return value.date()
    if isinstance(value, np.generic):
        return value.item()
    return os.fspath(value) if isinstance(value, os.PathLike) else value
