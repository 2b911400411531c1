"""A swap, as a fixed-rate bond less a floating one. Receiving fixed is positive.

With a later `start` it is a forward-start swap, or an FRA. Across currencies, `amount` is of the
leg in `currency`, and either leg is fixed if it has a coupon.
"""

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
from reporter.instruments.schedules import months_between
from reporter.results.stress import RiskClass

_SIDES = ("receivefixed", "payfixed", "receive", "pay", "receiver", "payer")


@dataclass(frozen=True)
class Swap(Deal):
    """`counter_ratio` is the second leg's principal for one of the first's."""

    coupon: float | None
    frequency: float
    day_count: str
    start: dt.date | None
    is_forward: float
    reset: dt.date | None
    floating_rate: float | None
    floating_frequency: float
    margin: float | None
    counter_currency: str
    counter_ratio: float
    counter_coupon: float | None

    type = "swap"
    columns = (
        *("maturity", "coupon", "frequency", "day_count", "start", "is_forward", "reset"),
        *("floating_rate", "floating_frequency", "margin"),
        *("counter_currency", "counter_ratio", "counter_coupon"),
    )
    versioned_by = (*IDENTITY, *columns)
    notional_tolerance = 0.02

    @classmethod
    def read_terms(cls, cells: Cells, rows: pd.DataFrame) -> dict[str, Any]:
        maturity = terms.maturities(cells, rows, "swap")
        # Whoever buys a swap or an FRA pays fixed, which the sign of a bought bond would reverse.
        is_dealt = np.array([fold(text) not in ("", *_SIDES) for text in cells.texts("side")])
        terms.refuse(cells, is_dealt, "side", 'for a swap, write "receive fixed" or "pay fixed".')
        floating = np.nan_to_num(terms.frequencies(cells, "floating_frequency"), nan=4)
        start, reset = terms.starts(cells, maturity), terms.resets(cells, rows, maturity, floating)
        is_forward = start > rows["date"].to_numpy()
        counter = np.array(terms.currencies(cells, "counter_currency"))
        counter_coupon = terms.rates(cells, "counter_coupon")
        is_single = (counter == "") | (counter == rows["currency"].to_numpy())
        coupon = terms.rates(cells, "coupon", needed=is_single | np.isnan(counter_coupon))
        floats = np.isnan(coupon + counter_coupon) & ~is_forward
        terms.refuse(
            cells, floats & np.isnat(reset), "reset", "a floating leg needs its next reset."
        )
        ratio = (rows["counter_amount"] / rows["amount"].mask(rows["amount"] == 0)).abs().to_numpy()
        cause = "a swap across currencies needs both `counter_currency` and `counter_amount`."
        is_half = np.where(
            is_single, np.abs(ratio - 1) > 1e-9, ~(ratio > 0) & (rows["amount"] != 0)
        )
        terms.refuse(cells, is_half, "counter_amount", cause)
        return {
            "maturity": maturity,
            "coupon": coupon,
            "frequency": np.nan_to_num(terms.frequencies(cells, "frequency"), nan=1),
            "day_count": terms.day_counts(cells),
            "start": start,
            "is_forward": 1.0 * is_forward,
            "reset": reset,
            "floating_rate": terms.rates(cells, "floating_rate", needed=floats),
            "floating_frequency": floating,
            "margin": terms.margins(cells, rows),
            "counter_currency": np.where(is_single, "", counter).tolist(),
            "counter_ratio": np.where(is_single, 1.0, np.nan_to_num(ratio, nan=1)),
            "counter_coupon": counter_coupon,
        }

    @classmethod
    def is_of_rates_alone(cls, rows: pd.DataFrame) -> pd.Series:
        return rows["counter_currency"] == ""

    @property
    def class_of_risk(self) -> RiskClass:
        return "fx" if self.counter_currency else "interest_rate"

    @cached_property
    def legs(self) -> list[Leg]:
        return [leg for leg, *_ in self._slotted]

    def doubt(self, holding: Holding) -> tuple[str, str] | None:
        received, paid = holding.leg_principals[:2]
        cause = "the two legs' principals are far apart at today's rate."
        return None if 0.2 < -paid / received < 5 else ("counter_amount", cause)

    def charged_positions(self, holding: Holding, day: dt.date) -> list[LadderPosition]:
        """Each leg counts at its value; an FRA's two at their notional, as zero-coupon bonds."""
        is_fra = (
            self.is_forward
            and self.start
            and months_between(self.start, self.maturity) <= 12 / self.frequency
        )
        sizes = holding.leg_principals if is_fra else holding.leg_values
        return [
            position
            for (leg, due, coupon), size in zip(self._slotted, sizes, strict=True)
            for position in self.on_ladder(leg.currency, size, day, due, 0.0 if is_fra else coupon)
        ]

    @cached_property
    def _slotted(self) -> list[tuple[Leg, dt.date, float]]:
        """Each leg, with the day and the coupon by which the ladder slots it."""
        sides = [
            (self.currency, 1.0, self.coupon),
            (self.counter_currency or self.currency, -self.counter_ratio, self.counter_coupon),
        ]
        legs = [
            self._floating(code, principal)
            if coupon is None
            else self._fixed(code, principal, coupon)
            for code, principal, coupon in sides
        ]
        if self.counter_currency and self.is_forward and self.start:
            # The principals are yet to be exchanged.
            for code, principal, _ in sides:
                paid = partial(flows.payments, {self.start: -principal})
                legs.append((Leg(code, flows=paid, principal=-principal), self.start, 0.0))
        return legs

    def _fixed(self, currency: str, principal: float, coupon: float) -> tuple[Leg, dt.date, float]:
        paid = partial(
            flows.fixed,
            maturity=self.maturity,
            coupon=coupon,
            frequency=int(self.frequency),
            principal=principal,
            day_count=self.day_count,
            start=self.start,
        )
        leg = Leg(currency, flows=paid, principal=principal, own_rate=coupon / 100)
        return leg, self.maturity, coupon

    def _floating(self, currency: str, principal: float) -> tuple[Leg, dt.date, float]:
        reset = (self.start if self.is_forward else self.reset) or self.maturity
        rate = (self.coupon if self.is_forward else self.floating_rate) or 0.0
        paid = partial(
            flows.floating,
            maturity=self.maturity,
            reset=reset,
            interest=0.0 if self.is_forward else rate / 100 / self.floating_frequency,
            margin=self.margin or 0.0,
            frequency=int(self.floating_frequency),
            principal=principal,
        )
        return Leg(currency, flows=paid, principal=principal, own_rate=rate / 100), reset, rate
