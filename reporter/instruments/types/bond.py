"""A bond: fixed, floating or zero-coupon, repaid at once or in parts. One unit is one of face."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
import pandas as pd

from reporter.base.names import name_key
from reporter.instruments import flows, terms
from reporter.instruments.charges import IssuePosition, LadderPosition
from reporter.instruments.discounting import CashFlows
from reporter.instruments.interface import Cells, Details, Holding, Instrument, Row, Security
from reporter.instruments.legs import Leg, Spot
from reporter.instruments.schedules import coupon_periods, months_between, year_fractions
from reporter.results import bonds
from reporter.results.book import Position


@dataclass(frozen=True)
class Bond(Instrument):
    """`coupon` is in percent a year, paid in `frequency` parts; a floater's is the current one.

    What is outstanding is repaid in equal `parts`. `spread` names a series of the rates.
    """

    maturity: dt.date
    coupon: float
    frequency: int
    issuer: str
    rating: str
    reset: dt.date | None = None
    margin: float = 0.0
    parts: int = 1
    day_count: str = ""
    spread: str = ""
    is_covered: bool = False

    type = "bond"
    risk_class = "interest_rate"
    columns = (
        *("maturity", "coupon", "frequency", "issuer", "rating"),
        *("reset", "margin", "first_redemption", "parts", "day_count", "spread"),
    )
    versioned_by = ("reset", "parts")
    family = "securities"
    is_security = True
    in_face_value = True
    # The bank's value has the credit spread in it, which the curve has not.
    value_tolerance = 0.9
    has_spread = True

    @classmethod
    def read_terms(cls, cells: Cells, rows: pd.DataFrame) -> dict[str, Any]:
        maturity = terms.maturities(cells, rows, "bond")
        coupon = cells.numbers("coupon", percent=True)
        cause = "a bond needs its coupon, in percent from 0 to 100."
        cells.require(coupon, "coupon", lambda coupon: (coupon >= 0) & (coupon <= 100), cause)
        frequency = terms.frequencies(cells, "frequency", may_be_zero=coupon == 0)
        reset, margin = terms.resets(cells, rows, maturity, frequency), terms.margins(cells, rows)
        cause = "a bond with a margin floats, and needs its next reset."
        terms.refuse(cells, np.isnat(reset) & (np.abs(margin) > 0), "reset", cause)
        first = cells.dates("first_redemption", optional=True)
        terms.refuse(cells, first > maturity, "first_redemption", "this is after maturity.")
        quoted, series = cells.numbers_or_names("spread")
        if np.isfinite(quoted).any():
            cells.note("spread_not_a_series")

        day_counts = terms.day_counts(cells)
        if any(day_counts) or any(series) or not (np.isnat(reset) & np.isnat(first)).all():
            cells.note("bond_terms")

        unstated = {
            "frequency": np.isnan(frequency) & (coupon > 0),
            "issuer": np.array(cells.texts("issuer")) == "",
        }
        for role, lacking in unstated.items():
            if lacking.any():
                cells.note(f"no_{role}", names=sorted(set(rows["instrument"][lacking])))
        terms.note_fractions(cells, coupon)
        frequency = np.nan_to_num(frequency, nan=1)
        return {
            "maturity": maturity,
            "coupon": coupon,
            "frequency": frequency,
            "issuer": cells.choices("issuer", default="other"),
            "rating": terms.ratings(cells),
            "reset": reset,
            "margin": margin,
            "first_redemption": first,
            "parts": _parts_left(
                maturity, frequency, first, rows["date"].to_numpy("datetime64[D]")
            ),
            "day_count": day_counts,
            "spread": series,
        }

    @classmethod
    def from_row(cls, row: Row) -> Self:
        return cls(
            row["key"],
            row["instrument"],
            row["currency"],
            maturity=row["maturity"].date(),
            coupon=row["coupon"],
            frequency=int(row["frequency"]),
            issuer=row["issuer"],
            rating=row["rating"],
            reset=terms.date_in(row, "reset"),
            margin=terms.number_in(row, "margin") or 0.0,
            parts=int(terms.number_in(row, "parts") or 1),
            day_count=row["day_count"],
            spread=row["spread"],
            is_covered=row["seniority"] == "covered",
        )

    @classmethod
    def row_from_report(cls, position: Position) -> dict[str, object]:
        bond = position.bond
        assert bond
        own_value = np.nan if bond.spread is None else position.amount * (position.price or 0)
        return bond.model_dump(include={"frequency", "issuer", "rating", "parts", "day_count"}) | {
            "maturity": pd.Timestamp(bond.maturity),
            "coupon": round(bond.coupon_rate * 100, 12),
            "reset": bond.reset and pd.Timestamp(bond.reset),
            "margin": 100 * (bond.margin or 0),
            "spread": bond.spread_series,
            "value": own_value,
            "value_currency": position.currency,
        }

    @cached_property
    def legs(self) -> list[Leg]:
        rate = self.coupon / 100
        with_spread = Leg(self.currency, flows=self._fixed, own_rate=rate, has_spread=True)
        if not self.reset:
            return [with_spread]
        paid = partial(
            flows.floating,
            maturity=self.maturity,
            reset=self.reset,
            interest=rate * self._fraction(self.reset - dt.timedelta(1), to_end=True),
            margin=self.margin,
            frequency=self.frequency,
            day_count=self.day_count,
            parts=self.parts,
        )
        # A floater's rate resets, but its spread runs to maturity, as a fixed bond's does.
        without = Leg(self.currency, flows=partial(self._fixed, principal=-1.0), own_rate=rate)
        return [Leg(self.currency, flows=paid, own_rate=rate), with_spread, without]

    @property
    def series(self) -> Spot | None:
        return (
            Spot(name_key(self.spread), self.spread, "spread", self.currency)
            if self.spread
            else None
        )

    @property
    def security(self) -> Security:
        leg = 1 if self.reset else 0
        return Security(self.type, self.name, leg, self.issuer, self.rating, self.maturity)

    def lacks_curve(self, currency: str) -> str:
        return "`price`"

    @property
    def bears_credit(self) -> bool:
        return not self.issuer.endswith("government")

    def repricing_date(self) -> dt.date:
        return self.reset or self.maturity

    def accrued(self, day: dt.date) -> float:
        return self.coupon / 100 * self._fraction(day, to_end=False)

    def paid_between(self, start: dt.date, end: dt.date) -> float:
        paid = self._fixed(np.datetime64(start))
        return float(
            paid.amounts[
                (paid.dates > np.datetime64(start)) & (paid.dates <= np.datetime64(end))
            ].sum()
        )

    def charged_positions(
        self, holding: Holding, day: dt.date
    ) -> list[LadderPosition | IssuePosition]:
        """A floater is slotted by its reset, and each part of an amortising bond by its own day."""
        months, value = months_between(day, self.maturity), holding.value
        if self.reset:
            slots = [max(months_between(day, self.reset), 0.0)]
        else:
            slots = [months - part * 12 / self.frequency for part in range(self.parts)]
        return [
            *(LadderPosition(self.currency, value / len(slots), due, self.coupon) for due in slots),
            IssuePosition(
                self.name, self.currency, value, months, self.issuer, self.rating, self.is_covered
            ),
        ]

    def details(self, holding: Holding) -> Details:
        bond = bonds.Bond(
            maturity=self.maturity,
            coupon_rate=self.coupon / 100,
            frequency=self.frequency,
            issuer=self.issuer,
            rating=self.rating,
            modified_duration=-holding.slope / holding.value,
            pv01=-holding.slope / 1e4,
            spread=holding.mark,
            reset=self.reset,
            margin=self.margin / 100 or None,
            parts=self.parts if self.parts > 1 else None,
            day_count=self.day_count or None,
            spread_series=self.spread or None,
        )
        return {"bond": bond}

    def _fixed(self, after: np.datetime64, principal: float = 1.0) -> CashFlows:
        return flows.fixed(
            after,
            maturity=self.maturity,
            coupon=self.coupon,
            frequency=self.frequency,
            principal=principal,
            day_count=self.day_count,
            parts=self.parts,
        )

    def _fraction(self, day: dt.date, *, to_end: bool) -> float:
        """The years of interest in the coupon period of `day`: up to it, or in all."""
        begins, ends = coupon_periods(
            self.maturity, self.frequency, np.datetime64(day) - np.timedelta64(400, "D")
        )
        is_current = (begins <= np.datetime64(day)) & (np.datetime64(day) < ends)
        begins, ends, today = begins[is_current], ends[is_current], np.array([day], "datetime64[D]")
        whole, left = (
            float(year_fractions(begins, start, ends, self.frequency, self.day_count).sum())
            for start in (begins, today)
        )
        return whole if to_end else whole - left


def _parts_left(
    maturity: np.ndarray, frequency: np.ndarray, first: np.ndarray, days: np.ndarray
) -> np.ndarray:
    """The coupon dates from the first redemption on that are after each row's day; else NaN."""
    parts = np.full(len(maturity), np.nan)
    for row in np.flatnonzero(
        (first <= maturity) & (days < maturity) & np.isin(frequency, (1, 2, 4, 12))
    ):
        _, ends = coupon_periods(maturity[row].item(), int(frequency[row]), days[row])
        parts[row] = ((ends >= first[row]) & (ends > days[row])).sum()
    return parts
