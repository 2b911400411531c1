"""The open position in a foreign currency, or in gold."""

import datetime as dt
from dataclasses import dataclass

from reporter.instruments.charges import CurrencyPosition
from reporter.instruments.interface import Holding, Instrument


@dataclass(frozen=True)
class Currency(Instrument):
    """`key` is its code. It is priced in the reporting currency."""

    type = "fx"
    risk_class = "fx"

    def charged_positions(self, holding: Holding, day: dt.date) -> list[CurrencyPosition]:
        return [CurrencyPosition(self.key, holding.value)]
