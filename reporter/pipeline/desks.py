"""Each desk's own book and VaR, worked out once for all that need them."""

from reporter.backtest.desks import count_exceptions, judge_desk
from reporter.base.names import name_key
from reporter.errors import InputError
from reporter.inputs.bank import BankInputs
from reporter.pipeline.books import trading_book
from reporter.portfolio.book import Book
from reporter.results.record import Note
from reporter.results.risk.frtb import Desk
from reporter.var.rolling import Rolling, roll_model, shown_targets


class Desks:
    def __init__(self, inputs: BankInputs, days: int | None = None) -> None:
        assert inputs.positions
        self._inputs, self._days = inputs, days
        self._positions = inputs.positions
        self._books: dict[str, Book] = {}
        self._rolled: dict[tuple[str, str], Rolling] = {}

    def book(self, desk: str) -> Book:
        if (key := name_key(desk)) not in self._books:
            self._books[key] = trading_book(self._inputs, desk, self._days)
        return self._books[key]

    def rolled(self, desk: str, method: str) -> Rolling:
        if (key := (name_key(desk), method)) not in self._rolled:
            self._rolled[key] = roll_model(method, self.book(desk), self._inputs.settings.var)
        return self._rolled[key]

    def of_today(self) -> tuple[dict[str, Book], list[Note]]:
        """By name, if the positions name any. Rows that name none are the desk ""."""
        rows = self._positions.latest.counted
        names = {name_key(name): name for name in sorted(rows["desk"].unique(), reverse=True)}
        try:
            books = {name: self.book(name) for name in sorted(names.values()) if any(names)}
        except InputError:
            # What two desks hold against each other needs no history for the bank's own VaR.
            return {}, [Note(code="desks_not_modelled")]
        return books, self._unmatched(books)

    def _unmatched(self, books: dict[str, Book]) -> list[Note]:
        """A desk that the two files spell differently would pass on half its test."""
        if (pnl := self._inputs.pnl) is None:
            return []
        held = {"", *map(name_key, self._positions.rows["desk"].unique())}
        unknown = sorted(name for name in pnl.rows["desk"].unique() if name_key(name) not in held)
        untested = [name for name, book in books.items() if name and not book.actual]
        if not (unknown and untested):
            return []
        return [
            Note(
                code="pnl_desks_unmatched",
                details={"without_positions": unknown, "without_pnl": untested},
            )
        ]

    def judged(self, desk: str, method: str) -> Desk:
        settings, model = self._inputs.settings, self.rolled(desk, method)
        terms = self._inputs.rules, settings.backtest.missing_pnl
        counts = count_exceptions(model, self.book(desk), *terms)
        return judge_desk(desk, model, shown_targets(settings.var)[0], counts)
