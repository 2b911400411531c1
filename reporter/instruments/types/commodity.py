"""A commodity. Gold is none: Basel counts it as a currency."""

import datetime as dt
from dataclasses import dataclass

from reporter.instruments.charges import CommodityPosition
from reporter.instruments.interface import Details, Holding, Instrument
from reporter.results.book import Position


@dataclass(frozen=True)
class Commodity(Instrument):
    type = "commodity"
    risk_class = "commodity"
    family = "securities"
    charged_gross = True

    @classmethod
    def row_from_report(cls, position: Position) -> dict[str, object]:
        if not position.gross_amount:
            return {}
        return {
            "assets": (position.gross_amount + position.amount) / 2,
            "liabilities": (position.gross_amount - position.amount) / 2,
        }

    def charged_positions(self, holding: Holding, day: dt.date) -> list[CommodityPosition]:
        return [CommodityPosition(self.key, holding.value, holding.offset)]

    def details(self, holding: Holding) -> Details:
        return {"gross_amount": holding.gross_amount} if holding.offset else {}
