"""From one bank's project to its results."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from threadpoolctl import threadpool_limits

from reporter.capital.adequacy import without_positions
from reporter.findings.collect import find, find_in_data
from reporter.load.project.bank import Project
from reporter.pipeline.banking import banking_figures
from reporter.pipeline.change import what_changed
from reporter.pipeline.parameters import parameters
from reporter.pipeline.trading import trading_figures
from reporter.portfolio.actual import funds_history
from reporter.portfolio.banking import banking_book, by_bucket
from reporter.portfolio.book import Book, build_book
from reporter.portfolio.summary import list_positions, summarise
from reporter.results import Results
from reporter.results.capital import AppliedRule
from reporter.results.document import InputSummary


def read(project: Project) -> InputSummary:
    """As far as the books, which are the last stage that can find fault with the input."""
    reading, _ = _open_books(project)
    return reading.model_copy(update={"findings": find_in_data(reading)})


def run(project: Project, progress: Callable[[str], None], jobs: int = 1) -> Results:
    # With more threads the order of sums, and so the last digit, would follow the machine.
    with threadpool_limits(limits=1, user_api="blas"):
        # Threads serve: the methods spend their time in NumPy, which lets others run.
        threads = ThreadPoolExecutor(jobs)
        try:
            results = _figures(project, threads, progress)
        finally:
            threads.shutdown(cancel_futures=True)
        results = results.model_copy(update={"findings": find(results)})
        if results.book is None:
            return results
        progress("What changed")
        change = what_changed(project, results)
    if isinstance(change, str):
        return results.model_copy(update={"reasons": results.reasons | {"change": change}})
    reasons = {key: code for key, code in results.reasons.items() if key != "change"}
    return results.model_copy(update={"change": change, "reasons": reasons})


def _figures(
    project: Project, threads: ThreadPoolExecutor, progress: Callable[[str], None]
) -> Results:
    reading, book = _open_books(project)
    funds = funds_history(project.tables.get("capital"))[-1]
    parts = [dict(reading)]
    if book:
        parts.append(trading_figures(project, book, funds, threads, progress))
    else:
        approach = project.settings.capital.approach
        parts.append({"capital": without_positions(approach, funds, project.rules)})
    if reading.banking_book:
        parts.append(banking_figures(project, reading.banking_book, funds))
    else:
        parts.append({"reasons": {"repricing": "no_banking_book"}})
    return Results.explained(
        "no_positions",
        parameters=parameters(project.settings),
        rules=_rules_used(project, reading),
        style=project.house.style,
        commentary=project.settings.board.commentary.strip() or None,
        **_joined(parts),
    )


def _rules_used(project: Project, reading: InputSummary) -> list[AppliedRule]:
    """A rule for something that the bank does not have decides nothing."""
    types = {position.type for position in reading.positions}
    currencies = by_bucket(project).keys() if reading.banking_book else set()
    applies = {
        ("rate_shocks", "outlier_threshold"): bool(currencies),
        ("other_rate_shocks",): bool(currencies - project.rules.rate_shocks.keys()),
        ("currency_aggregation",): len(currencies) > 1,
        ("ladder", "specific", "own_government", "interest_rate"): "bond" in types,
        ("commodity",): "commodity" in types,
        ("minimum", "conservation"): True,
        ("",): reading.book is not None,
    }
    return [
        rule
        for rule in project.rules.applied
        if next(used for starts, used in applies.items() if rule.id.startswith(starts))
    ]


def _open_books(project: Project) -> tuple[InputSummary, Book | None]:
    book = build_book(project) if "positions" in project.tables else None
    funds = funds_history(project.tables.get("capital"))[-1]
    reading = InputSummary.explained(
        "no_banking_book",
        as_of=project.as_of,
        bank=project.bank,
        sources=project.sources,
        book=summarise(project, book, funds) if book else None,
        positions=list_positions(project, book, funds) if book else [],
        banking_book=banking_book(project),
        notes=project.notes + (book.notes if book else []),
        reasons={} if book else {"book": "no_positions"},
    )
    return reading, book


def _joined(parts: list[dict[str, Any]]) -> dict[str, Any]:
    """Both books add to the statistics, the diagnostics, the notes and the reasons."""
    joined: dict[str, Any] = {}
    for part in parts:
        for key, value in part.items():
            if key in joined:
                value = joined[key] | value if key == "reasons" else joined[key] + value
            joined[key] = value
    return joined
