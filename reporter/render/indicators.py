"""The few figures that are watched from month to month, each with its threshold and its past."""

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple

from reporter.results import Results
from reporter.results.history import KeyFigures, month_of
from reporter.results.key_figures import key_figures

_MONTHS = 12
_ON_THE_MONTH_BEFORE = {"var": "var", "charge": "charge", "ratio_after": "ratio"}


class Point(NamedTuple):
    date: dt.date
    value: float
    restated: float | None = None


@dataclass(frozen=True)
class Indicator:
    """`past` has the months before today's, within a year. It may have gaps."""

    today: Point
    threshold: float | None
    past: list[Point]

    @property
    def value(self) -> float:
        return self.today.value

    @property
    def before(self) -> Point | None:
        return self.past[-1] if self.past else None

    @property
    def points(self) -> list[Point]:
        return [*self.past, self.today]


def indicators(results: Results, var_limit: float | None) -> dict[str, Indicator]:
    """By the names of `KeyFigures`; one that has no value today is left out."""
    today, test = key_figures(results), results.worst_backtest
    thresholds = {
        "ratio_after": today.minimum,
        "stress_ratio": today.minimum,
        "charge": None,
        "fx_open": None,
        "var": var_limit,
        "es": None,
        "peak_use": 1.0,
        "exceptions": test.most_green if test else None,
        "outlier_share": results.repricing.outlier_threshold if results.repricing else None,
    }
    return {
        name: Indicator(Point(today.as_of, value), threshold, _past(name, results, today))
        for name, threshold in thresholds.items()
        if (value := getattr(today, name)) is not None
    }


def _past(name: str, results: Results, today: KeyFigures) -> list[Point]:
    """Without earlier reports, the month-end before as it is worked out today."""
    if not results.history:
        change, field = results.change, _ON_THE_MONTH_BEFORE.get(name)
        bridge = change and field and getattr(change, field)
        # Positions of a still earlier month would pass for that month-end's.
        is_earlier = (
            change and month_of(change.snapshot_date) == month_of(change.since) < today.month
        )
        return [Point(change.since, bridge.before)] if change and bridge and is_earlier else []
    return [
        Point(one.as_of, value, getattr(one.restated, name, None))
        for one in results.history
        if 0 < today.month - one.month <= _MONTHS
        and (value := getattr(one, name)) is not None
        and (name not in ("var", "es", "exceptions") or one.var_basis == today.var_basis)
    ]
