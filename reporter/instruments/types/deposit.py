"""A deposit or a repo: placed is positive. It pays simple interest, by default over 365 days."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from reporter.base.names import fold
from reporter.instruments import flows, terms
from reporter.instruments.charges import LadderPosition
from reporter.instruments.deal import IDENTITY, Deal
from reporter.instruments.interface import Cells, Holding
from reporter.instruments.legs import Leg
from reporter.instruments.schedules import year_fractions


@dataclass(frozen=True)
class Deposit(Deal):
    coupon: float
    start: dt.date | None
    day_count: str
    is_forward: float  # 1 if it had not begun on the date of its row

    type = "deposit"
    columns = ("maturity", "coupon", "start", "day_count", "is_forward")
    family = "securities"
    versioned_by = (*IDENTITY, *columns)

    @classmethod
    def read_terms(cls, cells: Cells, rows: pd.DataFrame) -> dict[str, Any]:
        maturity = terms.maturities(cells, rows, "deposit")
        coupon, start = terms.rates(cells, "coupon", needed=True), terms.starts(cells, maturity)
        cause = "a deposit that bears interest needs the day on which it starts."
        terms.refuse(cells, np.isnat(start) & (coupon != 0), "start", cause)
        kinds, amounts = np.array(list(map(fold, cells.texts("type")))), rows["amount"].to_numpy()
        is_reversed = ((kinds == "repo") & (amounts > 0)) | (
            (kinds == "reverserepo") & (amounts < 0)
        )
        cause = "a repo takes money, and is negative; a reverse repo places it, and is positive."
        terms.refuse(cells, is_reversed, "amount", cause)
        return {
            "maturity": maturity,
            "coupon": coupon,
            "start": start,
            "day_count": terms.day_counts(cells),
            "is_forward": 1.0 * (start > rows["date"].to_numpy()),
        }

    @classmethod
    def is_of_rates_alone(cls, rows: pd.DataFrame) -> bool:
        return True

    @cached_property
    def legs(self) -> list[Leg]:
        start, end = (
            np.array([day], "datetime64[D]") for day in (self.start or self.maturity, self.maturity)
        )
        day_count = "ACT/365" if self.day_count in ("", "ACT/ACT") else self.day_count
        repaid = 1 + self.coupon / 100 * year_fractions(start, start, end, 1, day_count).item()
        due = [
            (self.maturity, repaid),
            *([(self.start, -1.0)] if self.start and self.is_forward else []),
        ]
        return [
            Leg(
                self.currency,
                flows=partial(flows.payments, {day: amount}),
                own_rate=self.coupon / 100,
            )
            for day, amount in due
        ]

    def charged_positions(self, holding: Holding, day: dt.date) -> list[LadderPosition]:
        legs = zip(holding.leg_values, (self.maturity, self.start or day), strict=False)
        return [
            position
            for value, due in legs
            for position in self.on_ladder(self.currency, value, day, due, self.coupon)
        ]
