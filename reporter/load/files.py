"""Reads each file once, so that the bytes in the bundle are the bytes computed from."""

import datetime as dt
import glob
import posixpath
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias, TypeVar

from reporter.base.resources import DATA
from reporter.errors import Fault, InputError, suggest
from reporter.load import size_limits
from reporter.load.file_names import as_text, is_clutter, on_disk
from reporter.results.parsing import RESULTS

SETTINGS_NAME = "report.toml"
# An earlier bundle or its results; or what finds it, given the bank's name and the report's date.
Earlier: TypeAlias = Path | Callable[[str, dt.date], Path | None] | None
_T = TypeVar("_T")
_TOML_ESCAPES = str.maketrans({"\b": r"\b", "\t": r"\t", "\n": r"\n", "\f": r"\f", "\r": r"\r"})


@dataclass(frozen=True)
class File:
    """`name` is the path as the settings give it."""

    name: str
    data: bytes


@dataclass
class Originals:
    """The very bytes that were read, for the bundle. `matches` is by path of the settings.

    `built_in` are the product's own rulebooks and scenarios; `previous` is of an earlier bundle.
    """

    files: dict[str, File] = field(default_factory=dict)
    matches: dict[str, list[str]] = field(default_factory=dict)
    built_in: dict[str, File] = field(default_factory=dict)
    previous: dict[str, File] = field(default_factory=dict)
    settings: File = field(default_factory=lambda: File(SETTINGS_NAME, b""))
    settings_name: str = SETTINGS_NAME


@dataclass
class Files:
    """The files under one folder of settings. All that is read is `kept`."""

    folder: Path
    earlier: Earlier = None
    kept: Originals = field(default_factory=Originals)

    def one(self, name: str, limit: int = size_limits.FILE_BYTES) -> File:
        self.kept.matches[name] = [name]
        return self._read(name, limit)

    def matching(self, pattern: str) -> list[File]:
        """The file of that name, the files in that folder, or those that match that glob."""
        names = self.kept.matches[pattern] = self.names(pattern)
        return [self._read(name, size_limits.FILE_BYTES) for name in names]

    def built_in(self, name: str) -> File:
        return self.kept.built_in.setdefault(name, self._shipped(name))

    def previous(self, name: str = RESULTS) -> File | None:
        """A file of the earlier bundle, by its path there."""
        file = self._of_earlier(name)
        return file and self.kept.previous.setdefault(name, file)

    def _read(self, name: str, limit: int) -> File:
        if name not in self.kept.files:
            self.kept.files[name] = self._fetch(name, limit)
        return self.kept.files[name]

    def _fetch(self, name: str, limit: int) -> File:
        return read_file(self._path(name), name, limit)

    def _shipped(self, name: str) -> File:
        return File(posixpath.basename(name), (DATA / name).read_bytes())

    def _of_earlier(self, name: str) -> File | None:
        if not isinstance(self.earlier, Path):
            return None
        folder = self.earlier if self.earlier.is_dir() else self.earlier.parent
        path = (
            self.earlier if name == RESULTS and folder != self.earlier else folder / on_disk(name)
        )
        return read_file(path, str(path), size_limits.RESULTS_BYTES)

    def names(self, pattern: str) -> list[str]:
        path = self._path(pattern)
        if path.is_file() or not (path.is_dir() or any(char in pattern for char in "*?[")):
            return [pattern]
        wanted = pattern.replace("\\", "/")
        wanted = f"{glob.escape(wanted.rstrip('/'))}/*" if path.is_dir() else wanted
        found = glob.glob(on_disk(wanted), root_dir=self.folder, recursive=True)  # noqa: PTH207
        names = sorted(
            as_text(path.as_posix())
            for path in map(Path, found)
            if (self.folder / path).is_file() and not is_clutter(path.name)
        )
        if not names:
            remedy = "Check the pattern; paths are relative to the settings file."
            raise InputError(
                _lost_backslash(pattern) or Fault("no_file", "no file matches.", remedy, pattern)
            )
        size_limits.check(len(names), size_limits.FILES, "files", pattern)
        return names

    def _path(self, name: str) -> Path:
        return self.folder / on_disk(name.replace("\\", "/"))


class Stored(Files):
    """The files of a bundle. No path of its settings or its manifest ever reaches the disk."""

    def __init__(self, originals: Originals) -> None:
        super().__init__(Path(), kept=Originals(settings=originals.settings))
        self._stored = originals

    def _fetch(self, name: str, limit: int) -> File:
        return _among(self._stored.files, name)

    def names(self, pattern: str) -> list[str]:
        return _among(self._stored.matches, pattern)

    def _shipped(self, name: str) -> File:
        # A bundle may be older than a file that the product has since come to ship.
        return self._stored.built_in.get(name) or super()._shipped(name)

    def _of_earlier(self, name: str) -> File | None:
        return _among(self._stored.previous, name) if self._stored.previous else None


class Extracted(Files):
    """For one bank of a sector: `extracts` stand in for files, and all else is the sector's."""

    def __init__(
        self, sector: Files, settings: File, extracts: dict[str, bytes], previous: File | None
    ) -> None:
        super().__init__(sector.folder, kept=Originals(settings=settings))
        self._sector, self._extracts, self._previous = sector, extracts, previous

    def _fetch(self, name: str, limit: int) -> File:
        if name in self._extracts:
            return File(name, self._extracts[name])
        return self._sector.kept.files.get(name) or self._sector.one(name, limit)

    def names(self, pattern: str) -> list[str]:
        if pattern in self._extracts:
            return [pattern]
        # The template of the sector's own report may speak of other banks.
        names = self._sector.kept.matches[pattern]
        return [name for name in names if posixpath.basename(name) != "sector.html"]

    def _shipped(self, name: str) -> File:
        return self._sector.built_in(name)

    def _of_earlier(self, name: str) -> File | None:
        return self._previous


def read_file(path: Path, name: str, limit: int) -> File:
    try:
        if not path.is_file():
            raise InputError(_lost_backslash(name) or _missing(path, name))
        size_limits.check(path.stat().st_size, limit, "bytes", name)
        return File(name, path.read_bytes())
    except OSError as error:
        cause = f"the file cannot be read: {error.strerror}."
        remedy = "Close it in other programs, and check that you may read it."
        raise InputError(Fault("unreadable", cause, remedy, name)) from None


def _among(stored: Mapping[str, _T], name: str) -> _T:
    if name not in stored:
        cause = "the bundle does not hold this input."
        raise InputError(Fault("no_file", cause, "Use a whole copy of the bundle.", name))
    return stored[name]


def _lost_backslash(name: str) -> Fault | None:
    """In double quotes, TOML reads the backslash of a Windows path with the letter after it."""
    typed = name.translate(_TOML_ESCAPES)
    if typed == name:
        return None
    cause = "there is no such file: in double quotes, a backslash is not part of the path."
    return Fault(
        "no_file", cause, "Write paths with forward slashes, or in 'single quotes'.", typed
    )


def _missing(path: Path, name: str) -> Fault:
    if path.exists():
        return Fault("no_file", "this is not a file.", "Name one file.", name)
    remedy = "Check the path; in the settings, paths are relative to the settings file."
    if path.parent.is_dir():
        hint = suggest(path.name, sorted(other.name for other in path.parent.iterdir()))
        remedy = hint if hint.endswith("?") else remedy
    return Fault("no_file", "there is no such file.", remedy, name)
