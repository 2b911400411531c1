"""Matches users' words, in any letter case and six languages, to the product's names."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

import pandas as pd
from babel.numbers import list_currencies

_DATA = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))
# No Windows code page has the Azerbaijani ə: Excel saves it as a question mark.
_PLAIN_LETTERS = str.maketrans({"ı": "i", "ə": "e", "?": "e", "đ": "d", "ʼ": None})


@lru_cache(maxsize=2**16)
def words(text: str) -> tuple[str, ...]:
    """The words of `text`, without case or accents."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN_LETTERS))
    bare = "".join(char for char in letters if not unicodedata.combining(char))
    return tuple(re.findall(r"[^\W_]+", bare))


def fold(text: str) -> str:
    return "".join(words(text))


@lru_cache(maxsize=2**16)
def key(name: str) -> str:
    """What makes two spellings of an instrument the same: all but case and spacing."""
    lower = unicodedata.normalize("NFKC", name).replace("İ", "i").casefold().replace("ı", "i")
    return " ".join(lower.upper().split())


def _meanings(table: dict[str, list[str]]) -> dict[str, str]:
    return {fold(word): meaning for meaning, listed in table.items() for word in listed}


COLUMNS: dict[str, dict[str, int]] = {
    role: {fold(name): rank for rank, names in enumerate(ranks) for name in names}
    for role, ranks in _DATA["columns"].items()
}
TYPES = _meanings(_DATA["types"])
BOOKS = _meanings(_DATA["books"])
ISSUERS = _meanings(_DATA["issuers"])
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


def matches(names: "pd.Series[str]", name: str) -> "pd.Series[bool]":
    """Which of `names` are `name`, however each is spelt."""
    return names.isin([one for one in names.unique() if key(one) == key(name)])
