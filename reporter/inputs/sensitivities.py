"""FRTB's sensitivities: what a row may say, and the rows of a book that is priced elsewhere."""

import datetime as dt
import re
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from reporter.instruments.charges import UNRATED

# A risk factor is a risk, a measure and these. A bucket of rates or of FX is its name.
COLUMNS = ("risk", "measure", "name", "bucket", "tenor", "detail", "amount", "rating", "maturity")
CURVATURES = ("curvature_up", "curvature_down")
SBM_RISKS = ("rates", "credit", "equity", "commodity", "fx")
MEASURES = dict.fromkeys(SBM_RISKS, ("delta", "vega", *CURVATURES)) | {
    "default": ("jump",),
    "residual": ("exotic", "other"),
}
NUMBERED = {"credit": 18, "equity": 13, "commodity": 11}  # how many buckets each has
OTHER_BUCKET = {"credit": "16", "equity": "11", "commodity": "11"}
COVERED_BUCKET = "8"
DEFAULT_BUCKETS = ("corporate", "sovereign", "local")

# In years. A row holds a tenor as text, since some are words.
TENORS = {
    "rates": (0.25, 0.5, 1, 2, 3, 5, 10, 15, 20, 30),
    "credit": (0.5, 1, 3, 5, 10),
    "commodity": (0, 0.25, 0.5, 1, 2, 3, 5, 10, 15, 20, 30),
}
EXPIRIES = (0.5, 1, 3, 5, 10)
FLAT = ("inflation", "basis")
DETAILS = {"credit": ("bond", "cds"), "equity": ("spot", "repo")}
SENIORITIES = ("equity", "non_senior", "senior", "covered")  # the lowest first
DEFAULTED, ZERO_WEIGHT = "defaulted", "zero_weight"


def tenor_names(years: tuple[float, ...]) -> tuple[str, ...]:
    return tuple(f"{tenor:g}" for tenor in years)


def bucket_number(text: str) -> str:
    """A program may write 3 as 03, or as 3.0."""
    return re.sub(r"^0*(\d+?)([.,]0+)?$", r"\1", text)


def currency_pair(one: str, other: str) -> str:
    """The same, whichever way it is quoted."""
    return "/".join(sorted((one, other)))


def grade_of(rating: str) -> str:
    """Of a rating on Standard & Poor's scale."""
    letters = rating.rstrip("+-") or UNRATED
    return {"CC": "CCC", "C": "CCC", "D": DEFAULTED}.get(letters, letters)


@dataclass(frozen=True)
class Sensitivities:
    """`rows` have `COLUMNS`, `date`, `given` and `desk`, and are never empty."""

    rows: pd.DataFrame

    @cached_property
    def latest(self) -> pd.DataFrame:
        rows: pd.DataFrame = self.rows[self.rows["date"] == self.rows["date"].max()]
        return rows

    @property
    def day(self) -> dt.date:
        day: dt.date = self.rows["date"].max().date()
        return day

    def until(self, day: dt.date) -> "Sensitivities | None":
        rows = self.rows[self.rows["date"] <= pd.Timestamp(day)]
        return replace(self, rows=rows) if len(rows) else None
