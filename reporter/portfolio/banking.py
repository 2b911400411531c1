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
_LOWER, _UPPER = np.array(list(basel_spans().values())).T
# (bucket of the principal, bucket of its interest): the years for which it accrues there.
_ACCRUING = np.clip(np.minimum(MIDPOINTS[:, None], _UPPER / 12) - _LOWER / 12, 0, None)
_RATE_OF = {"assets": "asset_rate", "liabilities": "liability_rate"}


@dataclass(frozen=True)
class Buckets:
    """One currency's book by bucket, in the reporting currency, and its curve at the midpoints.

    `interest` is what assets earn less what liabilities cost, if the amounts are principal.
    """

    assets: Floats
    liabilities: Floats
    rates: Floats | None
    interest: Floats


def by_bucket(book: BankingRows, market: MarketData, open_at: float = 0.0) -> dict[str, Buckets]:
    """By currency; empty if the rows have no buckets.

    A wide bucket is spread evenly over time. An open one stands at `open_at` years, or its start.
    """
    rows, books = book.in_reporting(market), {}
    for code, own in rows[rows["bucket"] != ""].groupby("currency"):
        own = own.sort_values(["lower", "upper", *_RATE_OF, *_RATE_OF.values()])
        spans = list(map(Span, own["lower"], own["upper"]))
        by_span = {span: _shares(span, open_at) for span in set(spans)}
        shares = np.array([by_span[span] for span in spans])
        curve = market.curves.get(str(code))
        rates = curve.zero_rates(market.as_of, MIDPOINTS) if curve and curve.is_known else None
        assets, liabilities = (own[side].to_numpy() @ shares for side in _RATE_OF)
        earned, paid = (_interest(own, side, shares, rates) for side in _RATE_OF)
        books[str(code)] = Buckets(assets, liabilities, rates, earned - paid)
    return books


def has_own_rates(book: BankingRows) -> bool:
    rows = book.rows
    return all(rows[rate][rows[side] > 0].notna().all() for side, rate in _RATE_OF.items())


def _interest(rows: pd.DataFrame, side: str, shares: Floats, curve: Floats | None) -> Floats:
    """An amount earns its rate, or else the curve's, until its bucket's midpoint."""
    own = rows[_RATE_OF[side]].to_numpy()[:, None] / 100
    rates = np.where(np.isnan(own), 0.0 if curve is None else curve, own)
    interest: Floats = rows[side].to_numpy() @ (shares * rates) @ _ACCRUING
    return interest


def _shares(span: Span, open_at: float) -> Floats:
    """Of an amount, in each of Basel's buckets."""
    if span in basel_spans().values():
        return np.asarray((span.lower == _LOWER) & (span.upper == _UPPER), dtype=float)
    if span.is_open:
        years = max(open_at, MIDPOINTS[np.searchsorted(_UPPER, span.lower, "right")])
        return np.array([np.interp(years, MIDPOINTS, unit) for unit in np.eye(len(MIDPOINTS))])
    overlap: Floats = np.maximum(np.minimum(_UPPER, span.upper) - np.maximum(_LOWER, span.lower), 0)
    return overlap / float(overlap.sum())


def total_gap(book: BankingRows, market: MarketData, rates: Mapping[str, GapRate]) -> BankingBook:
    rows = book.in_reporting(market)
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
