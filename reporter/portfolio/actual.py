"""The bank's actual P&L and reported VaR, brought to the book's days."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.base.arrays import Bools, Dates, Floats
from reporter.errors import Fault, InputError
from reporter.results.record import Note


@dataclass(frozen=True)
class ActualPnl:
    """By day of the book. `due` starts on the file's first date; a due day may still be NaN."""

    pnl: Floats
    due: Bools
    reported: Floats | None  # the bank's own VaR, on the day at whose close it was made


def align_pnl(rows: pd.DataFrame, dates: Dates, file: str) -> tuple[ActualPnl, list[Note]]:
    """Desks add up. P&L of a day off the calendar joins the next day's, as that day's move does."""
    _refuse_totals(rows)
    reported, by_desk = _reported(rows, dates)
    # A row may carry the bank's VaR and nothing else.
    rows = rows[rows["actual"].notna() | rows["var"].isna()].sort_values(["date", "actual"])
    by_day = rows.groupby("date")["actual"]
    totals = by_day.sum(skipna=False)
    days = totals.index.to_numpy("datetime64[D]")
    at = np.searchsorted(dates, days)
    inside = (at > 0) & (at < len(dates))
    own = np.isin(days, dates)

    pnl = np.zeros(len(dates))
    joining = inside & (own | totals.notna().to_numpy())
    np.add.at(pnl, at[joining], totals.to_numpy()[joining])
    pnl[~np.isin(dates, days)] = np.nan
    due = dates >= days[0] if len(days) else np.zeros(len(dates), dtype=bool)

    desks = by_day.size().to_numpy()
    flagged = {
        "pnl_joined": inside & ~own & (totals.fillna(0).to_numpy() != 0),
        "pnl_after_prices": at == len(dates),
        "pnl_desks_missing": inside & own & (desks < np.maximum.accumulate(desks)),
    }
    notes = [
        Note(code=code, file=file, details={"dates": [str(day) for day in days[mask]]})
        for code, mask in flagged.items()
        if mask.any()
    ]
    notes += [Note(code="var_by_desk", file=file)] if by_desk else []
    return ActualPnl(pnl, due, reported), notes


def _refuse_totals(rows: pd.DataFrame) -> None:
    """A row without a desk that repeats the desks' sum would double the day."""
    whole = rows[rows["desk"] == ""]
    sums = whole["date"].map(rows[rows["desk"] != ""].groupby("date")["actual"].sum().to_dict())
    totals = whole[(whole["actual"] != 0) & np.isclose(whole["actual"], sums.astype(float), 1e-3)]
    if len(totals):
        cause = "this row has no desk, and repeats the sum of the day's desks."
        remedy = "Leave `actual` empty on such rows: the desks are added up."
        file, sheet, row = totals[["file", "sheet", "row"]].iloc[0]
        raise InputError(Fault("total_row", cause, remedy, file, sheet or None, int(row), "actual"))


def _reported(rows: pd.DataFrame, dates: Dates) -> tuple[Floats | None, bool]:
    """The bank's reported VaR by day; and true if only desks' are given, which do not add up."""
    given = rows[rows["var"].notna()]
    whole = given[given["desk"] == ""]
    by_day = (whole if len(whole) else given).groupby("date")["var"]
    left_blank = rows["var"].isna() & rows["date"].isin(given["date"])
    if (by_day.nunique() > 1).any() or (whole.empty and left_blank.any()):
        return None, True
    var = by_day.first().reindex(pd.DatetimeIndex(dates[1:])).to_numpy()
    return (None if np.isnan(var).all() else np.append(var, np.nan)), False
