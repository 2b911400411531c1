"""Findings on FRTB's charge. They are warnings where it binds."""

from collections import Counter
from collections.abc import Iterator
from math import isclose

from reporter.results import Results
from reporter.results.frtb import FrtbCharge
from reporter.results.record import Finding, Severity


def assumptions(results: Results) -> Iterator[Finding]:
    if not (frtb := results.capital.frtb):
        return
    binds = results.capital.approach == "frtb"
    severity: Severity = "warning" if binds else "info"
    if frtb.sensitivities_date and not binds:
        yield Finding(code="sensitivities_not_charged", severity="warning")
    if other := frtb.unclassified:
        saving = max(frtb.total - other.total, 0.0)
        yield Finding(
            code="frtb_unclassified",
            severity=severity if saving else "info",
            details={"names": other.names, "saving": saving},
        )
    if (other := frtb.without_obligor) and not isclose(other.total, frtb.total):
        yield Finding(
            code="frtb_no_obligor",
            severity=severity,
            details={"names": other.names, "charge": other.total},
        )
    if names := sorted({*frtb.odd_buckets, *_in_two_buckets(frtb)}):
        yield Finding(code="frtb_odd_buckets", severity=severity, details={"names": names})
    for one in frtb.classes:
        if one.floored:
            yield Finding(
                code="frtb_floored",
                severity=severity,
                subject=f"{one.risk} {one.measure}",
                details={"scenarios": list(map(str, one.floored))},
            )


def _in_two_buckets(frtb: FrtbCharge) -> set[str]:
    """For its shares, or for its default. An issuer's bonds may well be in several."""
    shares = (one for one in frtb.classes if one.risk == "equity")
    places = [
        {
            (name, bucket.bucket)
            for one in shares
            for bucket in one.buckets
            for name in bucket.factors.name
        },
        set(zip(frtb.jumps.name, frtb.jumps.bucket, strict=True)) if frtb.jumps else set(),
    ]
    return {
        name
        for own in places
        for name, count in Counter(name for name, _ in own).items()
        if count > 1
    }
