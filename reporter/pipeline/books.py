"""The bank's books, valued, before any model is run."""

from reporter.config.rulebook import CAPITAL_DAYS
from reporter.findings.plausibility import implausible_sizes
from reporter.inputs.bank import BankInputs
from reporter.portfolio.banking import total_gap
from reporter.portfolio.book import Book, build_book
from reporter.portfolio.summary import list_positions, summarise
from reporter.results.document import InputSummary


def trading_book(inputs: BankInputs, desk: str | None = None, days: int | None = None) -> Book:
    """By default, over as many `days` as the backtests and the capital charge look back."""
    assert inputs.positions
    settings = inputs.settings
    return build_book(
        inputs.positions,
        inputs.market,
        inputs.pnl,
        window=settings.var.window,
        days=max(settings.backtest.days, CAPITAL_DAYS) if days is None else days,
        desk=desk,
    )


def open_books(inputs: BankInputs) -> tuple[InputSummary, Book | None]:
    """What was understood of the inputs, and the trading book if there are positions."""
    book = totals = banking_book = None
    positions = []
    if inputs.positions:
        book = trading_book(inputs)
        totals = summarise(inputs.positions, book, inputs.funds)
        positions = list_positions(inputs.positions, book.holdings, inputs.funds)
    if inputs.banking_book:
        banking_book = total_gap(inputs.banking_book, inputs.market, inputs.gap_rates)
    summary = InputSummary.explained(
        "no_banking_book",
        as_of=inputs.as_of,
        bank=inputs.bank,
        sources=inputs.sources,
        book=totals,
        positions=positions,
        banking_book=banking_book,
        capital_date=inputs.funds.date,
        total_capital=inputs.funds.total,
        tier1=inputs.funds.tier1,
        rwa=inputs.funds.rwa,
        notes=inputs.notes + (book.notes if book else []),
        reasons={} if book else {"book": "no_positions"},
    )
    notes = [*summary.notes, *implausible_sizes(summary)]
    return InputSummary(**dict(summary) | {"notes": notes}), book
