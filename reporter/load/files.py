"""Reads each file once, so that the bytes in the bundle are the bytes computed from."""

import glob
from dataclasses import dataclass, field
from pathlib import Path

from reporter.errors import Fault, InputError, suggest
from reporter.load import limits

# Excel's and LibreOffice's lock files lie beside an open workbook.
_LOCK_FILES = ("~$", ".~lock")


@dataclass(frozen=True)
class File:
    """`name` is the path as the settings give it."""

    name: str
    data: bytes


@dataclass
class Files:
    """The files under one folder of settings, and which path of the settings gave which.

    For one bank of a sector, `extracts` stand in for files, and all else comes from the `sector`.
    """

    folder: Path
    read: dict[str, File] = field(default_factory=dict)
    matches: dict[str, list[str]] = field(default_factory=dict)
    extracts: dict[str, bytes] = field(default_factory=dict)
    sector: "Files | None" = None

    def one(self, name: str, limit: int = limits.FILE_BYTES) -> File:
        self.matches[name] = [name]
        if name in self.extracts:
            return self.read.setdefault(name, File(name, self.extracts[name]))
        if self.sector:
            return self.read.setdefault(name, self.sector.one(name, limit))
        return self._read(name, limit)

    def matching(self, pattern: str) -> list[File]:
        """The file of that name, the files in that folder, or those that match that glob."""
        if self.sector:
            names = self.matches[pattern] = self.sector.matches[pattern]
            return [self.read.setdefault(name, self.sector.read[name]) for name in names]
        path = self._path(pattern)
        if path.is_file() or not (path.is_dir() or any(char in pattern for char in "*?[")):
            return [self.one(pattern)]
        wanted = pattern.replace("\\", "/")
        wanted = f"{glob.escape(wanted.rstrip('/'))}/*" if path.is_dir() else wanted
        found = glob.glob(wanted, root_dir=self.folder, recursive=True)  # noqa: PTH207
        names = sorted(
            path.as_posix()
            for path in map(Path, found)
            if (self.folder / path).is_file() and not path.name.startswith(_LOCK_FILES)
        )
        if not names:
            remedy = "Check the pattern; paths are relative to the settings file."
            raise InputError(Fault("no_file", "no file matches.", remedy, pattern))
        limits.check(len(names), limits.FILES, "files", pattern)
        self.matches[pattern] = names
        return [self._read(name, limits.FILE_BYTES) for name in names]

    def _path(self, name: str) -> Path:
        return self.folder / name.replace("\\", "/")

    def _read(self, name: str, limit: int) -> File:
        if name not in self.read:
            path = self._path(name)
            try:
                if not path.is_file():
                    raise InputError(_missing(path, name))
                limits.check(path.stat().st_size, limit, "bytes", name)
                self.read[name] = File(name, path.read_bytes())
            except OSError as error:
                cause = f"the file cannot be read: {error.strerror}."
                remedy = "Close it in other programs, and check that you may read it."
                raise InputError(Fault("unreadable", cause, remedy, name)) from None
        return self.read[name]


def _missing(path: Path, name: str) -> Fault:
    if path.exists():
        return Fault("no_file", "this is not a file.", "Name one file.", name)
    remedy = "Check the path; in the settings, paths are relative to the settings file."
    if path.parent.is_dir():
        hint = suggest(path.name, sorted(other.name for other in path.parent.iterdir()))
        remedy = hint if hint.endswith("?") else remedy
    return Fault("no_file", "there is no such file.", remedy, name)
