"""Findings on COREP's templates. They are warnings for a bank that files, which has an LEI."""

from collections.abc import Iterator

from reporter.results import Results
from reporter.results.record import Finding, Severity


def corep(results: Results) -> Iterator[Finding]:
    if not (filing := results.returns and results.returns.corep):
        return
    severity: Severity = "warning" if filing.lei else "info"
    for reason in dict.fromkeys(cell.reason for cell in filing.empty if cell.reason != "not_split"):
        cells = [cell for cell in filing.empty if cell.reason == reason]
        names = sorted({name for cell in cells for name in cell.names})
        yield Finding(
            code="corep_cells_empty",
            severity=severity,
            subject=reason,
            details={"count": len(cells), "names": names},
        )
    if any(rule.id.endswith("_scalar") and rule.value != 1 for rule in results.rules):
        yield Finding(code="corep_without_scalars", severity=severity)
    if filing.approach != results.capital.approach:
        yield Finding(code="corep_not_frtb", severity=severity)
    charge, book = results.capital.standardised, results.book
    if (
        filing.approach == "standardised"
        and charge
        and charge.fx
        and results.capital.total_capital is None
    ):
        yield Finding(code="corep_waiver_untested", severity=severity)
    if book and book.snapshot_date < book.price_date:
        yield Finding(code="corep_older_positions", severity=severity)
    if filing.unknown_markets:
        yield Finding(
            code="corep_unknown_markets",
            severity=severity,
            details={"names": filing.unknown_markets},
        )
