"""Tells a managed exchange rate, whose VaR says nothing of the day that the peg ends."""

import math

from reporter.arrays import Floats
from reporter.diagnostics.descriptive import deviation

RECENT_DAYS = 60
_DAYS_A_YEAR = 250
_CALM_WINDOW = 0.03
_CALM_RECENTLY = 0.015  # a new peg after a break


def annual_volatility(moves: Floats) -> float:
    return deviation(moves) * math.sqrt(_DAYS_A_YEAR)


def managed_because(volatility: float, recent_volatility: float, *, listed: bool) -> list[str]:
    signs = {
        "calm_window": volatility < _CALM_WINDOW,
        "calm_recently": recent_volatility < _CALM_RECENTLY,
        "listed": listed,
    }
    return [code for code, holds in signs.items() if holds]
