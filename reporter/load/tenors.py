"""Lengths of time as files name them: a curve's tenors, and the banking book's buckets."""

import math
import re
from functools import lru_cache

from reporter.base.names import fold, name_key
from reporter.inputs.banking import BUCKETS, Span
from reporter.load import concepts, vocabulary

_PERIOD = r"(\d+(?:[.,]\d+)?)\s*([^\W\d_]*)\.?"
_OVERNIGHT = ("on", "overnight")
_EDGES = [edge for edge, _ in BUCKETS.values()]
_DAY = 12 / 365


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


@lru_cache(maxsize=2**10)
def span_of(text: str) -> Span | None:
    """A bucket's edges in months. The lower is NaN for "up to 3 months", which others must settle.

    A bare upper edge such as "3M" is the Basel bucket that ends there.
    """
    periods = re.findall(_PERIOD, text)
    units = [vocabulary.PERIODS.get(fold(unit)) for _, unit in periods]
    is_at_once = fold(text) in _OVERNIGHT or concepts.has(text, "on_demand")
    if not periods:
        return Span(0, 0) if is_at_once else None
    if "+" in text and not units[-1]:
        units[-1] = vocabulary.PERIODS.get(fold(text.partition("+")[2]) or "y")
    if len(periods) > 2 or not units[-1] or len(text) > 60:
        return None
    edges = [
        _rounded(
            float(number.replace(",", ".")), unit or units[-1], is_lower=place < len(units) - 1
        )
        for place, ((number, _), unit) in enumerate(zip(periods, units, strict=True))
    ]
    if len(edges) == 2:
        return Span(*edges) if edges[0] < edges[1] else None
    if re.search(r"[>+≥]", text) or concepts.has(text, "over"):
        return Span(edges[0], math.inf)
    if is_at_once or concepts.has(text, "up_to") or re.search(r"d[əe]k\b", text):
        return Span(0 if is_at_once else math.nan, edges[0])
    if edges[0] in _EDGES and months_of(text.strip().lstrip("<≤ ")) is not None:
        return Span(_EDGES[max(_EDGES.index(edges[0]) - 1, 0)], edges[0])
    return Span(math.nan, edges[0]) if re.match(r"\s*[<≤]", text) else None


def _rounded(count: float, unit: float, *, is_lower: bool) -> float:
    """Days and weeks near a whole month are that month: "31 to 90 days" is 1 to 3 months."""
    if unit >= 1:
        return count * unit
    months = (count - (is_lower and unit == _DAY and count > 0)) * unit
    return round(months) if months > 0.9 and abs(months - round(months)) < 0.2 else months
