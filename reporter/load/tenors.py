"""Lengths of time as files name them: a curve's tenors, and the banking book's buckets."""

import re

from reporter.base.names import fold, name_key
from reporter.inputs.banking import BUCKETS
from reporter.load import vocabulary

_PERIOD = r"(\d+(?:[.,]\d+)?)\s*([^\W\d_]*)\.?"
_OVERNIGHT = ("on", "overnight")
_BEYOND = re.compile(r"(?:>|over|beyond)\s*20\s*y\w*|20\s*y\w*\s*\+|20\s*\+\s*y?\w*|beyond")


def months_of(text: str, unit: str = "") -> float | None:
    """Of "3M", "10 Yr" and the like. `unit` serves where the text has none."""
    if fold(text) in _OVERNIGHT:
        return 0.0
    found = re.fullmatch(_PERIOD, text.strip())
    months = vocabulary.PERIODS.get(fold(found[2] or unit)) if found else None
    return float(found[1].replace(",", ".")) * months if found and months else None


def tenor_name(months: float) -> str:
    return f"{months / 12:g}Y" if months >= 12 else f"{months:.3g}M"


def canonical(name: str) -> str:
    """The key of a series; for a tenor such as "usd 24 mo", that of its curve: "USD 2Y"."""
    currency, _, period = (key := name_key(name)).partition(" ")
    months = months_of(period)
    return key if months is None else f"{currency} {tenor_name(months)}"


def bucket_of(text: str) -> str | None:
    """From its upper edge, or from a range that is exactly one bucket."""
    if _BEYOND.fullmatch(text.strip().casefold()):
        return ">20Y"
    *lower, upper = re.split(r"\s*(?:[-–—]|\bto\b)\s*", text.strip().lstrip("<≤ "), maxsplit=1)
    edges = [edge for edge, _ in BUCKETS.values()]
    if (months := months_of(upper)) is None or months not in edges:
        return None
    at = edges.index(months)
    unit = re.sub(r"[\d\s.,]", "", upper)
    fits = not lower or (at > 0 and months_of(lower[0], unit) == edges[at - 1])
    return list(BUCKETS)[at] if fits else None
