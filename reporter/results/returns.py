"""What the returns are made of."""

import datetime as dt
from typing import Literal

from reporter.results.record import Money, Omitted, Record, Share

# Why a cell is empty. The last is nothing that an input could mend.
Lack = Literal[
    "net_only",
    "not_stated",
    "own_currency",
    "derivatives_not_apart",
    "commodity_class",
    "no_backtest",
    "not_split",
]


class CurrencyDay(Record):
    """Amounts are in the currency itself; what the rows do not give is left out.

    `other` is the rest of `net`: rows that are given net, and deals or securities that are added.
    """

    date: dt.date
    currency: str
    assets: Omitted[float] = None
    liabilities: Omitted[float] = None
    off_balance_assets: Omitted[float] = None
    off_balance_liabilities: Omitted[float] = None
    other: float
    net: float
    rate: Omitted[float] = None
    equivalent: Money
    long: Money
    short: Money
    share_of_capital: Omitted[Share] = None
    limit: Omitted[Share] = None


class LimitOfDay(Record):
    """One of the rulebook's limits on several currencies together."""

    id: str
    amount: Money
    share_of_capital: Omitted[Share] = None
    limit: Share


class OpenDay(Record):
    """Longs and shorts leave gold out, and have no sign."""

    date: dt.date
    capital: Omitted[Money] = None
    long: Money
    short: Money
    gold: Money
    overall: Money
    share_of_capital: Omitted[Share] = None
    limits: list[LimitOfDay] = []


class CorepCell(Record):
    """It has the `parts` of its positions, which add up to it; or is `derived` from other cells."""

    template: str
    sheet: str = ""
    row: str
    column: str
    value: float
    parts: Omitted[dict[str, Money]] = None
    derived: Omitted[str] = None


class EmptyCell(Record):
    template: str
    sheet: str = ""
    row: str
    column: str
    reason: Lack
    names: list[str] = []


class Corep(Record):
    """Charges are before the rulebook's scalars. A cell that is in neither list is zero."""

    lei: Omitted[str] = None
    country: Omitted[str] = None
    consolidated: bool
    accounting: Literal["ifrs", "national"]
    approach: Literal["standardised", "internal_model"]
    cells: list[CorepCell]
    empty: list[EmptyCell] = []
    unknown_markets: list[str] = []

    def value(self, template: str, row: str, column: str, sheet: str = "") -> float:
        wanted = template, sheet, row, column
        return next(
            (
                one.value
                for one in self.cells
                if (one.template, one.sheet, one.row, one.column) == wanted
            ),
            0.0,
        )


class Returns(Record):
    """`days` are those of the month on which the open position is known."""

    days: list[OpenDay]
    currencies: list[CurrencyDay]
    today: list[CurrencyDay]  # the last of those days
    corep: Omitted[Corep] = None
