"""Tries the bank's own text and logo on a small page, so that no PDF fails after the long work."""

import unicodedata
from collections.abc import Iterable, Iterator
from html import escape

from reporter.errors import Fault, InputError
from reporter.render import embed, logo, pdf

_PAGE = """<html lang="en"><style>
@font-face {{ font-family: "Reporter Sans"; src: url({font}); }}
body {{ font-family: "Reporter Sans", "DejaVu Sans", sans-serif; }}
img {{ width: 45mm; }}
</style><body>{body}</body></html>"""
_MOST_NAMED = 3
_Texts = Iterable[tuple[str, int | None, str]]


def check(texts: _Texts, logo_url: str | None, logo_file: str | None) -> None:
    """Raises for what would leave a hole in a PDF. Each text comes with its file and row."""
    faults = list(_letter_faults(texts))
    if logo_url and (cause := _logo_trouble(logo_url)):
        remedy = "Save the logo as a PNG."
        faults.append(Fault("bad_logo", f"the logo will not print: {cause}.", remedy, logo_file))
    if faults:
        raise InputError(*dict.fromkeys(faults))


def _letter_faults(texts: _Texts) -> Iterator[Fault]:
    places: dict[str, tuple[str, int | None]] = {}
    for file, row, text in texts:
        places.setdefault(embed.from_word(text), (file, row))
    if not (doubtful := embed.left_to_machine("".join(places))):
        return
    missing = _trial(f"<p>{escape(' '.join(doubtful))}</p>").letters
    for text, (file, row) in places.items():
        if lacking := [letter for letter in dict.fromkeys(text) if letter in missing]:
            names = ", ".join(map(_name, lacking[:_MOST_NAMED]))
            more = " ".join(filter(str.isprintable, lacking[_MOST_NAMED:]))
            cause = (
                f"no font on this machine can print {names}{f', or {more},' * bool(more)} in a PDF."
            )
            remedy = "Take it out, install a font that has it, or give --format html,xlsx."
            start = max(text.index(lacking[0]) - 40, 0)
            yield Fault("unprintable", cause, remedy, file, row=row, value=text[start:].strip())


def _name(letter: str) -> str:
    return f"U+{ord(letter):04X} ({unicodedata.name(letter, 'no standard character').lower()})"


def _logo_trouble(url: str) -> str | None:
    try:
        printed = logo.for_print(url)
    except logo.UnprintableLogo as error:
        return str(error)
    holes = _trial(f'<img alt="Logo" src="{printed.url}">')
    if holes.letters:
        return f"no font on this machine has its letter {_name(min(holes.letters))}"
    return "it is damaged, or uses more of SVG than a PDF can hold" if holes.pictures else None


def _trial(body: str) -> pdf.Holes:
    return pdf.holes_in(_PAGE.format(font=embed.font_url("sans-regular"), body=body))
