"""Lays out the copy of the inputs, and lists every file with its hash."""

import hashlib
import json
import platform
import posixpath
import re
from collections.abc import Mapping, Sequence
from importlib import metadata
from itertools import count
from pathlib import PureWindowsPath

from reporter.load import vocabulary
from reporter.load.files import Originals

MANIFEST = "manifest.json"
FORMAT = 1
DISTRIBUTION = "market-risk-reporter"
_WINDOWS_DEVICES = r"con|prn|aux|nul|(com|lpt)\d"


def assemble(
    documents: Mapping[str, bytes], originals: Originals, flags: Mapping[str, object]
) -> dict[str, bytes]:
    """Every file of the bundle, by its path there. `flags` are those that shaped it."""
    settings = f"inputs/{originals.settings_name}"
    contents = {**documents, settings: originals.settings.data}
    taken = {path.casefold() for path in contents}

    def store(name: str, data: bytes) -> str:
        path = _place(name, taken)
        contents[path] = data
        return path

    stored = {name: store(name, file.data) for name, file in originals.files.items()}
    built_in = {name: store(name, file.data) for name, file in sorted(originals.built_in.items())}
    previous = {
        name: store(f"previous/{name}", file.data) for name, file in originals.previous.items()
    }
    manifest = {
        "format": FORMAT,
        "product": {"name": DISTRIBUTION, "version": metadata.version(DISTRIBUTION)},
        "libraries": _library_versions(),
        "flags": flags,
        "settings": settings,
        "built_in": built_in,
        "previous": previous,
        "inputs": {
            pattern: {name: stored[name] for name in names}
            for pattern, names in originals.matches.items()
        },
        "files": {path: hashlib.sha256(contents[path]).hexdigest() for path in sorted(contents)},
    }
    text = json.dumps(manifest, indent=1, ensure_ascii=False) + "\n"
    return {**contents, MANIFEST: text.encode()}


def bank_folders(names: Sequence[str]) -> list[str]:
    """A folder for each bank, of letters and digits only, that any system accepts."""
    folders: list[str] = []
    for name in names:
        stem = "-".join(vocabulary.words(name))[:60].strip("-") or "bank"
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


def _library_versions() -> dict[str, str]:
    required = (line for line in metadata.requires(DISTRIBUTION) or [] if "extra ==" not in line)
    names = sorted(re.split(r"[^\w.-]", line)[0] for line in required)
    return {"python": platform.python_version(), **{name: metadata.version(name) for name in names}}
