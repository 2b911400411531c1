"""Writes into the project's folder: nowhere else, never half a file, and never over a user's."""

import datetime as dt
import os
import re
import unicodedata
import uuid
from itertools import count
from pathlib import Path

from reporter.errors import Fault, InputError
from reporter.load.file_names import on_disk

KEPT = "replaced"
_DEVICE = r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?"
_LONGEST = 180  # bytes of a name


def safe_name(given: str) -> str:
    """An upload's own, as far as every system allows. It may hold the date of its rows."""
    name = unicodedata.normalize("NFC", re.split(r"[/\\]", given)[-1])
    name = "".join(char if char.isprintable() and char not in '<>:"|?*[]' else "_" for char in name)
    name = name.encode()[-_LONGEST:].decode(errors="ignore").lstrip(". ~$").rstrip(". ")
    return f"_{name}" if not name or re.fullmatch(_DEVICE, name) else name


def inside(folder: Path, name: str) -> Path:
    """Refuses a path that leaves the project, by `..` or by a link."""
    path = folder / on_disk(name.replace("\\", "/"))
    if not path.resolve().is_relative_to(folder.resolve()):
        cause = "this lies outside the project's folder, where the page changes nothing."
        raise InputError(Fault("outside_project", cause, "Change it in your file manager.", name))
    return path


def write_whole(path: Path, data: bytes) -> None:
    draft = path.with_name(f"~${uuid.uuid4().hex}")  # a name that no input's folder reads
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def put(folder: Path, name: str, data: bytes) -> str | None:
    """Where the file that had this name is now kept, if there was another."""
    path = inside(folder, name)
    kept = keep(folder, name) if path.exists() and path.read_bytes() != data else None
    write_whole(path, data)
    return kept


def keep(folder: Path, name: str) -> str:
    """Copies a file to where no report reads it."""
    stamp = f"{dt.datetime.now():%Y-%m-%d %H.%M.%S}"
    names = (f"{KEPT}/{stamp}{f' ({n})' * (n > 1)}/{name}" for n in count(1))
    kept = next(one for one in names if not inside(folder, one).exists())
    write_whole(inside(folder, kept), inside(folder, name).read_bytes())
    return kept
