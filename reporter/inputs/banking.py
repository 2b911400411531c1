"""The banking book: the assets and liabilities that bear interest."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from reporter.inputs.market import MarketData

# BCBS 368: each bucket by its upper edge, with that edge in months and its midpoint in years.
BUCKETS = {
    "O/N": (0.0, 0.0028),
    **{"1M": (1, 0.0417), "3M": (3, 0.1667), "6M": (6, 0.375), "9M": (9, 0.625), "1Y": (12, 0.875)},
    **{"1.5Y": (18, 1.25), "2Y": (24, 1.75)},
    **{f"{years}Y": (12 * years, years - 0.5) for years in range(3, 11)},
    **{"15Y": (180, 12.5), "20Y": (240, 17.5), ">20Y": (float("inf"), 25.0)},
}


class Span(NamedTuple):
    """A bucket's edges, in months. An open one ends at infinity."""

    lower: float
    upper: float

    @property
    def is_open(self) -> bool:
        return math.isinf(self.upper)

    @property
    def name(self) -> str:
        """Basel's name for one of its own buckets, and else the range."""
        for name, span in basel_spans().items():
            if span == self:
                return name
        return self.range

    @property
    def range(self) -> str:
        if not self.upper:
            return "O/N"
        edges = [edge for edge in self if math.isfinite(edge)]
        in_years = all(edge % 6 == 0 and edge >= 12 for edge in edges)
        in_days = any(edge % 1 for edge in edges)
        unit, size = ("Y", 12) if in_years else ("D", 12 / 365) if in_days else ("M", 1)
        lower, upper = (
            edge / size if not in_days or math.isinf(edge) else round(edge / size) for edge in self
        )
        if math.isinf(upper):
            return f">{lower:g}{unit}"
        return "1M" if self == (0, 1) else f"{lower + (in_days and lower > 0):g}-{upper:g}{unit}"


def basel_spans() -> dict[str, Span]:
    edges = [edge for edge, _ in BUCKETS.values()]
    return dict(zip(BUCKETS, map(Span, [0, *edges], edges), strict=False))


@dataclass(frozen=True)
class BankingRows:
    """The latest snapshot. Its columns are `currency`, `bucket`, `assets` and `liabilities`,
    the bucket's edges in months, `lower` and `upper`, and `asset_rate` and `liability_rate`.

    Amounts are in each row's currency. Either every row has a bucket, or none has.
    """

    date: dt.date
    rows: pd.DataFrame

    def in_reporting(self, market: MarketData) -> pd.DataFrame:
        rows = self.rows
        units = rows["value_currency"].mask(rows["value_currency"] == "", rows["currency"])
        rates = market.exchange_rates(np.array([np.datetime64(market.as_of)]), list(units))[0]
        return rows.assign(**{side: rows[side] * rates for side in ("assets", "liabilities")})

    def assets_by_currency(self, market: MarketData) -> dict[str, float]:
        by_currency = self.in_reporting(market).groupby("currency")["assets"]
        return {str(code): math.fsum(assets) for code, assets in by_currency}

    @property
    def spans(self) -> list[Span]:
        """Its buckets, the shortest first."""
        return sorted(set(map(Span, *self.rows[["lower", "upper"]].dropna().to_numpy().T.tolist())))
