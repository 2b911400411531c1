"""The languages: English in the templates, and one catalogue for each other."""

import io
from functools import cache
from gettext import NullTranslations

from babel import Locale
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import Translations

from reporter.base.resources import TEMPLATES
from reporter.render.formatting import Formats

LOCALES = TEMPLATES / "locales"
ENGLISH = "en"


def languages() -> list[str]:
    return [ENGLISH, *sorted(path.stem for path in LOCALES.glob("*.po"))]


def formats_in(language: str, results: object = None) -> Formats:
    """The replication has no currency: each of its figures names its own unit."""
    bank = getattr(results, "bank", None)
    locale = Locale.parse("en_GB" if language == ENGLISH else language)
    return Formats(locale, _translations(language), bank.currency if bank else "")


@cache
def _translations(language: str) -> NullTranslations:
    if language == ENGLISH:
        return NullTranslations()
    compiled = io.BytesIO()
    with (LOCALES / f"{language}.po").open("rb") as stream:
        write_mo(compiled, read_po(stream))
    return Translations(io.BytesIO(compiled.getvalue()))
