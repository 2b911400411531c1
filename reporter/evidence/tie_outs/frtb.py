"""FRTB's charge, from its parts."""

import math
from collections.abc import Iterator
from math import fsum

import numpy as np

from reporter.evidence.tie_outs.case import Case
from reporter.results import Results


def frtb_cases(r: Results) -> Iterator[Case]:
    if not (frtb := r.capital.frtb):
        return
    sbm = max(fsum(one.charges[name] for one in frtb.classes) for name in frtb.scenarios)
    drc = fsum(
        max(one.weighted_long - one.hedge_ratio * one.weighted_short, 0)
        for one in frtb.default_buckets
    )
    yield Case("frtb", frtb.total, sbm + drc + frtb.rrao)
    buckets = {
        (one.risk, one.measure, own.bucket): own for one in frtb.classes for own in one.buckets
    }
    # A hedged book's charge is the root of a small difference, which rounding moves far more.
    size = 1e2 * fsum(
        np.abs(np.multiply(one.factors.amount, one.factors.weight)).sum()
        for one in buckets.values()
    )
    for parts in filter(None, (frtb.drivers, frtb.desks)):
        charges = [part.charge for part in parts]
        yield Case("frtb_parts", frtb.total, fsum(charges), size + fsum(map(abs, charges)))
    if worked := frtb.worked:
        bucket = buckets[worked.risk, "delta", worked.bucket]
        weighted = np.multiply(bucket.factors.amount, bucket.factors.weight)
        square = weighted @ np.array(worked.correlations) @ weighted
        yield Case(
            "frtb_bucket", bucket.charge, math.sqrt(max(square, 0)), 1e2 * np.abs(weighted).sum()
        )
