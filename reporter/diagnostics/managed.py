"""Tells a managed exchange rate, whose VaR says nothing of the day that the peg ends."""

import math

import numpy as np

from reporter.base.arrays import Floats
from reporter.diagnostics.descriptive import deviation

RECENT_DAYS = 60
_DAYS_A_YEAR = 250
_CALM_WINDOW = 0.03
_CALM_RECENTLY = 0.015  # a new peg after a break


def annual_volatility(moves: Floats) -> float:
    return deviation(moves) * math.sqrt(_DAYS_A_YEAR)


def managed_because(moves: Floats, window: int, *, listed: bool) -> list[str]:
    recent = moves[-RECENT_DAYS:]
    calm = annual_volatility(recent) < _CALM_RECENTLY
    # Else the warning would lapse for three months after each devaluation.
    others = np.delete(recent, np.abs(recent).argmax())
    signs = {
        "calm_window": annual_volatility(moves[-window:]) < _CALM_WINDOW,
        "calm_recently": calm,
        "one_jump": not calm and len(others) >= 20 and annual_volatility(others) < _CALM_RECENTLY,
        "listed": listed,
    }
    return [code for code, holds in signs.items() if holds]
