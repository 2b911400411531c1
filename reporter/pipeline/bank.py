"""From one bank's inputs to its results, in the order of its report."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from threadpoolctl import threadpool_limits

from reporter.findings.collect import find, find_in_data
from reporter.findings.explanations import explain
from reporter.inputs.bank import BankInputs
from reporter.pipeline.banking import measure_banking_book
from reporter.pipeline.books import open_books
from reporter.pipeline.change import what_changed
from reporter.pipeline.contents import BankingFigures, Contents, Standing, TradingFigures
from reporter.pipeline.history import carried_forward
from reporter.pipeline.rules import rules_used
from reporter.pipeline.standing import without_positions
from reporter.pipeline.trading import measure_trading_book
from reporter.results import Results
from reporter.results.document import InputSummary
from reporter.results.style import Style


def check_inputs(inputs: BankInputs) -> InputSummary:
    """Values the books without running a model, and returns what `reporter check` prints."""
    summary, _ = open_books(inputs)
    return InputSummary(**dict(summary) | {"findings": find_in_data(summary)})


def run(
    inputs: BankInputs, style: Style | None, progress: Callable[[str], None], jobs: int = 1
) -> Results:
    # With more BLAS threads the order of sums, and so the last digit, would follow the machine.
    with threadpool_limits(limits=1, user_api="blas"):
        # Threads serve: the methods spend their time in NumPy, which lets others run.
        threads = ThreadPoolExecutor(jobs)
        try:
            return _results(inputs, style, threads, progress)
        finally:
            threads.shutdown(cancel_futures=True)


def _results(
    inputs: BankInputs,
    style: Style | None,
    threads: ThreadPoolExecutor,
    progress: Callable[[str], None],
) -> Results:
    summary, books = open_books(inputs)
    if books.trading:
        trading = measure_trading_book(inputs, books, threads, progress)
    else:
        trading = TradingFigures(Standing(without_positions(inputs)))
    banking = BankingFigures()
    if summary.banking_book:
        banking = measure_banking_book(inputs, summary.banking_book, books.banking(inputs.market))
    rules = rules_used(inputs, books, trading.standing.capital.frtb)
    contents = Contents(inputs.settings, summary, trading, banking, rules, style)

    if inputs.previous:
        contents = replace(contents, history=carried_forward(inputs, contents.results()))

    findings = find(contents.results())
    today = contents.results(findings)
    if books.trading:
        progress("What changed")
        today = contents.results(findings, what_changed(inputs, today))
    previous = inputs.previous.results if inputs.previous else None
    explanations = explain(inputs.settings.explanations, today, previous)
    return today.model_copy(update={"explanations": explanations})
