"""A European option on a currency, a share or a commodity. Bought is positive."""

import datetime as dt
import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from reporter.base.names import name_key
from reporter.instruments import flows, terms
from reporter.instruments.charges import GOLD, ChargedPosition, OptionPosition, underlying_positions
from reporter.instruments.deal import IDENTITY, Deal
from reporter.instruments.interface import Cells, Holding, Row
from reporter.instruments.legs import Leg, Spot
from reporter.instruments.types.fx_forward import looks_inverted
from reporter.results.stress import RiskClass, risk_class_of

_HIGHEST_VOLATILITY = 500  # percent
_EXOTIC = r"(?i)\b(?:american|bermudan|asian|barrier|knock|digital|binary)\b"


@dataclass(frozen=True)
class Option(Deal):
    """`currency` is the strike's. `yield_` and `flat_rate` stand in for the two curves."""

    underlying: str
    underlying_type: str
    right: str
    strike: float
    market: str
    volatility_series: str
    yield_: float | None
    flat_rate: float | None

    type = "option"
    _fixed = (
        *("maturity", "underlying", "underlying_type", "right", "strike", "volatility_series"),
        *("yield", "flat_rate"),
    )
    columns = (*_fixed, "volatility", "mark")
    versioned_by = (*IDENTITY, *_fixed)

    @classmethod
    def read_terms(cls, cells: Cells, rows: pd.DataFrame) -> dict[str, Any]:
        found: dict[str, Any] = terms.underlyings(cells, rows, ("fx", "equity", "commodity"))
        strike = cells.numbers("strike")
        terms.refuse(cells, ~(strike > 0), "strike", "an option needs a strike above zero.")
        volatility, series = cells.numbers_or_names("volatility")
        cause = "an option needs its volatility: in percent, or the name of a series of the rates."
        is_sound = (volatility > 0) & (volatility <= _HIGHEST_VOLATILITY)
        terms.refuse(cells, ~is_sound & (np.array(series) == ""), "volatility", cause)
        is_bare = np.array([not text.endswith("%") for text in cells.texts("volatility")])
        cause = "this looks like a fraction. Write 12 for 12%; or if it is so low, write it with %."
        terms.refuse(cells, (volatility < 1) & is_bare, "volatility", cause)
        is_exotic = rows["instrument"].str.contains(_EXOTIC).to_numpy()
        terms.suspect(cells, rows, is_exotic, "instrument")
        return found | {
            "maturity": terms.maturities(cells, rows, "option"),
            "right": cells.choices("right"),
            "strike": strike,
            "volatility": [
                name or f"{one!r}%" for name, one in zip(series, volatility.tolist(), strict=True)
            ],
            "mark": volatility / 100,
            "volatility_series": series,
            "yield": terms.rates(cells, "yield"),
            "flat_rate": terms.rates(cells, "flat_rate"),
        }

    @classmethod
    def from_row(cls, row: Row) -> "Option":
        return super().from_row({**row, "yield_": row["yield"]})

    @classmethod
    def is_of_rates_alone(cls, rows: pd.DataFrame) -> pd.Series:
        return rows["underlying_type"] == "equity"

    @property
    def class_of_risk(self) -> RiskClass:
        return risk_class_of(self.underlying_type)

    @property
    def side(self) -> int:
        return 1 if self.right == "call" else -1

    @property
    def series(self) -> Spot | None:
        name = self.volatility_series
        return Spot(name_key(name), name, "volatility", self.currency) if name else None

    @cached_property
    def legs(self) -> list[Leg]:
        one = partial(flows.payments, {self.maturity: 1.0})
        if self.underlying_type == "fx" and self.yield_ is None:
            underlying = Leg(self.underlying, flows=one)
        else:
            discount = self.maturity, (self.yield_ or 0.0) / 100
            kind = self.underlying_type
            underlying = terms.underlying_leg(
                self.underlying, kind, self.currency, flat_discount=discount
            )
        strike = partial(flows.payments, {self.maturity: self.strike})
        return [underlying, Leg(self.currency, flows=strike, own_rate=(self.flat_rate or 0) / 100)]

    def lacks_curve(self, currency: str) -> str | None:
        if currency == self.currency:
            return "`flat_rate`" if self.flat_rate is None else None
        return "`yield`"

    def notional(self, holding: Holding) -> float:
        return holding.amount * self.strike * holding.exchange_rate

    def doubt(self, holding: Holding) -> tuple[str, str] | None:
        assert holding.greeks
        off = -holding.greeks.log_moneyness
        forward = f"the forward price is {self.strike / math.exp(off):.6g} {self.currency}"
        if self.underlying_type == "fx" and looks_inverted(self.strike, off, 0.4):
            return "strike", f"this looks inverted: {forward}."
        return (
            ("strike", f"this is far from the market: {forward}.")
            if abs(off) > math.log(20)
            else None
        )

    def suspect_column(self, holding: Holding) -> str | None:
        assert holding.greeks
        is_odd = looks_inverted(self.strike, -holding.greeks.log_moneyness, 0.1)
        return "strike" if is_odd and self.underlying_type == "fx" else None

    def charged_positions(self, holding: Holding, day: dt.date) -> list[ChargedPosition]:
        """Delta-plus: the delta joins the underlying's positions; gamma and vega stand apart."""
        assert holding.greeks
        kind, key, greeks = self.underlying_type, name_key(self.underlying), holding.greeks
        delta = holding.leg_values[0]
        is_pair = kind == "fx" and key != GOLD
        netted_by = "/".join(sorted([key, self.currency])) if is_pair else key
        return [
            *underlying_positions(kind, key, self.market, self.currency, delta),
            OptionPosition(kind, netted_by, greeks.gamma, greeks.vega * greeks.volatility),
        ]
