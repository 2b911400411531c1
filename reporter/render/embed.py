"""What a page carries inside itself, so that it asks for no other file."""

import base64
import io
from functools import cache

from fontTools.ttLib import TTFont

from reporter.resources import TEMPLATES

FONTS = TEMPLATES / "fonts"


def data_url(data: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"


@cache
def font_url(name: str) -> str:
    """As WOFF, which halves its size."""
    if not name.replace("-", "").isalpha():
        raise ValueError(f"there is no font {name}")
    stream = io.BytesIO()
    with TTFont(FONTS / f"{name}.ttf", recalcTimestamp=False) as font:
        font.flavor = "woff"
        font.save(stream)
    return data_url(stream.getvalue(), "font/woff")


def uncovered(text: str) -> list[str]:
    """The characters of `text` that a shipped font lacks."""
    return sorted(char for char in set(text) if ord(char) not in _covered() and not char.isspace())


@cache
def _covered() -> set[int]:
    sets = []
    for path in FONTS.glob("*.ttf"):
        with TTFont(path) as font:
            sets.append(set(font.getBestCmap()))
    return set.intersection(*sets)
