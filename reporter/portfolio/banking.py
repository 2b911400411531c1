"""The banking book's latest snapshot, and the rate that its gap rides on."""

from dataclasses import dataclass
from math import fsum

import numpy as np
import pandas as pd

from reporter.base.arrays import Floats
from reporter.load.market.gap_rates import Rate
from reporter.load.project.bank import Project
from reporter.load.tenors import BUCKETS
from reporter.results.banking import BankingBook

BUCKET_NAMES = list(BUCKETS)
MIDPOINTS = np.array([midpoint for _, midpoint in BUCKETS.values()])


@dataclass(frozen=True)
class Buckets:
    """One currency's book by bucket, in the reporting currency, and its curve at the midpoints."""

    assets: Floats
    liabilities: Floats
    rates: Floats | None


def by_bucket(project: Project) -> dict[str, Buckets]:
    """By currency; empty if the rows have no buckets."""
    rows, prices = _latest(project)
    books = {}
    for code, own in rows[rows["bucket"] != ""].groupby("currency"):
        sums = (
            own.sort_values(["assets", "liabilities"])
            .groupby("bucket")[["assets", "liabilities"]]
            .sum()
        )
        assets, liabilities = (
            sums.reindex(BUCKET_NAMES, fill_value=0).to_numpy(float).T * prices[str(code)]
        )
        curve = project.curves.get(str(code))
        rates = np.interp(MIDPOINTS, curve.years, curve.rates.ffill().iloc[-1]) if curve else None
        books[str(code)] = Buckets(assets, liabilities, rates)
    return books


def _latest(project: Project) -> tuple[pd.DataFrame, dict[str, float]]:
    """The last snapshot, and the price of each of its currencies."""
    rows = project.tables["banking_book"]
    rows = rows[rows["date"] == rows["date"].max()]
    home, prices = project.bank.currency, project.market.prices
    return rows, {
        code: 1.0 if code == home else prices[code].dropna().iloc[-1]
        for code in set(rows["currency"])
    }


def banking_book(project: Project) -> BankingBook | None:
    if "banking_book" not in project.tables:
        return None
    rows, rates = _latest(project)
    assets, liabilities = (
        fsum(rows[side] * rows["currency"].map(rates)) for side in ("assets", "liabilities")
    )
    rate = rate_for(assets - liabilities, project)
    return BankingBook.explained(
        "no_rate",
        date=rows["date"].max().date(),
        assets=assets,
        liabilities=liabilities,
        gap=assets - liabilities,
        currencies=sorted(rates),
        rate=rate.name if rate else None,
    )


def rate_for(gap: float, project: Project) -> Rate | None:
    """Loans beyond deposits earn the loan rate; deposits beyond loans cost the deposit rate."""
    loan = project.rates.get("loan_rate")
    return project.rates.get("deposit_rate", loan) if gap < 0 else loan
