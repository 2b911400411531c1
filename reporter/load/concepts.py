"""What the words of a heading, a title or a label speak of, and which role that gives a column."""

import re
import tomllib
from functools import lru_cache
from pathlib import Path

from reporter.base.names import words

_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
# A figure about an amount, and not the amount: it has no role, and cannot harm.
ASIDE = frozenset({"ratio", "average", "earlier", "of_which", "cumulative", "planned"})
SIZES = frozenset({"assets", "liabilities", "off_balance", "long", "short", "bought", "sold"})
# The roles whose headings may speak of percentages and the like.
_NOT_AMOUNTS = {
    *("coupon", "frequency", "accrued", "price", "full_price", "maturity"),
    *("asset_rate", "liability_rate"),
}


def _pattern(entries: str) -> re.Pattern[str]:
    def word(text: str) -> str:
        return " ".join(words(text)) + r"\w*" * text.endswith("*")

    phrases = (" ".join(map(word, entry.split())) for entry in entries.split(","))
    return re.compile(rf"\b(?:{'|'.join(phrases)})\b")


_CONCEPTS = {name: _pattern(entries) for name, entries in _DATA["concepts"].items()}
_CURRENCIES = {code: _pattern(entries) for code, entries in _DATA["currency_words"].items()}


@lru_cache(maxsize=2**14)
def concepts_of(text: str) -> frozenset[str]:
    plain = " ".join(words(text[:400]))
    found = {name for name, pattern in _CONCEPTS.items() if pattern.search(plain)}
    if "%" in text:
        found.add("ratio")
    if "№" in text or text == "#":
        found.add("serial")
    # "Off-balance sheet" is not the balance sheet, unless both are named.
    if not _CONCEPTS["balance_sheet"].search(_CONCEPTS["off_balance"].sub("|", plain)):
        found.discard("balance_sheet")
    # In Azerbaijani and Turkish one word is both "percent" and "interest".
    if "%" not in text and found & {"non_interest", "assets", "liabilities"} and "faiz" in plain:
        found.discard("ratio")
    return frozenset(found)


def has(text: str, *wanted: str) -> bool:
    """Whether `text` speaks of any of these."""
    return not concepts_of(text).isdisjoint(wanted)


def without(text: str, *unwanted: str) -> str:
    """The words of `text`, less those of some concepts."""
    plain = " ".join(words(text))
    for name in unwanted:
        plain = _CONCEPTS[name].sub(" ", plain)
    return " ".join(plain.split())


def currencies_in_words(text: str) -> list[str]:
    plain = " ".join(words(text[:400]))
    return [code for code, pattern in _CURRENCIES.items() if pattern.search(plain)]


@lru_cache(maxsize=2**14)
def role_of(heading: str, kind: str) -> str | None:
    """By the rules of concepts.toml for that kind of input."""
    found = concepts_of(heading)
    for role, ways in _DATA["roles"].get(kind, {}).items():
        if role in _NOT_AMOUNTS or found.isdisjoint(ASIDE):
            for way in map(str.split, ways):
                if all((name.lstrip("-") in found) != name.startswith("-") for name in way):
                    return str(role)
    return None
