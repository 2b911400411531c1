"""Findings on the data: the notes that a reader must not miss."""

from collections.abc import Iterator

from reporter.results import Results
from reporter.results.document import InputSummary
from reporter.results.record import Finding, Note

_WARNINGS = (
    "suspect_jump",
    "suspect_rate",
    "duplicate_rows",
    "stale_positions",
    "stale_capital",
    "calendar_gap",
    "type_vanished",
    "stale_banking_book",
    "currency_vanished",
    "snapshot_skipped",
    "stale_rate",
    "stale_quotes",
    "tenor_dropped",
    "suspect_tenor",
    "suspect_coupons",
    "suspect_term",
    "stale_sensitivities",
    "fx_delta_twice",
    "sensitivities_vanished",
    "var_by_desk",
    "no_deposit_rate",
    "pnl_desks_missing",
    "pnl_desks_unmatched",
    "desks_not_modelled",
    "hidden_rows",
    "sheet_not_read",
    "rows_ignored",
    "source_starts_late",
    "lagged_series",
    "proxy_after",
    "implausible_sizes",
    "equivalent_differs",
    "comes_and_goes",
    "scales_differ",
    "dates_differ",
    "par_yields",
    "outside_var",
    "off_balance_beside_derivatives",
)
_INFORMATION = (
    "proxy",
    "blank_legs",
    "unusual_rate",
    "pnl_after_prices",
    "curve_proxy",
    "deals_matured",
    "unknown_class",
)
_DEPARTURES = (
    "normal_stands_in",
    "ewma_stands_in",
    "quantile_stands_in",
    "tails_too_heavy",
    "capped_residual",
    "sample_shortened",
)
# These carry the date on which they end, and matter less if no VaR window holds it.
_DATED = ("quote_gap", "stale_run", "large_move")
ON_DATA = frozenset((*_WARNINGS, *_INFORMATION, *_DATED))


def from_notes(results: Results | InputSummary) -> Iterator[Finding]:
    start = results.book.history_start if results.book else results.as_of
    for note in results.notes:
        recent = str(note.details.get("end")) >= start.isoformat()
        if note.code in ON_DATA:
            warns = note.code in _WARNINGS or (note.code in _DATED and recent)
            yield Finding(
                code=note.code,
                severity="warning" if warns else "info",
                subject=note.subject,
                details=note.details,
            )


def from_methods(results: Results) -> Iterator[Finding]:
    """One finding a factor, however many days or fits it touched."""
    for code, method in (("garch_fallback", "garch"), ("capped_move", "volatility_weighted")):
        by_factor: dict[str, list[Note]] = {}
        for note in results.notes:
            if note.code == code:
                by_factor.setdefault(note.subject, []).append(note)
        for factor, notes in by_factor.items():
            latest = max(notes, key=lambda note: str(note.details["date"]))
            yield Finding(
                code=code,
                severity="warning" if method == results.selected_method else "info",
                subject=factor,
                details={**latest.details, "count": len(notes)},
            )


def from_fits(results: Results) -> Iterator[Finding]:
    """One finding for each way in which a method had to depart from its rule."""
    by_kind: dict[tuple[str, str], list[Note]] = {}
    for note in results.notes:
        if note.code in _DEPARTURES:
            by_kind.setdefault((note.code, note.subject), []).append(note)
    for (code, method), notes in by_kind.items():
        count = sum(int(str(note.details.get("count", 0))) for note in notes)
        yield Finding(
            code=code,
            severity="warning" if method == results.selected_method else "info",
            subject=method,
            details=notes[-1].details | ({"count": count} if count else {}),
        )


def from_book(results: Results | InputSummary) -> Iterator[Finding]:
    if results.book is None:
        return
    if not any(position.amount or position.gross_amount for position in results.positions):
        yield Finding(code="empty_book", severity="warning")
    if any(row.cause != "reporting_currency" for row in results.book.left_out):
        yield Finding(code="positions_left_out", severity="info")
    if names := [position.instrument for position in results.outside if position.value is None]:
        yield Finding(code="outside_unpriced", severity="warning", details={"names": names})
