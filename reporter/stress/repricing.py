"""Interest-rate risk in the banking book (BCBS 368): six shocks to value, and two to income."""

from collections.abc import Mapping, Sequence
from math import fsum

import numpy as np

from reporter.base.arrays import Floats
from reporter.config.rulebook import Rules
from reporter.portfolio.banking import BUCKET_NAMES, MIDPOINTS, Buckets
from reporter.results.banking import BucketGap, RateShock, Repricing

_DECAY_YEARS = 4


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


def reprice(books: Mapping[str, Buckets], rules: Rules, tier1: float | None) -> Repricing:
    value: dict[str, dict[str, float]] = {}
    income: dict[str, dict[str, float]] = {}
    for currency, book in books.items():
        gap = book.assets - book.liabilities
        for name, shock in shocks(
            rules.rate_shocks.get(currency, rules.other_rate_shocks), MIDPOINTS
        ).items():
            if book.rates is not None:
                discounts = np.exp(-book.rates * MIDPOINTS) * (1 - np.exp(-shock * MIDPOINTS))
                value.setdefault(name, {})[currency] = float(gap @ discounts)
            if name.startswith("parallel"):
                # What reprices within the year earns the new rate for the rest of it.
                income.setdefault(name, {})[currency] = 0.0 - float(
                    gap @ (shock * np.maximum(1 - MIDPOINTS, 0))
                )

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
    )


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
