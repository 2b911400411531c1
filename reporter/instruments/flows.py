"""The cash flows of fixed and floating legs. Rates are in percent a year."""

import datetime as dt

import numpy as np

from reporter.instruments.discounting import CashFlows
from reporter.instruments.schedules import coupon_periods, year_fractions


def payments(amounts: dict[dt.date, float], _after: np.datetime64) -> CashFlows:
    return CashFlows(np.array(list(amounts), "datetime64[D]"), np.array(list(amounts.values())))


def fixed(
    after: np.datetime64,
    *,
    maturity: dt.date,
    coupon: float,
    frequency: int,
    principal: float = 1.0,
    day_count: str = "",
    start: dt.date | None = None,
    parts: int = 1,
) -> CashFlows:
    """Maturity first. The principal is repaid in equal `parts`, on the last coupon dates."""
    begins, ends = coupon_periods(maturity, frequency, after, parts)
    first = begins if start is None else np.maximum(begins, np.datetime64(start))
    fractions = year_fractions(begins, first, ends, frequency, day_count)
    count = np.arange(len(ends))
    amounts = (
        coupon / 100 * fractions * np.minimum(count + 1, parts) / parts + (count < parts) / parts
    )
    is_paid = (amounts != 0) & (first < ends)
    return CashFlows(ends[is_paid], principal * amounts[is_paid])


def floating(
    after: np.datetime64,
    *,
    maturity: dt.date,
    reset: dt.date,
    interest: float,
    margin: float,
    frequency: int,
    principal: float = 1.0,
    day_count: str = "",
    parts: int = 1,
) -> CashFlows:
    """At `reset`, the principal with its `interest`, as a share of it; later, only the margin."""
    dates, amounts = np.array([reset], "datetime64[D]"), np.array([1 + interest])
    if margin:
        later = fixed(
            after,
            maturity=maturity,
            coupon=margin,
            frequency=frequency,
            day_count=day_count,
            start=reset,
            parts=parts,
        )
        repaid = np.arange(len(later.dates)) < parts
        dates, amounts = (
            np.append(dates, later.dates),
            np.append(amounts, later.amounts - repaid / parts),
        )
    return CashFlows(dates, principal * amounts, until=maturity)
