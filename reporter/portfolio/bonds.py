"""A bond's cash flows, valued on its currency's curve and mapped to that curve's tenors."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from reporter.base.arrays import Dates, Floats
from reporter.load.bond_terms import RATINGS, UNRATED
from reporter.load.market.curves import Curve

__all__ = ["RATINGS", "UNRATED", "Flows", "Terms", "cash_flows", "value_bond"]

_DAYS_A_YEAR = 365


@dataclass(frozen=True)
class Terms:
    """`coupon` is in percent a year, paid in `frequency` parts."""

    maturity: dt.date
    coupon: float
    frequency: int
    issuer: str
    rating: str

    def months_left(self, day: dt.date) -> float:
        """By the calendar, so that a bond of exactly five years is in the band that ends there."""
        start, end = pd.Timestamp(day), pd.Timestamp(self.maturity)
        whole = 12 * (end.year - start.year) + end.month - start.month
        if end.is_month_end and (start.is_month_end or start.day > end.day):
            return whole
        return whole + (end.day - start.day) / 31


def cash_flows(terms: Terms, after: np.datetime64) -> tuple[Dates, Floats]:
    """For one of face value. Coupon dates run back from maturity, unadjusted."""
    end = np.datetime64(terms.maturity)
    span = max(int((end.astype("datetime64[M]") - after.astype("datetime64[M]")).astype(int)), 0)
    back = np.arange(0, span + 1 if terms.coupon else 1, 12 // terms.frequency)
    months = end.astype("datetime64[M]") - back.astype("timedelta64[M]")
    one_month, one_day = np.timedelta64(1, "M"), np.timedelta64(1, "D")
    same_day = months.astype("datetime64[D]") + (terms.maturity.day - 1) * one_day
    dates = np.minimum(same_day, (months + one_month).astype("datetime64[D]") - one_day)
    return dates, terms.coupon / 100 / terms.frequency + (back == 0)


def value_bond(terms: Terms, curve: Curve, dates: Dates) -> tuple[Floats, Floats]:
    """For one of face value on each date: its full price, and its slope to each tenor's rate.

    The quotes are taken as zero rates, compounded yearly over actual days / 365, joined by
    straight lines and flat beyond the ends. A day uses the tenors that had been quoted by then.
    """
    paid, amounts = cash_flows(terms, dates.min())
    rates = curve.rates.ffill().reindex(pd.DatetimeIndex(dates), method="ffill").to_numpy()
    quoted = dates[:, None] >= np.array(curve.first, dtype="datetime64[D]")
    prices, slopes = np.full(len(dates), np.nan), np.full(rates.shape, np.nan)
    for pattern in np.unique(quoted[quoted.any(axis=1)], axis=0):
        days, tenors = np.flatnonzero((quoted == pattern).all(axis=1)), np.flatnonzero(pattern)
        years = np.maximum((paid - dates[days, None]).astype(float), 0) / _DAYS_A_YEAR
        # (days, flows, tenors): each tenor's part in the rate of each flow.
        nodes = np.array(curve.years)[tenors]
        weights = np.stack([np.interp(years, nodes, unit) for unit in np.eye(len(tenors))], axis=2)
        growth = 1 + (weights * rates[days][:, None, tenors]).sum(axis=2)
        worth = np.where(years > 0, amounts * growth**-years, 0.0)
        prices[days], slopes[days] = worth.sum(axis=1), 0.0
        slopes[days[:, None], tenors] = ((-worth * years / growth)[:, :, None] * weights).sum(
            axis=1
        )
    return prices, slopes


@dataclass(frozen=True)
class Flows:
    """Several bonds on one day, to be valued as `value_bond` does on any number of curves."""

    years: Floats  # (payment dates,)
    weights: Floats  # (payment dates, tenors)
    amounts: sparse.csr_array  # (bonds, payment dates)

    @classmethod
    def of(cls, bonds: Sequence[Terms], tenors: Sequence[float], day: np.datetime64) -> "Flows":
        paid, amounts = zip(*(cash_flows(terms, day) for terms in bonds), strict=True)
        dates, place = np.unique(np.concatenate(paid), return_inverse=True)
        years = np.maximum((dates - day).astype(float), 0) / _DAYS_A_YEAR
        owner = np.repeat(np.arange(len(bonds)), [len(one) for one in paid])
        due = np.concatenate(amounts) * (years[place] > 0)
        weights = np.column_stack([np.interp(years, tenors, unit) for unit in np.eye(len(tenors))])
        return cls(years, weights, sparse.csr_array((due, (owner, place))))

    def prices(self, curves: Floats) -> Floats:
        """(curves, bonds), from (curves, tenors)."""
        discounts = (1 + self.weights @ curves.T) ** -self.years[:, None]
        return np.asarray(self.amounts @ discounts).T

    def slopes(self, curve: Floats, stakes: Floats) -> Floats:
        """Of the value of `stakes` of each bond, to each tenor's rate."""
        falls = -self.years * (1 + self.weights @ curve) ** (-self.years - 1)
        return np.asarray((stakes @ self.amounts * falls) @ self.weights)
