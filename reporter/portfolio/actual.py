"""The bank's own figures, brought to the book's days: actual P&L, and capital."""

import datetime as dt
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.arrays import Bools, Dates, Floats
from reporter.results.record import Note


@dataclass(frozen=True)
class ActualPnl:
    """By day of the book. `due` starts on the file's first date; a due day may still be NaN."""

    pnl: Floats
    due: Bools


@dataclass(frozen=True)
class Funds:
    """The last row of the capital file; all `None` without one."""

    date: dt.date | None = None
    total: float | None = None
    tier1: float | None = None
    rwa: float | None = None

    @property
    def reason(self) -> str:
        """Why a share of capital is null, where one is."""
        return "no_capital" if self.total is None else "capital_not_positive"

    def share(self, money: float) -> float | None:
        return money / self.total if self.total and self.total > 0 else None


def latest_funds(capital: pd.DataFrame | None) -> Funds:
    if capital is None or capital.empty:
        return Funds()
    row = capital.sort_values("date").iloc[-1]
    tier1 = None if np.isnan(row["tier1"]) else float(row["tier1"])
    return Funds(row["date"].date(), float(row["total_capital"]), tier1, float(row["rwa"]))


def align_pnl(rows: pd.DataFrame, dates: Dates, file: str) -> tuple[ActualPnl, list[Note]]:
    """Desks add up. P&L of a day off the calendar joins the next day's, as that day's move does."""
    rows = rows.sort_values(["date", "actual"])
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
    return ActualPnl(pnl, due), notes
