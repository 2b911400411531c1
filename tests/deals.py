"""Rows of deals, and a market for them, in a bank that reports in manat."""

import numpy as np
import pandas as pd

from tests.projects import END, random_prices

PRICES = random_prices(330, ("USD", "EUR", "ACME", "OIL"))
_TENORS = [f"{code} {tenor}" for code in ("AZN", "USD") for tenor in ("3M", "2Y", "10Y")]
RATES = 6 + 3 * np.log(random_prices(330, [*_TENORS, "Vol", "Credit"], seed=2) / 2)
SPOT = PRICES.iloc[-1]
CAPITAL = f"date,total_capital,tier1,rwa,rwa_fx\n{END},5e7,4e7,3e8,0"

FORWARD = {"type": "fx_forward", "currency": "USD", "maturity": "2026-09-30", "strike": SPOT.USD}
DEPOSIT = {"type": "deposit", "maturity": "2026-09-30", "coupon": 6, "start": "2025-01-15"}
BOND = {"type": "bond", "maturity": "2030-06-15", "coupon": 6, "frequency": 2, "issuer": "other"}
SWAP = BOND | {"type": "swap", "issuer": None, "reset": "2026-03-15", "floating_rate": 5}
FLOATER = BOND | {"reset": "2026-03-15", "coupon": 5, "frequency": 4}
FUTURE = {
    "type": "future",
    "maturity": "2026-06-19",
    "underlying": "ACME",
    "underlying_type": "equity",
}
CALL = FUTURE | {"type": "option", "right": "call", "strike": SPOT.ACME, "volatility": 15}
PUT = CALL | {"right": "put"}
FX_CALL = CALL | {
    "underlying": "USD",
    "underlying_type": "fx",
    "strike": SPOT.USD,
    "volatility": "Vol",
}
ACROSS = SWAP | {"currency": "USD", "counter_currency": "AZN", "counter_amount": 1e6 * SPOT.USD}
EACH = [FORWARD, DEPOSIT, SWAP, ACROSS, FLOATER | {"spread": "Credit"}, FUTURE, PUT, FX_CALL]


def sold(row):
    return row | {"amount": -row.get("amount", 1e6)}


def table(rows):
    """By default a row is of a million, today."""
    named = (
        {"date": END, "instrument": f"Deal {at}", "amount": 1e6} | row
        for at, row in enumerate(rows)
    )
    return pd.DataFrame(named).set_index("date")


def holding(project, *rows, **others):
    given = {"prices": PRICES, "rates": RATES, "capital": CAPITAL} | others
    return project.write(positions=table(rows), **given)
