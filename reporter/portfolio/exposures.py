"""From units of instruments to exposures to risk factors. Nothing downstream knows the types."""

from dataclasses import dataclass

import numpy as np

from reporter.base.arrays import Dates, Floats
from reporter.load.market.curves import Curve
from reporter.portfolio.bonds import value_bond
from reporter.portfolio.holdings import Instrument, Valuer


@dataclass(frozen=True)
class RiskFactor:
    """A price, or one tenor of the curve of `currency`."""

    key: str
    name: str
    type: str
    currency: str
    absolute: bool
    years: float = 0.0


def factors_of(
    instruments: list[Instrument], curves: dict[str, Curve], absolute: frozenset[str]
) -> list[RiskFactor]:
    prices = [
        RiskFactor(one.key, one.name, one.type, one.currency, one.key in absolute)
        for one in instruments
        if not one.terms
    ]
    return prices + [
        RiskFactor(name, name, "rate", currency, absolute=True, years=years)
        for currency in sorted({one.currency for one in instruments if one.terms})
        for name, years in zip(curves[currency].rates.columns, curves[currency].years, strict=True)
    ]


def expose(
    units: Floats, dates: Dates, valuer: Valuer, factors: list[RiskFactor]
) -> tuple[Floats, dict[str, float]]:
    """(days, factors): money for a move of one. Also each bond's last slope to its curve."""
    column = {factor.key: at for at, factor in enumerate(factors)}
    prices, stakes = valuer.prices(dates), units * valuer.exchange_rates(dates)
    exposures, last_slopes = np.zeros((len(dates), len(factors))), {}
    for at, instrument in enumerate(valuer.instruments):
        held = units[:, at] != 0
        if instrument.terms:
            curve = valuer.curves[instrument.currency]
            slopes = value_bond(instrument.terms, curve, dates)[1] * stakes[:, [at]]
            exposures[:, [column[str(name)] for name in curve.rates]] += np.where(
                held[:, None], slopes, 0.0
            )
            last_slopes[instrument.key] = float(slopes[-1].sum())
        else:
            size = stakes[:, at] * (
                1.0 if factors[column[instrument.key]].absolute else prices[:, at]
            )
            exposures[:, column[instrument.key]] = np.where(held, size, 0.0)
    return exposures, last_slopes
