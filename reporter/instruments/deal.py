"""What deposits and derivatives have in common."""

import datetime as dt
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import pandas as pd

from reporter.instruments.charges import LadderPosition
from reporter.instruments.interface import Details, Family, Holding, Instrument, Row
from reporter.instruments.schedules import months_between
from reporter.results import deals
from reporter.results.book import Position
from reporter.results.stress import RiskClass

IDENTITY = ("type", "book", "currency", "market")
DATED = ("maturity", "reset", "start", "first_redemption", "underlying_maturity")


@dataclass(frozen=True)
class Deal(Instrument):
    """Its fields are its columns. Rows with the same name and terms are one deal.

    One that `is_banking` bears currency or commodity risk, and stays off the ladders.
    """

    maturity: dt.date
    is_banking: bool

    risk_class: ClassVar[RiskClass] = "interest_rate"
    family: ClassVar[Family] = "derivatives"
    value_tolerance = 0.25
    notional_tolerance = 0.01

    @classmethod
    def from_row(cls, row: Row) -> Self:
        names = [field.name for field in fields(cls) if field.name in row and not field.kw_only]
        terms: dict[str, Any] = {name: None if pd.isna(row[name]) else row[name] for name in names}
        terms |= {name: terms[name].date() for name in DATED if terms.get(name)}
        return cls(**terms | {"name": row["instrument"], "is_banking": row["book"] != "trading"})

    @classmethod
    def row_from_report(cls, position: Position) -> dict[str, object]:
        assert position.deal
        terms = position.deal.terms
        row: dict[str, object] = {
            name: pd.Timestamp(str(term)) if name in DATED else term for name, term in terms.items()
        }
        return row | {"mark": float(str(row.pop("volatility", "nan"))) / 100}

    @cached_property
    def identity(self) -> Self:
        """Its terms, whatever its name."""
        return replace(self, key="", name="")

    @property
    def end(self) -> dt.date:
        return self.maturity

    @property
    def is_of_trading_book(self) -> bool:
        return not self.is_banking

    def on_ladder(
        self, currency: str, value: float, day: dt.date, due: dt.date, coupon: float = 0.0
    ) -> list[LadderPosition]:
        months = max(months_between(day, due), 0.0)
        return [] if self.is_banking else [LadderPosition(currency, value, months, coupon)]

    def details(self, holding: Holding) -> Details:
        given = {
            name: getattr(self, name, getattr(self, f"{name}_", None))
            for name in (*self.columns, "market")
        }
        terms = {
            name: term.isoformat() if isinstance(term, dt.date) else term
            for name, term in given.items()
            if term not in (None, "") and (term or not name.startswith("is_"))
        }
        greeks = holding.greeks
        if greeks and not self.series:
            terms["volatility"] = 100 * greeks.volatility
        deal = deals.Deal(
            terms=terms | {"book": "banking" if self.is_banking else "trading"},
            risk_class=self.class_of_risk,
            notional=abs(self.notional(holding)),
            pv01=0.0 - holding.slope / 1e4,
            delta=None if self.class_of_risk == "interest_rate" else holding.leg_principals[0],
            gamma=greeks.gamma / 100 if greeks else None,
            vega=greeks.vega / 100 if greeks else None,
        )
        return {"deal": deal}

    def notional(self, holding: Holding) -> float:
        return holding.leg_principals[0]
