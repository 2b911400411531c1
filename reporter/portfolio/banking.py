"""The banking book in the reporting currency, and the rate that its gap rides on."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import fsum

import numpy as np

from reporter.base.arrays import Floats
from reporter.inputs.banking import BUCKETS, BankingRows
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


def by_bucket(book: BankingRows, market: MarketData) -> dict[str, Buckets]:
    """By currency; empty if the rows have no buckets."""
    prices, books = _exchange_rates(book, market), {}
    for code, rows in book.rows[book.rows["bucket"] != ""].groupby("currency"):
        sums = rows.sort_values(_SIDES).groupby("bucket")[_SIDES].sum()
        amounts = sums.reindex(BUCKET_NAMES, fill_value=0).to_numpy(float).T * prices[str(code)]
        curve = market.curves.get(str(code))
        rates = np.interp(MIDPOINTS, curve.years, curve.rates.ffill().iloc[-1]) if curve else None
        books[str(code)] = Buckets(amounts[0], amounts[1], rates)
    return books


def total_gap(book: BankingRows, market: MarketData, rates: Mapping[str, GapRate]) -> BankingBook:
    prices = _exchange_rates(book, market)
    assets = fsum(book.rows["assets"] * book.rows["currency"].map(prices))
    liabilities = fsum(book.rows["liabilities"] * book.rows["currency"].map(prices))
    # Loans beyond deposits earn the loan rate; deposits beyond loans cost the deposit rate.
    loan_rate = rates.get("loan_rate")
    rate = rates.get("deposit_rate", loan_rate) if assets < liabilities else loan_rate
    return BankingBook.explained(
        "no_rate",
        date=book.date,
        assets=assets,
        liabilities=liabilities,
        gap=assets - liabilities,
        currencies=sorted(prices),
        rate=rate.name if rate else None,
    )


def _exchange_rates(book: BankingRows, market: MarketData) -> dict[str, float]:
    codes = sorted(set(book.rows["currency"]))
    today = np.array([np.datetime64(market.as_of)])
    return dict(zip(codes, market.exchange_rates(today, codes)[0].tolist(), strict=True))
