"""When two of users' spellings are the same name, or the same word."""

import re
import unicodedata
from functools import lru_cache

# No Windows code page has the Azerbaijani ə: Excel saves it as a question mark.
_PLAIN_LETTERS = str.maketrans({"ı": "i", "ə": "e", "?": "e", "đ": "d", "ʼ": None})


@lru_cache(maxsize=2**16)
def name_key(name: str) -> str:
    """The same for two spellings of an instrument, desk or bank that differ in case or spacing."""
    lower = unicodedata.normalize("NFKC", name).replace("İ", "i").casefold().replace("ı", "i")
    return " ".join(lower.upper().split())


@lru_cache(maxsize=2**16)
def words(text: str) -> tuple[str, ...]:
    """The words of `text`, without case or accents."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN_LETTERS))
    bare = "".join(char for char in letters if not unicodedata.combining(char))
    return tuple(re.findall(r"[^\W_]+", bare))


def fold(text: str) -> str:
    """The letters and digits of `text`, without case or accents: for matching a heading."""
    return "".join(words(text))
