"""`amount` of one currency, bought at maturity for another. An FX swap is two of them."""

import datetime as dt
import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from reporter.instruments import flows, terms
from reporter.instruments.charges import LadderPosition
from reporter.instruments.deal import IDENTITY, Deal
from reporter.instruments.interface import Cells, Holding
from reporter.instruments.legs import Leg

_AGREEING = 1e-3  # a strike is printed to a few decimals


@dataclass(frozen=True)
class FxForward(Deal):
    """`strike` is the counter currency for one unit; it `is_derived` from a counter amount."""

    counter_currency: str
    strike: float
    is_derived: float

    type = "fx_forward"
    risk_class = "fx"
    columns = ("maturity", "counter_currency", "strike", "is_derived")
    versioned_by = (*IDENTITY, *columns)

    @classmethod
    def read_terms(cls, cells: Cells, rows: pd.DataFrame) -> dict[str, Any]:
        counter = pd.Series(terms.currencies(cells, "counter_currency"), rows.index)
        counter = counter.mask(counter == "", rows["home"])
        cause = "a forward needs its `currency`, and that must differ from the counter currency."
        terms.refuse(cells, counter == rows["currency"], "currency", cause)
        strike = cells.numbers("strike")
        derived = (
            (rows["counter_amount"] / rows["amount"].mask(rows["amount"] == 0)).abs().to_numpy()
        )
        cause = "this differs from the counter amount over the amount."
        terms.refuse(cells, np.abs(strike / derived - 1) > _AGREEING, "strike", cause)
        strike = np.where(np.isnan(derived), strike, derived)
        cause = "a forward needs a `strike` above zero, or a `counter_amount`."
        terms.refuse(cells, ~(strike > 0), "strike", cause)
        return {
            "maturity": terms.maturities(cells, rows, "forward"),
            "counter_currency": counter.tolist(),
            "strike": strike,
            "is_derived": 1.0 * ~np.isnan(derived),
        }

    @cached_property
    def legs(self) -> list[Leg]:
        return [
            Leg(code, flows=partial(flows.payments, {self.maturity: amount}), principal=amount)
            for code, amount in ((self.currency, 1.0), (self.counter_currency, -self.strike))
        ]

    def doubt(self, holding: Holding) -> tuple[str, str] | None:
        bought, paid = holding.leg_principals
        off = math.log(-paid / bought)
        rate = self.strike / math.exp(off)
        spot = f"spot is {rate:.6g} {self.counter_currency} for one {self.currency}"
        if not self.is_derived and looks_inverted(self.strike, off, 0.1):
            return "strike", f"this looks inverted: {spot}. If it is right, give `counter_amount`."
        return (
            ("strike", f"this is far from the market: {spot}.") if abs(off) > math.log(5) else None
        )

    def charged_positions(self, holding: Holding, day: dt.date) -> list[LadderPosition]:
        return [
            position
            for leg, principal in zip(self.legs, holding.leg_principals, strict=True)
            for position in self.on_ladder(leg.currency, principal, day, self.maturity)
        ]


def looks_inverted(strike: float, off: float, least: float) -> bool:
    """`off` is the logarithm of the strike over the market's rate, which its inverse would fit."""
    return abs(off) > least and abs(off - 2 * math.log(strike)) < abs(off) / 3
