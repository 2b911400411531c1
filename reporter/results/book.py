"""The bank, its inputs and its positions."""

import datetime as dt

from reporter.results.bonds import Bond
from reporter.results.deals import Deal, OpenPosition
from reporter.results.record import Money, Omitted, Record, Share


class Bank(Record):
    name: str
    currency: str
    rulebook_name: str
    systemic: bool
    fictional: bool


class Source(Record):
    """One entry of `[inputs]`, and what was read from it. For series, `rows` counts the dates.

    `rows_used` are those up to the as-of date; of a series, those on working days.
    """

    kind: str
    path: str
    files: int
    rows: int
    rows_used: Omitted[int] = None
    first: dt.date
    last: dt.date
    simulated: bool
    source: Omitted[str] = None
    series: Omitted[int] = None
    sheet: Omitted[str] = None
    columns: dict[str, str] = {}


class Legs(Record):
    """What an open position is made of, in its own units. `other` is from rows given net."""

    assets: float
    liabilities: float
    off_balance_assets: float
    off_balance_liabilities: float
    other: float


class Position(Record):
    """The net position in one instrument. `price` is for one unit, in `currency`.

    `gain_per_percent` is the gain if that price rises by 1%. `gross_amount` is a commodity's
    long and short rows together, where it has both. A currency whose legs cancel is listed too.
    """

    type: str
    instrument: str
    currency: str
    amount: float
    price: float | None
    value: Money
    share_of_capital: Share | None
    gain_per_percent: Money
    gross_amount: Omitted[float] = None
    market: Omitted[str] = None
    legs: Omitted[Legs] = None
    bond: Omitted[Bond] = None
    deal: Omitted[Deal] = None
    classes: Omitted[dict[str, str]] = None  # for FRTB, as its rows or its underlying's give them


class OutsidePosition(Record):
    """One outside the trading book. Without a price or a curve it has no `value`, and no test.

    `book` is "banking", "fair_value" or "structural". `face` is a bond's, in money.
    """

    instrument: str
    type: str
    book: str
    currency: str
    amount: float | None
    value: Money | None
    face: Omitted[Money] = None
    bond: Omitted[Bond] = None
    deal: Omitted[Deal] = None


class LeftOut(Record):
    """Rows of the latest snapshot that count for neither VaR nor the charge."""

    type: str
    instrument: str
    cause: str
    rows: int


class Total(Record):
    value: Money
    share_of_capital: Share | None


class BookSummary(Record):
    """`history_start` is the first day that any window of the backtest holds."""

    price_date: dt.date
    history_start: dt.date
    snapshot_date: dt.date
    first_snapshot_date: dt.date
    snapshots: int
    backfilled_days: int
    fx_long: Total
    fx_short: Total
    fx_open: Total
    gold: Total
    equity_gross: Total
    equity_net: Total
    bond_gross: Total
    commodity_gross: Total
    left_out: list[LeftOut]
    open_positions: list[OpenPosition] = []  # only where more than the `fx` rows is in them
