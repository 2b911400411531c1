"""File names between text and disk, the same under any locale."""

import os
import posixpath
import unicodedata

_LOCK_FILES = ("~$", ".~lock.")  # Office's and LibreOffice's, beside an open document
_FOLDER_VIEWS = ("thumbs.db", "desktop.ini", ".ds_store")  # Explorer's and Finder's


def is_clutter(path: str) -> bool:
    """Whether a desktop leaves such a file behind, merely for a look at the folder."""
    name = posixpath.basename(path)
    return name.startswith(_LOCK_FILES) or name.lower() in _FOLDER_VIEWS


def on_disk(name: str) -> str:
    """For a system call: in UTF-8, even where the locale could not write the name."""
    return os.fsdecode(name.encode("utf-8", "surrogateescape"))


def as_text(name: str) -> str:
    """Of a name that the system gave."""
    return os.fsencode(name).decode("utf-8", "surrogateescape")


def composed(name: str) -> str:
    """macOS may store a letter and its accent apart."""
    return unicodedata.normalize("NFC", name)
