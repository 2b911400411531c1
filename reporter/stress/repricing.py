"""Interest-rate risk in the banking book (BCBS 368): six shocks to value, and two to income."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import fsum
from typing import NamedTuple

import numpy as np

from reporter.base.arrays import Floats
from reporter.config.rulebook import Rules
from reporter.portfolio.banking import BUCKET_NAMES, MIDPOINTS, Buckets
from reporter.results.banking import BucketGap, RateShock, Repricing

_DECAY_YEARS = 4


class _Flows(NamedTuple):
    """What reprices after so many `years`, and what all that is due then is worth today."""

    currency: str
    years: Floats
    repricing: Floats
    worth: Floats


def shocks(sizes: Sequence[float], years: Floats) -> dict[str, Floats]:
    """From the parallel, short and long sizes in basis points: each shock, as decimals."""
    parallel = np.full(len(years), sizes[0] / 1e4)
    short = sizes[1] / 1e4 * np.exp(-years / _DECAY_YEARS)
    long = sizes[2] / 1e4 * (1 - np.exp(-years / _DECAY_YEARS))
    return {
        "parallel_up": parallel,
        "parallel_down": -parallel,
        "steepener": -0.65 * short + 0.9 * long,
        "flattener": 0.8 * short - 0.6 * long,
        "short_up": short,
        "short_down": -short,
    }


def reprice(
    books: Mapping[str, Buckets],
    securities: Sequence[tuple[str, tuple[Floats, Floats]]],
    rules: Rules,
    tier1: float | None,
    *,
    with_interest: bool,
) -> Repricing:
    """`securities` are the payments of bonds and deals, by currency."""
    flows = [
        _Flows(currency, MIDPOINTS, book.assets - book.liabilities, _worth(book, with_interest))
        for currency, book in books.items()
    ]
    bonds = [_Flows(currency, years, worth, worth) for currency, (years, worth) in securities]
    value: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    income: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for currency, years, repricing, worth in flows + bonds:
        sizes = rules.rate_shocks.get(currency, rules.other_rate_shocks)
        for name, shock in shocks(sizes, years).items():
            value[name][currency] += float(worth @ (1 - np.exp(-shock * years)))
            if name.startswith("parallel"):
                # What reprices within the year earns the new rate for the rest of it.
                income[name][currency] -= float(repricing @ (shock * np.maximum(1 - years, 0)))

    without_curve = [currency for currency, book in books.items() if book.rates is None]
    by_value = None if without_curve else _summed(value, tier1)
    outlier = None
    if by_value and tier1 is not None:
        outlier = max(shock.loss for shock in by_value) > rules.outlier_threshold * max(tier1, 0)
    return Repricing.explained(
        "no_curve" if without_curve else "no_tier1",
        buckets=_gap_table(books),
        economic_value=by_value,
        income=_summed(income, tier1),
        outlier_threshold=rules.outlier_threshold,
        outlier=outlier,
        without_curve=without_curve,
        bonds=fsum(one.worth.sum() for one in bonds) if bonds else None,
        gap_within_year=fsum(one.repricing[one.years <= 1].sum() for one in flows + bonds),
    )


def _worth(book: Buckets, with_interest: bool) -> Floats:
    amounts = book.assets - book.liabilities + with_interest * book.interest
    return amounts * (np.nan if book.rates is None else np.exp(-book.rates * MIDPOINTS))


def _summed(losses: Mapping[str, dict[str, float]], tier1: float | None) -> list[RateShock]:
    totals = {
        name: fsum(max(loss, 0.0) for loss in parts.values()) for name, parts in losses.items()
    }
    return [
        RateShock.explained(
            "no_tier1",
            shock=name,
            loss=loss,
            share_of_tier1=loss / tier1 if tier1 and tier1 > 0 else None,
            by_currency=losses[name],
        )
        for name, loss in totals.items()
    ]


def _gap_table(books: Mapping[str, Buckets]) -> list[BucketGap]:
    assets = np.sum([book.assets for book in books.values()], axis=0)
    liabilities = np.sum([book.liabilities for book in books.values()], axis=0)
    so_far = np.cumsum(assets - liabilities)
    return [
        BucketGap(
            bucket=BUCKET_NAMES[at],
            assets=assets[at],
            liabilities=liabilities[at],
            gap=assets[at] - liabilities[at],
            cumulative_gap=so_far[at],
        )
        for at in np.flatnonzero(assets + liabilities)
    ]
