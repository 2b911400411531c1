"""The banking book in the reporting currency, and the rate that its gap rides on."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import fsum

import numpy as np
import pandas as pd

from reporter.base.arrays import Floats
from reporter.inputs.banking import BUCKETS, BankingRows, Span, basel_spans
from reporter.inputs.market import GapRate, MarketData
from reporter.results.banking import BankingBook

BUCKET_NAMES = list(BUCKETS)
MIDPOINTS = np.array([midpoint for _, midpoint in BUCKETS.values()])
_SIDES = ["assets", "liabilities"]


@dataclass(frozen=True)
class Buckets:
    """One currency's book by bucket, in the reporting currency, and its curve at the midpoints."""

    assets: Floats
    liabilities: Floats
    rates: Floats | None


def by_bucket(book: BankingRows, market: MarketData, open_at: float = 0.0) -> dict[str, Buckets]:
    """By currency; empty if the rows have no buckets.

    A wide bucket is spread evenly over time. An open one stands at `open_at` years, or its start.
    """
    rows, books = _in_reporting(book, market), {}
    for code, own in rows[rows["bucket"] != ""].groupby("currency"):
        sums = own.sort_values(_SIDES).groupby(["lower", "upper"])[_SIDES].sum()
        shares = np.array([_shares(Span(*edges), open_at) for edges in sums.index])
        assets, liabilities = sums.to_numpy(float).T @ shares
        curve = market.curves.get(str(code))
        rates = np.interp(MIDPOINTS, curve.years, curve.rates.ffill().iloc[-1]) if curve else None
        books[str(code)] = Buckets(assets, liabilities, rates)
    return books


def _shares(span: Span, open_at: float) -> Floats:
    """Of an amount, in each of Basel's buckets."""
    lower, upper = np.array(list(basel_spans().values())).T
    if span in basel_spans().values():
        return np.asarray((lower == span.lower) & (upper == span.upper), dtype=float)
    if span.is_open:
        years = max(open_at, MIDPOINTS[np.searchsorted(upper, span.lower, "right")])
        return np.array([np.interp(years, MIDPOINTS, unit) for unit in np.eye(len(MIDPOINTS))])
    overlap: Floats = np.maximum(np.minimum(upper, span.upper) - np.maximum(lower, span.lower), 0)
    return overlap / float(overlap.sum())


def total_gap(book: BankingRows, market: MarketData, rates: Mapping[str, GapRate]) -> BankingBook:
    rows = _in_reporting(book, market)
    assets, liabilities = fsum(rows["assets"]), fsum(rows["liabilities"])
    # Loans beyond deposits earn the loan rate; deposits beyond loans cost the deposit rate.
    loan_rate = rates.get("loan_rate")
    rate = rates.get("deposit_rate", loan_rate) if assets < liabilities else loan_rate
    return BankingBook.explained(
        "no_rate",
        date=book.date,
        assets=assets,
        liabilities=liabilities,
        gap=assets - liabilities,
        currencies=sorted(set(rows["currency"])),
        rate=rate.name if rate else None,
    )


def _in_reporting(book: BankingRows, market: MarketData) -> pd.DataFrame:
    rows = book.rows
    units = rows["value_currency"].mask(rows["value_currency"] == "", rows["currency"])
    rates = market.exchange_rates(np.array([np.datetime64(market.as_of)]), list(units))[0]
    return rows.assign(**{side: rows[side] * rates for side in _SIDES})
