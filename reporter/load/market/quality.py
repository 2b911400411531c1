"""Flags prices that look wrong. Nothing is removed: a jump may be a real devaluation."""

import tomllib
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from reporter.base.arrays import Floats, runs_of
from reporter.results.record import Detail, Note

LONGEST_STILL = 5
_LARGE_MOVE = {"currency": 0.10, "share": 0.25}
_SPLITS = np.array([2, 3, 4, 5, 6, 7, 8, 15, 20, 25, 50])
_RETURNS_WITHIN = 5  # quotes
_USUAL = tomllib.loads(Path(__file__).with_name("usual_rates.toml").read_text(encoding="utf-8"))
_MARGIN = 1.15
_COMPARED, _LAG_DAYS = 10, 500  # series of a file, and their last days
_LAGGED = 0.4  # four standard errors of a rank correlation over 100 days


def still_runs(name: str, prices: pd.Series) -> Iterator[Note]:
    """More than five quotes in a row that repeat the one before."""
    values = prices.to_numpy()
    runs = runs_of(np.isclose(values[1:], values[:-1], rtol=1e-13, atol=0))
    if len(long := runs[runs[:, 1] - runs[:, 0] > LONGEST_STILL]):
        start, stop = long[-1]
        span = {"start": _day(prices, start), "end": _day(prices, stop)}
        details: dict[str, Detail] = {"days": int(stop - start), "count": len(long), **span}
        yield Note(code="stale_run", subject=name, details=details)


def jumps(name: str, prices: pd.Series, *, is_currency: bool) -> Iterator[Note]:
    """One note for each kind of jump that the series has, about the latest of its kind."""
    values = prices.to_numpy()
    ratios = values[1:] / values[:-1]
    large = np.flatnonzero(np.abs(ratios - 1) > _LARGE_MOVE["currency" if is_currency else "share"])
    by_kind: dict[str, list[int]] = {}
    way_back = -1
    for at in large.tolist():
        if at != way_back:
            later = values[at + 2 : at + 2 + _RETURNS_WITHIN]
            back = np.flatnonzero(
                np.abs(later / values[at] - 1) < 0.1 * min(abs(np.log(ratios[at])), 1)
            )
            way_back = at + 1 + int(back[0]) if len(back) else -1
            kind = _kind(values[at : at + 2], is_currency=is_currency, returns=bool(len(back)))
            by_kind.setdefault(kind, []).append(at)
    for kind, found in by_kind.items():
        before, after = map(float, values[found[-1] : found[-1] + 2])
        details: dict[str, Detail] = {
            "kind": kind,
            "end": _day(prices, found[-1] + 1),
            "count": len(found),
        }
        details |= {"before": before, "after": after, "move": after / before - 1}
        yield Note(
            code="large_move" if kind == "market" else "suspect_jump", subject=name, details=details
        )


def _kind(pair: Floats, *, is_currency: bool, returns: bool) -> str:
    size = max(pair) / min(pair)
    if is_currency and abs(pair.prod() - 1) < 0.03 and size > 1.2:
        return "inversion"
    if size > 5 and abs(np.log10(size) - round(np.log10(size))) < 0.04:
        return "slipped_decimal" if returns else "redenomination" if is_currency else "split"
    if returns:
        return "spike" if size > 1.2 else "market"
    if is_currency:
        return "redenomination" if size > 20 else "market"
    return "split" if np.abs(size / _SPLITS - 1).min() < 0.05 else "market"


def lags(prices: pd.DataFrame, files: dict[str, str], names: dict[str, str]) -> Iterator[Note]:
    """A fixing that is published for the next day follows the other files' moves a day late."""
    by_file: dict[str, list[str]] = {}
    for key in prices:
        by_file.setdefault(files[str(key)], []).append(str(key))
    if len(by_file) < 2:
        return
    keys = [key for listed in by_file.values() for key in listed[:_COMPARED]]
    moves = prices[keys].iloc[-_LAG_DAYS:].diff().rank()
    both = pd.concat([moves, moves.shift()], axis=1).corr(min_periods=100)
    sizes = np.abs(both.to_numpy()[: len(keys)])
    same_day, late = np.hsplit(sizes, 2)
    late = np.where(late > np.maximum(same_day, _LAGGED), late, 0.0)
    for file in by_file:
        is_own = np.array([files[key] == file for key in keys])
        pairs = late * np.outer(is_own, ~is_own)
        if pairs.any():
            series, leader = np.unravel_index(pairs.argmax(), pairs.shape)
            details: dict[str, Detail] = {
                "leader": names[keys[leader]],
                "correlation": round(float(pairs.max()), 2),
                "file": file,
            }
            yield Note(code="lagged_series", subject=names[keys[series]], details=details)


def odd_level(code: str, home: str, prices: pd.Series) -> Iterator[Note]:
    """A last rate far from where it has been known to lie, which one plain slip would explain."""
    year, price = prices.index[-1].year, float(prices.iloc[-1])
    own, reporting = _bounds(code, year), _bounds(home, year)
    if not (own and reporting):
        return
    low, high = reporting[0] / own[1] / _MARGIN, reporting[1] / own[0] * _MARGIN
    if not low <= price <= high:
        mended = {"inverted": 1 / price, "nominal": price / 100}
        cause = next((cause for cause, value in mended.items() if low <= value <= high), None)
        details: dict[str, Detail] = {"price": price, "cause": cause or "unknown"}
        yield Note(code="suspect_rate" if cause else "unusual_rate", subject=code, details=details)


def _bounds(code: str, year: int) -> list[float] | None:
    begun = [bounds for start, bounds in _USUAL.get(code, {}).items() if int(start) <= year]
    return begun[-1] if begun else None


def _day(prices: pd.Series, at: int) -> str:
    return f"{prices.index[at]:%Y-%m-%d}"
