"""A fixed-rate or zero-coupon bond. One unit is one of face value."""

import datetime as dt
import re
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from reporter.base.names import fold
from reporter.instruments.charges import RATINGS, UNRATED, IssuePosition, LadderPosition
from reporter.instruments.discounting import CashFlows
from reporter.instruments.interface import Cells, Details, Holding, Instrument, Row, Spot
from reporter.instruments.schedules import dates_back_from, months_between
from reporter.results import bonds
from reporter.results.book import Position

_FREQUENCIES = (1, 2, 4, 12)
_MOODYS = re.compile(r"(Aa|A|Baa|Ba|B|Caa)([123])", re.I)
_MOODYS_GRADES = {"AA": "AA", "A": "A", "BAA": "BBB", "BA": "BB", "B": "B", "CAA": "CCC"}


@dataclass(frozen=True)
class Bond(Instrument):
    """`coupon` is in percent a year, paid in `frequency` parts."""

    maturity: dt.date
    coupon: float
    frequency: int
    issuer: str
    rating: str

    type = "bond"
    risk_class = "interest_rate"
    columns = ("maturity", "coupon", "frequency", "issuer", "rating")
    is_security = True
    in_face_value = True
    # The bank's value has the credit spread in it, which the curve has not.
    value_tolerance = 0.9
    has_spread = True

    @classmethod
    def read_terms(cls, cells: Cells, rows: pd.DataFrame) -> pd.DataFrame:
        maturity = cells.dates("maturity")
        coupon = cells.numbers("coupon", percent=True)
        frequency = cells.numbers("frequency")
        issuer = cells.choices("issuer", default="other")
        rating = _ratings(cells)

        cause = "a bond needs its coupon, in percent from 0 to 100."
        cells.require(coupon, "coupon", lambda coupon: (coupon >= 0) & (coupon <= 100), cause)
        pays_none = (frequency == 0) & (coupon == 0)
        known = np.isnan(frequency) | np.isin(frequency, _FREQUENCIES) | pays_none
        cause = "a bond pays 1, 2, 4 or 12 coupons a year."
        cells.require(frequency, "frequency", lambda _: known, cause)
        for row in np.flatnonzero(maturity <= rows["date"].to_numpy()).tolist():
            cause = "the bond has matured by the date of its row."
            cells.fault(row, "maturity", "matured", cause, "Remove it, or mend the date.")

        unstated = {
            "frequency": np.isnan(frequency) & (coupon > 0),
            "issuer": np.array(cells.texts("issuer")) == "",
        }
        for role, lacking in unstated.items():
            if lacking.any():
                cells.note(f"no_{role}", names=sorted(set(rows["instrument"][lacking])))
        # Excel keeps a cell that shows 5% as 0.05.
        if ((coupon > 0) & (coupon < 0.2)).any():
            cells.note("suspect_coupons")
        terms = {
            "maturity": maturity,
            "coupon": coupon,
            "frequency": np.where(frequency > 0, frequency, 1.0),
            "issuer": issuer,
            "rating": rating,
        }
        return pd.DataFrame(terms, rows.index).astype({"issuer": "str", "rating": "str"})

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
        )

    @classmethod
    def row_from_report(cls, position: Position) -> dict[str, object]:
        assert position.bond
        return position.bond.model_dump(include={"frequency", "issuer", "rating"}) | {
            "maturity": pd.Timestamp(position.bond.maturity),
            "coupon": round(position.bond.coupon_rate * 100, 12),
            "value": np.nan
            if position.bond.spread is None
            else position.amount * (position.price or 0),
            "value_currency": position.currency,
        }

    def spots(self) -> list[Spot]:
        return []

    def curves(self) -> list[str]:
        return [self.currency]

    def cash_flows(self, after: np.datetime64) -> list[CashFlows]:
        dates = dates_back_from(self.maturity, 12 // self.frequency, after)
        dates = dates if self.coupon else dates[:1]
        amounts = np.full(len(dates), self.coupon / 100 / self.frequency)
        amounts[0] += 1
        return [CashFlows(self.currency, dates, amounts)]

    def repricing_date(self) -> dt.date:
        return self.maturity

    def accrued(self, day: dt.date) -> float:
        """By actual days over those of the coupon period."""
        today = np.datetime64(day)
        dates = dates_back_from(
            self.maturity, 12 // self.frequency, today - np.timedelta64(400, "D")
        )
        last, following = dates[dates <= today].max(), dates[dates > today].min()
        return self.coupon / 100 / self.frequency * float((today - last) / (following - last))

    def charged_positions(
        self, holding: Holding, day: dt.date
    ) -> list[LadderPosition | IssuePosition]:
        months, value = months_between(day, self.maturity), holding.value
        return [
            LadderPosition(self.currency, value, months, self.coupon),
            IssuePosition(self.name, self.currency, value, months, self.issuer, self.rating),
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
            spread=holding.spread,
        )
        return {"bond": bond}


def _ratings(cells: Cells) -> list[str]:
    ratings = [_rating(text) for text in cells.texts("rating")]
    for row in (row for row, rating in enumerate(ratings) if not rating):
        remedy = "Write it as BBB- or Baa3, or leave it empty for an unrated bond."
        cells.fault(row, "rating", "unknown_rating", "this rating is not known.", remedy)
    return ratings


def _rating(text: str) -> str:
    """On Standard & Poor's scale; "" if it is no rating."""
    plain = re.sub("[−–]", "-", text.replace(" ", "")).upper()
    if fold(text) in ("", "nr", UNRATED, "notrated"):
        return UNRATED
    if moodys := _MOODYS.fullmatch(plain):
        return _MOODYS_GRADES[moodys[1]] + {"1": "+", "2": "", "3": "-"}[moodys[2]]
    plain = {"CA": "CC", "SD": "D", "RD": "D"}.get(plain, plain)
    return plain if plain in RATINGS else ""
