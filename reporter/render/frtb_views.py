"""What templates ask of FRTB's charge."""

from typing import NamedTuple

from reporter.results.frtb import FrtbCharge, SbmBucket


class WorkedFactor(NamedTuple):
    """`others` is the sum of all the weighted sensitivities, each times its correlation with it."""

    name: str
    tenor: str
    detail: str
    amount: float
    weight: float
    weighted: float
    others: float

    @property
    def term(self) -> float:
        return self.weighted * self.others


def worked_bucket(frtb: FrtbCharge) -> tuple[SbmBucket, list[WorkedFactor]]:
    worked = frtb.worked
    assert worked
    (bucket,) = (
        bucket
        for one in frtb.classes
        for bucket in one.buckets
        if (one.risk, one.measure, bucket.bucket) == (worked.risk, "delta", worked.bucket)
    )
    own = bucket.factors
    weighted = [amount * weight for amount, weight in zip(own.amount, own.weight, strict=True)]
    others = [sum(map(float.__mul__, row, weighted)) for row in worked.correlations]
    columns = own.name, own.tenor, own.detail, own.amount, own.weight, weighted, others
    return bucket, list(map(WorkedFactor._make, zip(*columns, strict=True)))
