"""What every type of instrument says of itself.

A unit of an instrument is made of legs: so much of a quoted price, and dated cash flows. From those
`pricing.py` works out its worth and its exposures on any number of market states.
"""

import datetime as dt
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol, Self, TypeAlias, TypedDict

import numpy as np
import pandas as pd

from reporter.base.arrays import Dates, Floats
from reporter.instruments.charges import ChargedPosition
from reporter.instruments.discounting import CashFlows
from reporter.results.bonds import Bond
from reporter.results.book import Position
from reporter.results.record import Detail
from reporter.results.stress import RiskClass

Row: TypeAlias = Mapping[Hashable, Any]


@dataclass(frozen=True)
class Spot:
    """A leg of `quantity` units of the price series `key`, which is quoted in `currency`."""

    key: str
    name: str
    type: str
    currency: str
    quantity: float = 1.0


class Cells(Protocol):
    """The rows of one type in a positions file. A fault is logged, and reading goes on."""

    def texts(self, role: str) -> list[str]: ...
    def dates(self, role: str = ...) -> Dates: ...
    def numbers(self, column: str, *, percent: bool = ...) -> Floats: ...
    def choices(self, role: str, default: str = ...) -> list[str]: ...
    def note(self, code: str, subject: str = ..., **details: Detail) -> None: ...
    def fault(self, at: int | None, column: str, code: str, cause: str, remedy: str) -> None: ...
    def require(
        self, values: Floats, role: str, test: Callable[[Floats], object], cause: str
    ) -> None: ...


class Details(TypedDict, total=False):
    """The fields of a reported position that only some types have."""

    market: str
    gross_amount: float
    bond: Bond


@dataclass(frozen=True)
class Instrument(ABC):
    """`key` is its name without letter case; `currency` is that of its price."""

    key: str
    name: str
    currency: str

    type: ClassVar[str]
    risk_class: ClassVar[RiskClass]
    # Its terms in the positions file, beside the columns that every type has.
    columns: ClassVar[tuple[str, ...]] = ()
    # A security in the banking book is outside VaR and the charge; a currency never is.
    is_security: ClassVar[bool] = False
    # Its longs and shorts bear a charge even where they net to nothing.
    charged_gross: ClassVar[bool] = False
    # Its amount is a face value, and its price is quoted in percent of that.
    in_face_value: ClassVar[bool] = False
    # How far the bank's own `value` may be from ours: it may use another fixing of the day.
    value_tolerance: ClassVar[float] = 0.02
    # Where a row has both an amount and a `value`, they give its spread over the curve.
    has_spread: ClassVar[bool] = False

    @classmethod
    def read_terms(cls, cells: Cells, rows: pd.DataFrame) -> pd.DataFrame:
        """The checked `columns`, indexed as `rows`, which has the columns that every type has."""
        return rows[[]]

    @classmethod
    def from_row(cls, row: Row) -> Self:
        return cls(row["key"], row["instrument"], row["currency"])

    @classmethod
    def row_from_report(cls, position: Position) -> dict[str, object]:
        """This type's own columns, rebuilt from a position of an earlier report."""
        return {}

    def spots(self) -> Sequence[Spot]:
        """By default, one unit of the price series of its own name."""
        return [Spot(self.key, self.name, self.type, self.currency)]

    def curves(self) -> Sequence[str]:
        """The currencies on whose curves its cash flows are discounted."""
        return ()

    def cash_flows(self, after: np.datetime64) -> Sequence[CashFlows]:
        """What one unit pays. Payments up to `after` may be left out."""
        return ()

    def repricing_date(self) -> dt.date | None:
        """When its principal next earns a new rate."""
        return None

    def accrued(self, day: dt.date) -> float:
        """The interest that one unit has earned since its last payment."""
        return 0.0

    @abstractmethod
    def charged_positions(self, holding: "Holding", day: dt.date) -> Sequence[ChargedPosition]:
        """What `holding` of it puts into the standardised charge on `day`."""

    def details(self, holding: "Holding") -> Details:
        return {}


@dataclass(frozen=True)
class Holding:
    """The net position in one instrument. Money is in the reporting currency, but for `price`."""

    instrument: Instrument
    amount: float
    price: float
    value: float
    offset: float = 0.0  # the value of the rows that net each other out, both sides counted
    gross_amount: float = 0.0
    slope: float = 0.0  # the change in value for a parallel rise of one in the curves
    spread: float | None = None
