"""A future or a forward: the underlying at spot, and the cash for it at maturity."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from reporter.base.names import name_key
from reporter.instruments import flows, terms
from reporter.instruments.charges import ChargedPosition, IssuePosition, underlying_positions
from reporter.instruments.deal import IDENTITY, Deal
from reporter.instruments.interface import Cells, Holding, Security
from reporter.instruments.legs import Leg
from reporter.instruments.schedules import months_between
from reporter.results.stress import RiskClass, risk_class_of

_OF_BOND = ("coupon", "frequency", "issuer", "rating")


@dataclass(frozen=True)
class Future(Deal):
    """`strike` is the price agreed; without one it is settled daily. A bond's is in percent."""

    underlying: str
    underlying_type: str
    strike: float | None
    market: str
    underlying_maturity: dt.date | None
    coupon: float | None
    frequency: float
    issuer: str
    rating: str

    type = "future"
    columns = (
        *("maturity", "underlying", "underlying_type", "strike", "underlying_maturity"),
        *_OF_BOND,
    )
    versioned_by = (*IDENTITY, *columns)

    @classmethod
    def read_terms(cls, cells: Cells, rows: pd.DataFrame) -> dict[str, Any]:
        found: dict[str, Any] = terms.underlyings(
            cells, rows, ("fx", "equity", "commodity", "bond")
        )
        is_bond = np.array(found["underlying_type"]) == "bond"
        maturity, strike = terms.maturities(cells, rows, "future"), cells.numbers("strike")
        terms.refuse(cells, strike <= 0, "strike", "a price must be above zero.")
        last = cells.dates("underlying_maturity", optional=True)
        cause = "a future on a bond needs that bond's maturity, after its own."
        terms.refuse(cells, is_bond & ~(last > maturity), "underlying_maturity", cause)
        return found | {
            "maturity": maturity,
            "strike": strike,
            "underlying_maturity": last,
            "coupon": terms.rates(cells, "coupon", needed=is_bond),
            "frequency": np.nan_to_num(terms.frequencies(cells, "frequency"), nan=1),
            "issuer": np.where(is_bond, cells.choices("issuer", default="other"), "").tolist(),
            "rating": np.where(is_bond, terms.ratings(cells), "").tolist(),
        }

    @classmethod
    def is_of_rates_alone(cls, rows: pd.DataFrame) -> pd.Series:
        return rows["underlying_type"].isin(["bond", "equity"])

    @property
    def class_of_risk(self) -> RiskClass:
        return risk_class_of(self.underlying_type)

    @property
    def is_marked_daily(self) -> bool:
        return self.strike is None

    @property
    def spread_from(self) -> str:
        return self.underlying if self.underlying_type == "bond" else ""

    @property
    def security(self) -> Security | None:
        if not self.spread_from:
            return super().security
        return Security("bond", self.underlying, 0, self.issuer, self.rating, self.maturity)

    @cached_property
    def legs(self) -> list[Leg]:
        price, rate = self.strike or 1.0, (self.coupon or 0) / 100
        if self.underlying_type != "bond":
            bought = terms.underlying_leg(self.underlying, self.underlying_type, self.currency)
        else:
            assert self.underlying_maturity
            price = price / 100 if self.strike else price
            # Interest up to delivery is the seller's.
            paid = partial(
                flows.fixed,
                maturity=self.underlying_maturity,
                coupon=self.coupon or 0.0,
                frequency=int(self.frequency),
                start=self.maturity,
            )
            bought = Leg(self.currency, flows=paid, own_rate=rate, has_spread=True)
        cash = partial(flows.payments, {self.maturity: -price})
        principal = -price if self.underlying_type == "fx" else None
        return [bought, Leg(self.currency, flows=cash, principal=principal, own_rate=rate)]

    def doubt(self, holding: Holding) -> tuple[str, str] | None:
        bought, paid = holding.leg_values
        is_far = bought and not 0.2 < -paid / bought < 5
        return ("strike", "this is far from the underlying's price.") if is_far else None

    def suspect_column(self, holding: Holding) -> str | None:
        """Unless the bank holds the bond at a price, it is valued on the bare curve."""
        bought, paid = holding.leg_values
        return "underlying" if self.spread_from and abs(paid + bought) > 0.1 * abs(bought) else None

    def charged_positions(self, holding: Holding, day: dt.date) -> list[ChargedPosition]:
        bought, paid = holding.leg_principals
        cash = self.on_ladder(self.currency, paid, day, self.maturity)
        if not (self.underlying_type == "bond" and (last := self.underlying_maturity)):
            key, market = name_key(self.underlying), self.market
            return [
                *cash,
                *underlying_positions(self.underlying_type, key, market, self.currency, bought),
            ]
        months = months_between(day, last)
        return [
            *cash,
            *self.on_ladder(self.currency, bought, day, last, self.coupon or 0.0),
            IssuePosition(self.underlying, self.currency, bought, months, self.issuer, self.rating),
        ]
