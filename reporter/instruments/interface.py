"""What every type of instrument says of itself.

A unit of an instrument is made of legs: a quoted price, or dated cash flows, each in a currency.
From those `pricing.py` works out its worth and its exposures on any number of market states.
"""

import datetime as dt
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, NamedTuple, Protocol, Self, TypeAlias, TypedDict

import pandas as pd

from reporter.base.arrays import Dates, Floats
from reporter.instruments.charges import ChargedPosition
from reporter.instruments.legs import Leg, Spot
from reporter.results.bonds import Bond
from reporter.results.book import Position
from reporter.results.deals import Deal
from reporter.results.record import Detail
from reporter.results.stress import RiskClass

Row: TypeAlias = Mapping[Hashable, Any]
Family: TypeAlias = Literal["", "securities", "derivatives"]


class Cells(Protocol):
    """The rows of one type in a positions file. A fault is logged, and reading goes on."""

    def texts(self, role: str) -> list[str]: ...
    def dates(self, role: str = ..., *, optional: bool = ...) -> Dates: ...
    def numbers(self, column: str, *, percent: bool = ...) -> Floats: ...
    def numbers_or_names(self, role: str) -> tuple[Floats, list[str]]: ...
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
    deal: Deal


class Security(NamedTuple):
    """The share, bond or commodity whose price or credit the leg of that number bears."""

    type: str
    name: str
    leg: int = 0
    issuer: str = ""
    rating: str = ""
    maturity: dt.date | None = None  # of the instrument itself


@dataclass(frozen=True)
class Instrument(ABC):
    """`key` tells it from all others; `currency` is that of its price, and `home` the bank's.

    `open_in` are the foreign currencies whose moves it bears itself, since no `fx` row holds it.
    """

    key: str
    name: str
    currency: str
    home: str = field(default="", kw_only=True)
    open_in: frozenset[str] = field(default=frozenset(), kw_only=True)

    type: ClassVar[str]
    risk_class: ClassVar[RiskClass]
    # Its terms in the positions file, beside the columns that every type has.
    columns: ClassVar[tuple[str, ...]] = ()
    # Those that make another instrument of it when they change, under the same name.
    versioned_by: ClassVar[tuple[str, ...]] = ()
    # The word of `fx_rows_include` that puts it among the `fx` rows.
    family: ClassVar[Family] = ""
    is_security: ClassVar[bool] = False
    # Its longs and shorts bear a charge even where they net to nothing.
    charged_gross: ClassVar[bool] = False
    # Its amount is a face value, and its price is quoted in percent of that.
    in_face_value: ClassVar[bool] = False
    # How far the bank's own `value` may be from ours: a share of that, and one of its largest leg.
    value_tolerance: ClassVar[float] = 0.02
    notional_tolerance: ClassVar[float] = 0.0
    # Where a row has both an amount and a `value`, they give its spread over the curve.
    has_spread: ClassVar[bool] = False

    @classmethod
    def read_terms(cls, cells: Cells, rows: pd.DataFrame) -> dict[str, Any]:
        """The checked `columns`. `rows` has the columns that every type has."""
        return {}

    @classmethod
    def from_row(cls, row: Row) -> Self:
        return cls(row["key"], row["instrument"], row["currency"])

    @classmethod
    def is_of_rates_alone(cls, rows: pd.DataFrame) -> pd.Series | bool:
        """Such a row, like a security, is outside VaR and the charge if in the banking book."""
        return False

    @classmethod
    def row_from_report(cls, position: Position) -> dict[str, object]:
        """This type's own columns, rebuilt from a position of an earlier report."""
        return {}

    @cached_property
    def legs(self) -> Sequence[Leg]:
        """By default, one unit of the price series of its own name."""
        return [Leg(self.currency, Spot(self.key, self.name, self.type, self.currency))]

    @property
    def class_of_risk(self) -> RiskClass:
        return self.risk_class

    @property
    def series(self) -> Spot | None:
        """That of its spread or its volatility, among the rates."""
        return None

    @property
    def security(self) -> Security | None:
        spot = self.legs[0].spot
        return (
            Security(spot.type, spot.name, maturity=self.end)
            if spot and spot.type != "fx"
            else None
        )

    @property
    def is_of_trading_book(self) -> bool:
        """Of the banking book only the currencies and commodities are charged."""
        return True

    @property
    def spread_from(self) -> str:
        """The name of the bond whose spread it bears, if that is another instrument."""
        return ""

    @property
    def side(self) -> int:
        """1 for a call, and -1 for a put, to exchange its second leg for its first."""
        return 0

    @property
    def is_marked_daily(self) -> bool:
        """Whether its second leg is so many times that which leaves it worth nothing."""
        return False

    @property
    def end(self) -> dt.date | None:
        """The day from which a deal is gone."""
        return None

    def spots(self) -> list[Spot]:
        """The prices that are its risk factors. An option's currencies are so, open or not."""
        moving = self.foreign if self.side and self.class_of_risk == "fx" else self.open_in
        own = [leg.spot for leg in self.legs if leg.spot]
        return own + [Spot(code, code, "fx", self.home) for code in sorted(moving)]

    def curves(self) -> list[str]:
        """The currencies on whose curves its cash flows are discounted."""
        return list(dict.fromkeys(leg.currency for leg in self.legs if leg.flows))

    @property
    def foreign(self) -> set[str]:
        return {leg.currency for leg in self.legs} - {self.home}

    def lacks_curve(self, currency: str) -> str | None:
        """The column that it lacks to be valued without that currency's curve."""
        return None

    @property
    def bears_credit(self) -> bool:
        """Whether a shock to credit spreads moves it."""
        return False

    def repricing_date(self) -> dt.date | None:
        """When a security's principal next earns a new rate."""
        return None

    def accrued(self, day: dt.date) -> float:
        """The interest that one unit has earned since its last payment."""
        return 0.0

    def paid_between(self, start: dt.date, end: dt.date) -> float:
        """By one unit of a security, after the one day and up to the other."""
        return 0.0

    def doubt(self, holding: "Holding") -> tuple[str, str] | None:
        """A column that the market makes implausible, and why."""
        return None

    def suspect_column(self, holding: "Holding") -> str | None:
        """One that the market makes odd, but that may be right."""
        return None

    @abstractmethod
    def charged_positions(self, holding: "Holding", day: dt.date) -> Sequence[ChargedPosition]:
        """What `holding` of it puts into the standardised charge on `day`, currencies aside."""

    def notional(self, holding: "Holding") -> float:
        """Its size, in the reporting currency."""
        return holding.value

    def details(self, holding: "Holding") -> Details:
        return {}


class Greeks(NamedTuple):
    """In money: `gamma` is times the underlying's price squared, and `vega` for a rise of 1."""

    gamma: float
    vega: float
    volatility: float
    log_moneyness: float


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
    mark: float | None = None  # its spread, its volatility or its futures price
    exchange_rate: float = 1.0
    leg_values: Sequence[float] = ()
    leg_principals: Sequence[float] = ()  # at spot, undiscounted; an option's are its deltas
    greeks: Greeks | None = None

    def resized(self, amount: float) -> "Holding":
        times, greeks = amount / self.amount, self.greeks
        return replace(
            self,
            amount=amount,
            value=times * self.value,
            slope=times * self.slope,
            leg_values=[times * value for value in self.leg_values],
            leg_principals=[times * size for size in self.leg_principals],
            greeks=greeks and greeks._replace(gamma=times * greeks.gamma, vega=times * greeks.vega),
        )

    def open_legs(self) -> list[tuple[str, float]]:
        """What it adds to the open position in each currency, at spot."""
        held = self.instrument
        legs = zip(held.legs, self.leg_principals, strict=True) if held.open_in else ()
        return [(leg.currency, size) for leg, size in legs if leg.currency in held.open_in]
