"""Zero rates from par yields. Tenors up to a year are bills, and longer ones bonds at par."""

import numpy as np

from reporter.base.arrays import Dates, Floats
from reporter.instruments.schedules import DAYS_A_YEAR, months_later

_NEWTON_STEPS = 30


def bootstrap(days: Dates, yields: Floats, tenors: Floats, frequency: int) -> tuple[Floats, Floats]:
    """The zero rates of (states, tenors) of `yields`, and their slopes: (states, zeros, yields).

    All tenors are solved at once, since a payment may fall a few days past its own tenor.
    """
    years, accruals, owner = _payments(days, tenors, frequency)
    weights = np.stack([np.interp(years, tenors, unit) for unit in np.eye(len(tenors))], axis=-1)
    of_tenor = np.eye(len(tenors))[:, owner]
    is_last = np.append(owner[1:] != owner[:-1], True)
    known = np.asarray(np.isfinite(yields).all(axis=1))
    zeros = np.where(known[:, None], yields, 0.0)
    amounts = zeros[:, owner] * accruals + is_last
    for _ in range(_NEWTON_STEPS):
        growth = 1 + (weights @ zeros[..., None])[..., 0]
        factors = growth**-years
        slopes = (of_tenor * (-amounts * factors * years / growth)[:, None, :]) @ weights
        off = (amounts * factors) @ of_tenor.T - 1
        if np.abs(off).max(initial=0) < 1e-14:
            break
        zeros = np.maximum(zeros - np.linalg.solve(slopes, off[..., None])[..., 0], -0.9)
    annuities = (accruals * factors) @ of_tenor.T
    to_yields = -np.linalg.inv(slopes) * annuities[:, None, :]
    return np.where(known[:, None], zeros, np.nan), to_yields


def _payments(days: Dates, tenors: Floats, frequency: int) -> tuple[Floats, Floats, np.ndarray]:
    """The years to each, as (days, payments); the years of interest that it pays; and its tenor."""
    years, accruals, owner = [], [], []
    for at, tenor in enumerate(tenors.tolist()):
        if tenor <= 1:
            term = max(tenor, 1 / DAYS_A_YEAR)
            years.append(np.full((len(days), 1), term))
            accruals.append(np.array([term]))
        else:
            months = np.arange(round(12 * tenor), 0, -12 // frequency)[::-1]
            dates = months_later(days[:, None], months)
            years.append((dates - days[:, None]).astype(float) / DAYS_A_YEAR)
            accruals.append(np.diff(months, prepend=0) / 12)
        owner.append(np.full(len(accruals[-1]), at))
    return np.hstack(years), np.concatenate(accruals), np.concatenate(owner)
