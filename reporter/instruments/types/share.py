"""A share, or a unit of a fund of shares."""

import datetime as dt
from dataclasses import dataclass
from typing import Self

from reporter.instruments.charges import EquityPosition
from reporter.instruments.interface import Details, Holding, Instrument, Row


@dataclass(frozen=True)
class Share(Instrument):
    market: str
    is_fund: bool = False

    type = "equity"
    risk_class = "equity"
    family = "securities"
    is_security = True

    @classmethod
    def from_row(cls, row: Row) -> Self:
        return cls(
            row["key"], row["instrument"], row["currency"], row["market"], row["sector"] == "fund"
        )

    def charged_positions(self, holding: Holding, day: dt.date) -> list[EquityPosition]:
        return [EquityPosition(self.key, self.market, self.currency, holding.value, self.is_fund)]

    def details(self, holding: Holding) -> Details:
        return {"market": self.market or self.currency}
