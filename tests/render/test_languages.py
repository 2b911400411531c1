"""A translation that is missing, outdated or broken fails here."""

import re

import pytest
from babel.messages.pofile import read_po

from reporter.render import embed
from reporter.render.languages import LOCALES, formats_in, languages
from tools.translations import english

OTHERS = languages()[1:]


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def catalogue(language):
    with (LOCALES / f"{language}.po").open("rb") as stream:
        return read_po(stream)


def messages(catalog):
    return {(one.context, *forms(one.id)) for one in catalog if one.id}


@pytest.mark.parametrize("language", OTHERS)
def test_the_catalogue_has_every_message_and_no_other(language):
    catalog = catalogue(language)
    assert messages(catalog) == messages(english()), "Run `make translations`."
    assert [one.id for one in catalog if one.id and (one.fuzzy or not all(forms(one.string)))] == []


@pytest.mark.parametrize("language", OTHERS)
def test_each_translation_keeps_its_figures_and_its_markup(language):
    def marks(text):
        return set(re.findall(r"%\(\w+\)s|</?\w+>", text.replace("%(num)d", "%(num)s")))

    catalog, faulty = catalogue(language), []
    for one in filter(lambda one: one.id, catalog):
        known = [marks(text) for text in forms(one.id)]
        for text in forms(one.string):
            stray = re.search("%", re.sub(r"%\(\w+\)[sd]|%%", "", text)) and not any(
                path.endswith(".toml") for path, _ in one.locations
            )
            # Where "one" also covers 21 and 31, the singular must show its number too.
            least = known[-1] if catalog.num_plurals > 2 else set.intersection(*known)
            if stray or not least <= marks(text) <= set.union(*known) or embed.uncovered(text):
                faulty.append(text)
    assert faulty == []


@pytest.mark.parametrize(
    ("language", "number", "day"),
    [("az", "−1.234.567,89", "30 sentyabr 2026"), ("uk", "−1 234 567,89", "30 вересня 2026")],
)
def test_numbers_and_dates(language, number, day):
    formats = formats_in(language)
    assert formats.number(-1234567.891, 2).replace("\u00a0", " ") == number
    assert formats.date("2026-09-30").replace("\u00a0", " ").startswith(day)


def test_ukrainian_has_three_plurals():
    plural = formats_in("uk").translations.ngettext
    words = [plural("%(shown)s day", "%(shown)s days", n).split()[-1] for n in (1, 2, 5, 11, 21)]
    assert words == ["день", "дні", "днів", "днів", "день"]
