"""Currencies as files name them: by code, sign, number or name."""

import re
from functools import cache, lru_cache

from babel import Locale
from babel.numbers import list_currencies

from reporter.base.names import fold
from reporter.load import vocabulary
from reporter.load.concepts import currencies_in_words

# Hundredths of a currency, in which some exchanges quote.
MINOR_UNITS = {"GBp": "GBP", "GBX": "GBP", "GBx": "GBP", "ZAc": "ZAR", "ZAC": "ZAR", "ILA": "ILS"}
_LOCALES = ("en", "az", "uk", "sr", "sr_Latn", "ru", "tr")
_HEADINGS = frozenset(name for names in vocabulary.COLUMNS.values() for name in names)


def currency_of(word: str) -> str | None:
    """The currency that a sign, an abbreviation or an ISO code stands for."""
    word = word.rstrip(".")
    sign = vocabulary.SIGNS.get(word.casefold())
    return sign or (word.upper() if word.upper() in _iso_codes() else None)


@lru_cache(maxsize=2**12)
def named_currency(text: str) -> str | None:
    """The currency in a heading or a title such as "Amount, AZN" or "Capital in USD"."""
    qualifier = "".join(re.split(r"[,(\[]|\bin\b", text, maxsplit=1)[1:])
    return next(iter(codes_in(qualifier)), None)


@lru_cache(maxsize=2**12)
def currencies_in(text: str) -> tuple[str, ...]:
    """Anywhere in a text, and in words too: "in thousands of manats"."""
    return tuple(dict.fromkeys([*codes_in(text), *currencies_in_words(text)]))


def codes_in(text: str) -> list[str]:
    # "all" and "try" are words before they are currencies.
    candidates = (
        word
        for word in re.findall(r"[^\s,;:/'’()\[\]]+", text)
        if (word.isupper() and word not in ("ALL", "TOP"))
        or (word.rstrip(".").casefold() in vocabulary.SIGNS and word.rstrip(".") != "р")
    )
    return list(dict.fromkeys(filter(None, map(currency_of, candidates))))


@lru_cache(maxsize=2**12)
def labelled_currency(label: str) -> str | None:
    """Of a label that names one currency and no more: "USD", "840", "US dollar (USD)"."""
    if len(label) == 3 and label.upper() in _iso_codes():
        return label.upper()
    # A usual heading need not wait for the currencies' names in seven languages.
    if fold(label) in _HEADINGS:
        return None
    parts = [part.strip() for part in re.split(r"[(),/]|\s[-–—]\s", label) if part.strip()]
    if len(parts) == 1 and len(codes := codes_in(label)) == 1 and codes[0] in label:
        parts = [codes[0], *filter(None, [label.replace(codes[0], "").strip()])]
    meant = {
        part.upper() if part.upper() in _iso_codes() else _names().get(fold(part)) for part in parts
    }
    return meant.pop() if len(meant) == 1 else None


@cache
def _iso_codes() -> set[str]:
    return list_currencies()


@cache
def _names() -> dict[str, str]:
    """Folded names and ISO numbers. A name that two currencies share is left out."""
    codes: dict[str, set[str]] = {}
    for locale in _LOCALES:
        for code, name in Locale.parse(locale).currencies.items():
            codes.setdefault(fold(name), set()).add(code)
    return {
        name: min(found) for name, found in codes.items() if len(found) == 1
    } | vocabulary.CURRENCIES
