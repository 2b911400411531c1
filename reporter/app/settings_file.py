"""Edits `report.toml`, and keeps its comments and its order."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.items import AoT, Table

from reporter.app.disk import write_whole
from reporter.base.names import name_key
from reporter.config.section import load_toml
from reporter.load import size_limits
from reporter.load.files import SETTINGS_NAME, read_file
from reporter.load.project.sources import settings_text

_NEW = """\
# The page of `reporter serve` writes your answers here. You may edit this file by hand too.

[bank]

[inputs]
"""


class SettingsFile:
    def __init__(self, folder: Path) -> None:
        self._path, text, self._line_end = folder / SETTINGS_NAME, _NEW, "\n"
        if self._path.exists():
            file = read_file(self._path, SETTINGS_NAME, size_limits.SETTINGS_BYTES)
            text = settings_text(file) + "\n"
            self._line_end = "\r\n" if b"\r\n" in file.data else "\n"
        load_toml(text, SETTINGS_NAME)  # for its faults, in plain words
        self._document: Any = tomlkit.parse(text)

    @property
    def plain(self) -> dict[str, Any]:
        return dict(self._document.unwrap())

    def save(self) -> None:
        text = tomlkit.dumps(self._document)
        load_toml(text, SETTINGS_NAME)
        write_whole(self._path, text.replace("\n", self._line_end).encode())

    def set(self, table: str, key: str, value: object) -> None:
        """An empty `table` is the top of the file. `None` takes the key out."""
        _put(
            self._document.setdefault(table, tomlkit.table()) if table else self._document,
            [key],
            value,
        )

    def entries(self, kind: str) -> list[Any]:
        """The sources of one input, as they are written."""
        given = self.plain.get("inputs", {}).get(kind, [])
        return given if isinstance(given, list) else [given]

    def set_in_source(self, kind: str, number: int, keys: Sequence[str], value: object) -> None:
        inputs = self._document["inputs"]
        holder, key = (inputs[kind], number) if isinstance(inputs[kind], list) else (inputs, kind)
        if isinstance(holder[key], str):
            holder[key] = _item({"path": str(holder[key])})
        _put(holder[key], keys, value)

    def add_source(self, kind: str, path: str) -> None:
        inputs = self._document.setdefault("inputs", tomlkit.table())
        if kind not in inputs:
            inputs[kind] = path
            return
        if isinstance(first := inputs[kind], Table):
            first = AoT([inputs.pop(kind)])
            inputs[kind] = first
        elif not isinstance(first, list):
            inputs[kind] = _item([first.unwrap()]).multiline(True)
        inputs[kind].append({"path": path} if isinstance(first, AoT) else path)

    def remove_source(self, kind: str, number: int) -> None:
        inputs = self._document["inputs"]
        if self.entries(kind)[1:]:
            del inputs[kind][number]
        else:
            del inputs[kind]

    def explanation_of(self, about: Mapping[str, object]) -> dict[str, object] | None:
        return next((one for one in self.plain.get("explanations", []) if _is_of(one, about)), None)

    def explain(self, about: Mapping[str, object], words: Mapping[str, object] | None) -> None:
        """In place of any explanation of the same thing. Without `words`, that is only removed."""
        listed = self._document.setdefault("explanations", tomlkit.aot())
        for at, one in reversed(list(enumerate(listed.unwrap()))):
            if _is_of(one, about):
                del listed[at]
        if words:
            entry = {**about, **words}
            listed.append(entry if isinstance(listed, AoT) else _item(entry))
        if not listed:
            del self._document["explanations"]


def _is_of(explanation: Mapping[str, object], about: Mapping[str, object]) -> bool:
    keys = ("finding", "subject", "exception")
    return all(name_key(str(explanation.get(key))) == name_key(str(about.get(key))) for key in keys)


def _put(table: Any, keys: Sequence[str], value: object) -> None:
    first, *rest = keys
    if rest and first in table:
        _put(table[first], rest, value)
        if not table[first]:
            del table[first]
    elif value is None:
        table.pop(first, None)
    else:
        for key in reversed(rest):
            value = {key: value}
        table[first] = _item(value)


def _item(value: object) -> Any:
    """On one line, wherever it stands."""
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _item(one) for key, one in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_item, value))
        return array
    return value
