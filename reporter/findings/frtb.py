"""Findings on FRTB's charge. They are warnings where it binds."""

from collections.abc import Iterator
from math import isclose

from reporter.results import Results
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
            severity=severity,
            details={"names": other.names, "saving": saving},
        )
    if (other := frtb.without_obligor) and not isclose(other.total, frtb.total):
        yield Finding(
            code="frtb_no_obligor",
            severity=severity,
            details={"names": other.names, "charge": other.total},
        )
    for one in frtb.classes:
        if one.floored:
            yield Finding(
                code="frtb_floored",
                severity=severity,
                subject=f"{one.risk} {one.measure}",
                details={"scenarios": list(map(str, one.floored))},
            )
