"""The columns of the positions that only bonds have."""

import re

import numpy as np
import pandas as pd

from reporter.load import vocabulary
from reporter.load.tables.table import Table

TERMS = ("maturity", "coupon", "frequency", "issuer", "rating")
UNRATED = "unrated"
RATINGS = (
    *("AAA", "AA+", "AA", "AA-", "A+", "A", "A-", "BBB+", "BBB", "BBB-", "BB+", "BB", "BB-"),
    *("B+", "B", "B-", "CCC+", "CCC", "CCC-", "CC", "C", "D"),
)
_MOODYS = re.compile(r"(Aa|A|Baa|Ba|B|Caa)([123])", re.I)
_MOODYS_GRADES = {"AA": "AA", "A": "A", "BAA": "BBB", "BA": "BB", "B": "B", "CAA": "CCC"}
_FREQUENCIES = (0, 1, 2, 4, 12)


def read_terms(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """Empty for other types, whose cells in these columns are not looked at."""
    at = np.flatnonzero(frame["type"] == "bond").tolist()
    bonds = table.only(at)
    terms = pd.DataFrame(
        {
            "maturity": bonds.dates("maturity"),
            "coupon": bonds.numbers("coupon", percent=True),
            "frequency": bonds.numbers("frequency"),
            "issuer": bonds.choices("issuer", vocabulary.ISSUERS, default="other"),
            "rating": _ratings(bonds),
        },
        index=at,
    )
    coupon, frequency = terms["coupon"].to_numpy(), terms["frequency"].to_numpy()
    cause = "a bond needs its coupon, in percent from 0 to 100."
    bonds.require(coupon, "coupon", lambda coupon: (coupon >= 0) & (coupon <= 100), cause)
    cause = "a bond pays 1, 2, 4 or 12 coupons a year."
    known = np.isnan(frequency) | (
        np.isin(frequency, _FREQUENCIES) & ((frequency > 0) | (coupon == 0))
    )
    bonds.require(frequency, "frequency", lambda _: known, cause)
    for row in np.flatnonzero(
        terms["maturity"].to_numpy() <= frame["date"].to_numpy()[at]
    ).tolist():
        cause, remedy = (
            "the bond has matured by the date of its row.",
            "Remove it, or mend the date.",
        )
        bonds.fault(row, "maturity", "matured", cause, remedy)
    table.faulty.update(at[row] for row in bonds.faulty)

    unstated = {
        "frequency": np.isnan(frequency) & (coupon > 0),
        "issuer": np.array(bonds.texts("issuer")) == "",
    }
    for role, mask in unstated.items():
        if mask.any():
            table.note(f"no_{role}", names=sorted(set(frame["instrument"].to_numpy()[at][mask])))
    # Excel keeps a cell that shows 5% as 0.05.
    if ((coupon > 0) & (coupon < 0.2)).any():
        table.note("suspect_coupons")
    terms["frequency"] = np.where(frequency > 0, frequency, 1.0)
    terms = terms.astype({"issuer": "str", "rating": "str"})
    return terms.reindex(frame.index).fillna({"issuer": "", "rating": ""})


def _ratings(bonds: Table) -> list[str]:
    ratings = [_rating(text) for text in bonds.texts("rating")]
    for row in (row for row, rating in enumerate(ratings) if not rating):
        remedy = "Write it as BBB- or Baa3, or leave it empty for an unrated bond."
        bonds.fault(row, "rating", "unknown_rating", "this rating is not known.", remedy)
    return ratings


def _rating(text: str) -> str:
    plain = re.sub("[−–]", "-", text.replace(" ", "")).upper()
    if vocabulary.fold(text) in ("", "nr", UNRATED, "notrated"):
        return UNRATED
    if moodys := _MOODYS.fullmatch(plain):
        return _MOODYS_GRADES[moodys[1]] + {"1": "+", "2": "", "3": "-"}[moodys[2]]
    plain = {"CA": "CC", "SD": "D", "RD": "D"}.get(plain, plain)
    return plain if plain in RATINGS else ""
