"""Payment dates, and the time between two, by the calendar."""

import calendar
import datetime as dt

import numpy as np

from reporter.base.arrays import Dates, Floats, Ints

DAYS_A_YEAR = 365
DAY_COUNTS = ("ACT/ACT", "30/360", "ACT/360", "ACT/365")


def months_later(days: Dates | np.datetime64, months: Ints) -> Dates:
    """The same day of the month, or the month's last."""
    start = days.astype("datetime64[M]")
    month = start + months.astype("timedelta64[M]")
    same_day = month.astype("datetime64[D]") + (days - start.astype("datetime64[D]"))
    last = (month + np.timedelta64(1, "M")).astype("datetime64[D]") - np.timedelta64(1, "D")
    dates: Dates = np.minimum(same_day, last)
    return dates


def coupon_periods(
    maturity: dt.date, frequency: int, after: np.datetime64, least: int = 1
) -> tuple[Dates, Dates]:
    """Their first and last days, unadjusted, maturity first, back to the month of `after`."""
    span = max(int((np.datetime64(maturity, "M") - after.astype("datetime64[M]")).astype(int)), 0)
    count = max(span // (12 // frequency) + 1, least)
    dates = months_later(np.datetime64(maturity), -(12 // frequency) * np.arange(count + 1))
    return dates[1:], dates[:-1]


def year_fractions(
    begins: Dates, starts: Dates, ends: Dates, frequency: int, day_count: str
) -> Floats:
    """From `starts` to `ends`, in coupon periods that began on `begins`. By default, ACT/ACT."""
    days: Floats = (ends - starts).astype(float)
    if day_count == "30/360":
        return (_in_thirties(ends) - _in_thirties(starts)) / 360
    if day_count in ("ACT/360", "ACT/365"):
        return days / int(day_count[-3:])
    return np.asarray(days / (ends - begins).astype(float) / frequency)


def _in_thirties(days: Dates) -> Floats:
    months = days.astype("datetime64[M]")
    return np.asarray(
        30.0 * months.astype(int)
        + np.minimum((days - months.astype("datetime64[D]")).astype(int), 29)
    )


def months_between(start: dt.date, end: dt.date) -> float:
    """So that a bond of exactly five years is in the band that ends there."""
    whole = 12 * (end.year - start.year) + end.month - start.month
    if _is_month_end(end) and (_is_month_end(start) or start.day > end.day):
        return whole
    return whole + (end.day - start.day) / 31


def _is_month_end(day: dt.date) -> bool:
    return day.day > 27 and day.day == calendar.monthrange(day.year, day.month)[1]
