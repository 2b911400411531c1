"""Payment dates, and the time left to one, by the calendar."""

import calendar
import datetime as dt

import numpy as np

from reporter.base.arrays import Dates


def dates_back_from(maturity: dt.date, months_apart: int, after: np.datetime64) -> Dates:
    """Unadjusted, maturity first, back to the month of `after`."""
    last = np.datetime64(maturity, "M")
    span = max(int((last - after.astype("datetime64[M]")).astype(int)), 0)
    months = last - np.arange(0, span + 1, months_apart).astype("timedelta64[M]")
    one_month, one_day = np.timedelta64(1, "M"), np.timedelta64(1, "D")
    same_day = months.astype("datetime64[D]") + (maturity.day - 1) * one_day
    dates: Dates = np.minimum(same_day, (months + one_month).astype("datetime64[D]") - one_day)
    return dates


def months_between(start: dt.date, end: dt.date) -> float:
    """So that a bond of exactly five years is in the band that ends there."""
    whole = 12 * (end.year - start.year) + end.month - start.month
    if _is_month_end(end) and (_is_month_end(start) or start.day > end.day):
        return whole
    return whole + (end.day - start.day) / 31


def _is_month_end(day: dt.date) -> bool:
    return day.day == calendar.monthrange(day.year, day.month)[1]
