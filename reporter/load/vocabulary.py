"""Matches users' words, in any letter case and six languages, to the product's names."""

import re
import tomllib
from functools import lru_cache
from pathlib import Path

from reporter.base.names import fold, words

_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def _meanings(table: dict[str, list[str]]) -> dict[str, str]:
    return {fold(word) or word: meaning for meaning, listed in table.items() for word in listed}


def _ranks(table: dict[str, list[list[str]]]) -> dict[str, dict[str, int]]:
    return {
        role: {fold(name): rank for rank, names in enumerate(ranks) for name in names}
        for role, ranks in table.items()
    }


COLUMNS = _ranks(_DATA["columns"])
# Where one kind of input reads a heading otherwise than the rest.
_OWN_COLUMNS = {kind: _ranks(table) for kind, table in _DATA["columns_of"].items()}
TYPES = _meanings(_DATA["types"])
BOOKS = _meanings(_DATA["books"])
SIDES = _meanings(_DATA["sides"])
# For each column that holds one of a few words, what each word means.
CHOICES = {
    "type": TYPES,
    "book": BOOKS,
    "side": SIDES,
    "issuer": _meanings(_DATA["issuers"]),
    "right": _meanings(_DATA["rights"]),
    **{role: _meanings(table) for role, table in _DATA["classes"].items()},
    "underlying_type": {
        word: kind for word, kind in TYPES.items() if kind in ("fx", "equity", "commodity", "bond")
    }
    | {"index": "equity"},
}
UNSUPPORTED = _meanings(_DATA["unsupported"])
CURRENCIES = _meanings(_DATA["currencies"])
_MONTHS = {"day": 12 / 365, "week": 84 / 365, "month": 1, "year": 12}
PERIODS = {word: _MONTHS[unit] for word, unit in _meanings(_DATA["periods"]).items()}
TOTALS = frozenset(map(fold, _DATA["words"]["total"]))
MISSING = frozenset(_DATA["words"]["missing"])
SIGNS: dict[str, str] = _DATA["signs"]


@lru_cache(maxsize=2**16)
def rank(role: str, heading: str, kind: str = "") -> int | None:
    """How good a name `heading` is for `role`, 0 being best. "Rate, UAH" counts as "Rate"."""
    known = _OWN_COLUMNS.get(kind, {}).get(role, COLUMNS.get(role, {fold(role): 0}))
    return known.get(fold(heading), known.get(fold(re.split(r"[,(\[]", heading)[0])))


@lru_cache(maxsize=2**14)
def meaning(role: str, text: str) -> str | None:
    """Of a cell in a column of `CHOICES`. "Amortised cost (AC)" counts if its parts agree."""
    meanings = CHOICES[role]
    if whole := meanings.get(fold(text) or text):
        return whole
    parts = {meanings.get(fold(part)) for part in re.split(r"[(),]", text) if fold(part)}
    if role == "issuer":
        return meanings.get(fold(re.split(r"[(,]", text)[0]))
    return parts.pop() if len(parts) == 1 else None


def is_placeholder(text: str) -> bool:
    """Such as "n/a", or a dash, where a name is due."""
    return not words(text) or text.casefold() in MISSING


def books_named(text: str) -> set[str]:
    """In a title. "Trading" or "banking" alone may be part of a bank's name."""
    plain = f" {' '.join(words(text))} "
    return {
        book
        for book, phrases in _DATA["books"].items()
        for phrase in phrases
        if f" {' '.join(words(phrase))} " in plain
        and (" " in phrase or (len(phrase) > 2 and phrase.upper() in text and len(phrase) < 7))
        and phrase not in ("fair value", "bank")
    }
