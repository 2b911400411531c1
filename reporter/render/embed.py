"""What a page carries inside itself, so that it asks for no other file."""

import base64
import io
import re
from functools import cache
from pathlib import Path

from fontTools.ttLib import TTFont

from reporter.base.resources import TEMPLATES

FONTS = TEMPLATES / "fonts"
# Word's list bullets are private codes of its Symbol and Wingdings fonts, which no other font has.
# Its two special hyphens are control codes.
_FROM_WORD = {
    "\x1e": "\u2011",
    "\x1f": "\u00ad",
    "\uf0b7": "•",
    "\uf0a7": "▪",
    "\uf06e": "■",
    "\uf0a8": "□",
    "\uf071": "❑",
    "\uf076": "❖",
    "\uf0d8": "➢",
    "\uf0e0": "→",
    "\uf0fc": "✓",
    "\uf02d": "−",
}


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


def from_word(text: str) -> str:
    """With the codes that only Word knows as the characters that they stand for."""
    return re.sub(f"[{''.join(_FROM_WORD)}]", lambda found: _FROM_WORD[found[0]], text)


def with_fallback_fonts(html: str) -> str:
    """Adds DejaVu Sans, for a page with letters beyond the report's own fonts."""
    if not uncovered(html):
        return html
    faces = "".join(
        f'@font-face {{ font-family: "DejaVu Sans"; font-weight: {weight};'
        f" src: url({data_url(path.read_bytes(), 'font/ttf')}); }}"
        for weight, path in _fallback_fonts().items()
    )
    return html.replace("</style>", f"{faces}</style>", 1)


def uncovered(text: str) -> list[str]:
    """The characters of `text` that one of the report's own fonts lacks."""
    return sorted(
        char for char in set(text) if ord(char) not in _in_own_fonts() and char not in "\t\n\r"
    )


def left_to_machine(text: str) -> list[str]:
    """The characters of `text` that DejaVu Sans lacks too."""
    return [char for char in uncovered(text) if ord(char) not in _in_fallback_fonts()]


def _fallback_fonts() -> dict[int, Path]:
    """By weight. They come with matplotlib, so every machine has the same."""
    import matplotlib

    folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
    return {400: folder / "DejaVuSans.ttf", 600: folder / "DejaVuSans-Bold.ttf"}


@cache
def _in_own_fonts() -> set[int]:
    return set.intersection(*map(_code_points, FONTS.glob("*.ttf")))


@cache
def _in_fallback_fonts() -> set[int]:
    return set.intersection(*map(_code_points, _fallback_fonts().values()))


def _code_points(path: Path) -> set[int]:
    with TTFont(path) as font:
        return set(font.getBestCmap())
