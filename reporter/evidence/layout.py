"""Where a bundle keeps its copy of each input, and each bank of a sector."""

import posixpath
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import PureWindowsPath

from reporter.base.names import words
from reporter.load.files import File, Originals

_WINDOWS_DEVICES = r"con|prn|aux|nul|(com|lpt)\d"


@dataclass(frozen=True)
class Layout:
    """`contents` is by path in the bundle. The other fields are those of the manifest."""

    contents: dict[str, bytes]
    settings: str
    built_in: dict[str, str]
    previous: dict[str, str]
    inputs: dict[str, dict[str, str]]


def lay_out(originals: Originals) -> Layout:
    settings = f"inputs/{originals.settings_name}"
    contents, taken = {settings: originals.settings.data}, {settings.casefold()}

    def store(files: Mapping[str, File], folder: str = "") -> dict[str, str]:
        places = {name: _place(folder + name, taken) for name in sorted(files)}
        contents.update({places[name]: file.data for name, file in files.items()})
        return places

    stored = store(originals.files)
    built_in, previous = store(originals.built_in), store(originals.previous, "previous/")
    inputs = {
        pattern: {name: stored[name] for name in names}
        for pattern, names in sorted(originals.matches.items())
    }
    return Layout(dict(sorted(contents.items())), settings, built_in, previous, inputs)


def bank_folders(names: Sequence[str]) -> list[str]:
    """A folder for each bank, of letters and digits only, that any system accepts."""
    folders: list[str] = []
    for name in names:
        stem = "-".join(words(name))[:60].strip("-") or "bank"
        stem += "-bank" if re.fullmatch(_WINDOWS_DEVICES, stem) else ""
        options = (f"banks/{stem}" + (f"-{number}" if number > 1 else "") for number in count(1))
        folders.append(next(folder for folder in options if folder not in folders))
    return folders


def _place(name: str, taken: set[str]) -> str:
    """A file keeps its relative path, unless that leaves the folder or is taken on any system."""
    relative = posixpath.normpath(name.replace("\\", "/"))
    outside = relative.startswith(("/", "../")) or bool(PureWindowsPath(name).drive)
    path, number = f"inputs/{relative}", 0
    while (outside and not number) or path.casefold() in taken:
        number += 1
        path = f"inputs/external/{number}/{posixpath.basename(relative)}"
    taken.add(path.casefold())
    return path
