"""The default risk charge, for what is no securitisation (MAR22.9-26)."""

import datetime as dt
from math import fsum
from typing import NamedTuple

import numpy as np
import pandas as pd

from reporter.base.arrays import Floats
from reporter.config.frtb import FrtbRules
from reporter.inputs.sensitivities import DEFAULT_BUCKETS, SENIORITIES, ZERO_WEIGHT, grade_of
from reporter.instruments.schedules import DAYS_A_YEAR
from reporter.results.frtb import DefaultBucket

_SHORTEST = 0.25  # years


class DefaultRisk(NamedTuple):
    """By row: `net` is what is left of a jump after scaling and netting; `parts` add up."""

    buckets: list[DefaultBucket]
    net: Floats
    weights: Floats
    parts: Floats

    @property
    def total(self) -> float:
        return fsum(bucket.charge for bucket in self.buckets)


def default_risk(rows: pd.DataFrame, rules: FrtbRules, day: dt.date) -> DefaultRisk:
    """The text columns of `rows` are categorical."""
    years = ((rows["maturity"] - pd.Timestamp(day)).dt.days / DAYS_A_YEAR).to_numpy(float)
    years = np.clip(np.nan_to_num(years, nan=rules.default_share_years), _SHORTEST, 1)
    net = _netted(rows, rows["amount"].to_numpy() * years)
    by_grade = {**rules.default_weights, ZERO_WEIGHT: 0.0}
    ratings = rows["rating"].cat
    weights = np.array([by_grade[grade_of(one)] for one in ratings.categories], float)[
        ratings.codes
    ]

    listed, parts = [], np.zeros(len(rows))
    for name in DEFAULT_BUCKETS:
        if not (is_own := (rows["bucket"] == name).to_numpy()).any():
            continue
        longs, shorts = np.maximum(net[is_own], 0), np.maximum(-net[is_own], 0)
        ratio = longs.sum() / (longs.sum() + shorts.sum()) if longs.any() else 0.0
        own = weights[is_own] * (longs - ratio * shorts)
        parts[is_own] = own * (own.sum() > 0)
        listed.append(
            DefaultBucket(
                bucket=name,
                long=longs.sum(),
                short=shorts.sum(),
                weighted_long=weights[is_own] @ longs,
                weighted_short=weights[is_own] @ shorts,
                hedge_ratio=ratio,
                charge=max(own.sum(), 0.0),
            )
        )
    return DefaultRisk(listed, net, weights, parts)


def _netted(rows: pd.DataFrame, jumps: Floats) -> Floats:
    """A short offsets its obligor's longs of the same or a higher rank, each in proportion."""
    obligor = rows.groupby(["bucket", "name"], observed=True).ngroup().to_numpy()
    rank = pd.Index(SENIORITIES).get_indexer(pd.Index(rows["detail"]))
    longs, shorts = np.zeros((2, len(SENIORITIES), obligor.max(initial=-1) + 1))
    np.add.at(longs, (rank, obligor), np.maximum(jumps, 0))
    np.add.at(shorts, (rank, obligor), np.maximum(-jumps, 0))
    long_left, short_left, carried = np.ones(longs.shape), np.ones(longs.shape), 0 * longs[0]
    for step, (long, short) in enumerate(zip(longs, shorts, strict=True)):
        offered = carried + short
        used = np.minimum(long, offered)
        long_left[step] = 1 - used / np.where(long > 0, long, 1)
        short_left[: step + 1] *= 1 - used / np.where(offered > 0, offered, 1)
        carried = offered - used
    return jumps * np.where(jumps > 0, long_left[rank, obligor], short_left[rank, obligor])
