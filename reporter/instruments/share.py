"""A share, or a unit of a fund of shares."""

import datetime as dt
from dataclasses import dataclass
from typing import Self

from reporter.instruments.charges import EquityPosition
from reporter.instruments.interface import Details, Holding, Instrument, Row


@dataclass(frozen=True)
class Share(Instrument):
    market: str

    type = "equity"
    risk_class = "equity"
    is_security = True

    @classmethod
    def from_row(cls, row: Row) -> Self:
        """Where the rows name no market, shares of one currency are taken to be of one."""
        return cls(row["key"], row["instrument"], row["currency"], row["market"] or row["currency"])

    def charged_positions(self, holding: Holding, day: dt.date) -> list[EquityPosition]:
        return [EquityPosition(self.key, self.market, holding.value)]

    def details(self, holding: Holding) -> Details:
        return {"market": self.market}
