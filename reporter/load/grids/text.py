"""Bytes to text. Where the code page cannot be told, the doubtful letters are marked."""

import codecs
import re

from reporter.base.names import fold
from reporter.errors import Fault, InputError
from reporter.load import vocabulary
from reporter.load.files import File

DOUBTFUL = "\ufffd"
SAVE_AS_UTF8 = 'Save the file as "CSV UTF-8", or give its code page: encoding = "cp1251".'

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# The letters beyond ASCII that text in each code page can be expected to use.
_ALPHABETS = {
    "cp1250": "čćđšžáäéíóôöőúüűýąęłńśźżěřůňťďľăâîşţ",
    "cp1251": "абвгдеёжзийклмнопрстуфхцчшщъыьэюяґєіїђјљњћџў",
    "cp1252": "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœšž",
    "cp1254": "çğıİöşüâîû",
}
_PUNCTUATION = "\u00a0€£¥№«»„“”‘’–—…•°"
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")


def decode(file: File, encoding: str | None = None) -> str:
    encoding = _marked(file.data) or encoding or _declared(file.data)
    try:
        text = file.data.decode(encoding or "utf-8")
    except LookupError:
        cause = "there is no such encoding."
        raise InputError(
            Fault("encoding", cause, SAVE_AS_UTF8, file.name, value=encoding)
        ) from None
    except UnicodeError:
        if encoding or _partly_utf8(file.data):
            cause = f"the file is not valid {encoding or 'UTF-8'}; it may be damaged or cut off."
            raise InputError(Fault("encoding", cause, SAVE_AS_UTF8, file.name)) from None
        text = _from_code_page(file.data)
    controls = _CONTROL.findall(text[:100_000]) or _CONTROL.findall(text)[:1]
    if controls and "\0" not in controls and len(controls) <= 10:
        row = text.count("\n", 0, text.index(controls[0])) + 1
        cause = (
            f"this line holds the unseen control code U+{ord(controls[0]):04X}, perhaps from Word."
        )
        raise InputError(Fault("not_text", cause, "Type the line again.", file.name, row=row))
    if controls:
        remedy = "Save it as CSV or as an Excel workbook."
        raise InputError(
            Fault("not_text", "this is neither text nor a workbook.", remedy, file.name)
        )
    return text.replace("\ufeff", "").rstrip("\x1a")


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)


def _declared(data: bytes) -> str | None:
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if even + odd > len(start) // 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    found = _DECLARED.match(start)
    return found[1].decode() if found else None


def _partly_utf8(data: bytes) -> bool:
    """Damaged UTF-8 must not pass for a code page."""
    text = data[:100_000].decode("utf-8", "replace")
    broken = text.count(DOUBTFUL)
    return sum(not char.isascii() for char in text) - broken > 2 * broken


def _from_code_page(data: bytes) -> str:
    """The reading that makes most sense; letters on which equally good ones differ are marked."""
    sample = b" ".join(list(dict.fromkeys(re.split(rb"[\r\n,;\t|]", data)))[:50_000])
    cells = re.split(rb"[\r\n,;\t|]", data[:20_000])
    scores = {page: _sense(page, sample, cells) for page in _ALPHABETS}
    best = [page for page, score in scores.items() if score == max(scores.values())]
    # If even the best reading is mostly nonsense, the file is in some other code page.
    if max(scores.values())[1] < 0.5:
        best = list(_ALPHABETS)
    readings = ({bytes([byte]).decode(page, "replace") for page in best} for byte in range(256))
    table = [letters.pop() if len(letters) == 1 else DOUBTFUL for letters in readings]
    return data.decode("latin-1").translate(table)


def _sense(page: str, sample: bytes, cells: list[bytes]) -> tuple[int, float]:
    """How many known words a code page gives, and the share of its foreign words that look real."""
    known = {*vocabulary.TYPES, *vocabulary.BOOKS, *vocabulary.TOTALS}
    known.update(*vocabulary.COLUMNS.values())
    hits = sum(fold(cell.decode(page, "replace")) in known for cell in set(cells))
    alphabet = set(_ALPHABETS[page] + _ALPHABETS[page].upper())
    real = []
    for word in set(
        re.findall(rf"(?:[A-Za-z]|[^\0-\x7f{_PUNCTUATION}])+", sample.decode(page, "replace"))
    ):
        foreign = [char for char in word if not char.isascii()]
        latin = len(re.findall("[A-Za-z]", word))
        # Cyrillic words hold no Latin letters; Latin words are never all accents.
        mixed = latin > 0 if page == "cp1251" else latin == 0 and len(foreign) > 2
        if foreign:
            real.append(not mixed and alphabet.issuperset(foreign))
    return hits, sum(real) / len(real) if real else 1.0
