"""File names between text and disk, the same under any locale."""

import os
import unicodedata


def on_disk(name: str) -> str:
    """For a system call: in UTF-8, even where the locale could not write the name."""
    return os.fsdecode(name.encode("utf-8", "surrogateescape"))


def as_text(name: str) -> str:
    """Of a name that the system gave."""
    return os.fsencode(name).decode("utf-8", "surrogateescape")


def composed(name: str) -> str:
    """macOS may store a letter and its accent apart."""
    return unicodedata.normalize("NFC", name)
