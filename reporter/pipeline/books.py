"""The bank's books, valued, before any model is run."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import fsum

from reporter.config.rulebook import CAPITAL_DAYS
from reporter.findings.plausibility import implausible_sizes
from reporter.inputs.bank import BankInputs
from reporter.inputs.market import MarketData
from reporter.instruments.deal import Deal
from reporter.portfolio.banking import total_gap
from reporter.portfolio.book import Book, build_book
from reporter.portfolio.open_currencies import currencies_without_row
from reporter.portfolio.outside import OutsideBook, outside_books
from reporter.portfolio.price_falls import month_end_before, price_falls
from reporter.portfolio.summary import list_positions, summarise
from reporter.results.bonds import PriceFall
from reporter.results.capital import is_below
from reporter.results.document import InputSummary
from reporter.results.record import Note


@dataclass(frozen=True)
class Books:
    """There is no `trading` book without positions."""

    trading: Book | None = None
    outside: Sequence[OutsideBook] = ()
    currencies_without_row: list[str] = field(default_factory=list)

    def banking(self, market: MarketData) -> list[OutsideBook]:
        """With the banking book's deals that count in VaR for their currencies or commodities."""
        held = self.trading.holdings if self.trading else []
        deals = [
            one for one in held if isinstance(one.instrument, Deal) and one.instrument.is_banking
        ]
        return [
            *self.outside,
            *[OutsideBook("fair_value", deals, {}, market, frozenset())] * bool(deals),
        ]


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


def open_books(inputs: BankInputs) -> tuple[InputSummary, Books]:
    """What was understood of the inputs, and the books that the positions make."""
    books, totals, banking_book = Books(), None, None
    positions, notes = [], list(inputs.notes)
    if held := inputs.positions:
        book = trading_book(inputs)
        books = Books(book, outside_books(held, inputs.wider_market), currencies_without_row(held))
        totals = summarise(held, book, inputs.funds)
        positions = list_positions(held, book, inputs.wider_market, inputs.funds)
        notes += book.notes + _without_row(books) + _without_curve(book, inputs.market)
    if inputs.banking_book:
        banking_book = total_gap(inputs.banking_book, inputs.market, inputs.gap_rates)
    summary = InputSummary.explained(
        "no_banking_book",
        as_of=inputs.as_of,
        bank=inputs.bank,
        sources=inputs.sources,
        book=totals,
        positions=positions,
        outside=[position for one in books.outside for position in one.listed()],
        banking_book=banking_book,
        capital_date=inputs.funds.date,
        total_capital=inputs.funds.total,
        tier1=inputs.funds.tier1,
        rwa=inputs.funds.rwa,
        notes=notes,
        reasons={} if held else {"book": "no_positions"},
    )
    notes += [*implausible_sizes(summary), *_short_in_month(inputs)]
    return InputSummary(**dict(summary) | {"notes": notes}), books


def fallen_prices(inputs: BankInputs) -> list[PriceFall]:
    """Since the month-end before; or failing that, since the previous report or the first rows."""
    assert inputs.positions
    before = inputs.positions.until(month_end_before(inputs.as_of))
    if before.rows.empty:
        first = inputs.positions.until(inputs.positions.snapshots[0].item())
        before = (inputs.previous and inputs.previous.positions) or first
    return price_falls(inputs.positions, before, inputs.wider_market)


def _short_in_month(inputs: BankInputs) -> list[Note]:
    """The worst of the month's earlier capital figures, if too low even before market risk."""
    rows = [
        (amount / funds.rwa - minimum, tier, funds.date)
        for funds in inputs.capital[:-1]
        if funds.rwa and funds.date in inputs.rules_by_day
        for tier, amount in funds.tiers.items()
        if (minimum := inputs.rules_by_day[funds.date].minimums[tier])
        and is_below(amount / funds.rwa, minimum)
    ]
    return [
        Note(code="capital_short_in_month", details={"tier": tier, "date": str(day)})
        for _, tier, day in sorted(rows)[:1]
    ]


def _without_row(books: Books) -> list[Note]:
    if not (books.trading and (currencies := books.currencies_without_row)):
        return []
    others = (held for one in books.outside if one.name != "structural" for held in one.holdings)
    holdings = [
        one for one in (*books.trading.holdings, *others) if one.instrument.family == "securities"
    ]
    amount = fsum(held.value for held in holdings if held.instrument.currency in currencies)
    return [Note(code="no_fx_row", details={"currencies": currencies, "amount": amount})]


def _without_curve(book: Book, market: MarketData) -> list[Note]:
    return [
        Note(
            code="outside_var",
            subject=code,
            details={
                "names": sorted({one.instrument.name for one in held}),
                "amount": fsum(abs(one.instrument.notional(one)) for one in held),
                "quoted": market.curves[code].is_known,
            },
        )
        for code in book.without_curve
        if (held := [one for one in book.holdings if code in one.instrument.curves()])
    ]
