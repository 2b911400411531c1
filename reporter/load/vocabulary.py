"""Matches users' words, in any letter case and six languages, to the product's names."""

import re
import tomllib
from functools import cache, lru_cache
from pathlib import Path

from babel.numbers import list_currencies

from reporter.base.names import fold

_DATA = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))


def _meanings(table: dict[str, list[str]]) -> dict[str, str]:
    return {fold(word): meaning for meaning, listed in table.items() for word in listed}


COLUMNS: dict[str, dict[str, int]] = {
    role: {fold(name): rank for rank, names in enumerate(ranks) for name in names}
    for role, ranks in _DATA["columns"].items()
}
TYPES = _meanings(_DATA["types"])
BOOKS = _meanings(_DATA["books"])
# For each column that holds one of a few words, what each word means.
CHOICES = {"type": TYPES, "book": BOOKS, "issuer": _meanings(_DATA["issuers"])}
_MONTHS = {"day": 12 / 365, "week": 84 / 365, "month": 1, "year": 12}
PERIODS = {word: _MONTHS[unit] for word, unit in _meanings(_DATA["periods"]).items()}
TOTALS = frozenset(map(fold, _DATA["words"]["total"]))
SCALES = frozenset(map(fold, _DATA["words"]["scale"]))
SHORT = frozenset(map(fold, _DATA["words"]["short"]))
SIDES = SHORT | frozenset(map(fold, _DATA["words"]["long"]))
MISSING = frozenset(_DATA["words"]["missing"])
SIGNS: dict[str, str] = _DATA["signs"]


@lru_cache(maxsize=2**16)
def rank(role: str, heading: str) -> int | None:
    """How good a name `heading` is for `role`, 0 being best. "Rate, UAH" counts as "Rate"."""
    known = COLUMNS[role]
    return known.get(fold(heading), known.get(fold(re.split(r"[,(\[]", heading)[0])))


def has_stem(text: str, *kinds: str) -> bool:
    return any(fold(stem) in fold(text) for kind in kinds for stem in _DATA["stems"][kind])


@lru_cache(maxsize=2**12)
def named_currency(text: str) -> str | None:
    """The currency in a heading or a title such as "Amount, AZN" or "Capital in USD"."""
    qualifier = "".join(re.split(r"[,(\[]|\bin\b", text, maxsplit=1)[1:])
    # "all" and "try" are words before they are currencies.
    words = (
        word
        for word in re.findall(r"[^\s,()\[\]]+", qualifier)
        if word.isupper() or word.rstrip(".").casefold() in SIGNS
    )
    return next(filter(None, map(currency_of, words)), None)


def currency_of(word: str) -> str | None:
    """The currency that a sign, an abbreviation or an ISO code stands for."""
    word = word.rstrip(".")
    return SIGNS.get(word.casefold()) or (word.upper() if word.upper() in _iso_codes() else None)


@cache
def _iso_codes() -> set[str]:
    return list_currencies()
