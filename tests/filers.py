"""Made-up banks that report in euros under the CRR."""

import datetime as dt

import numpy as np
import pandas as pd

from tests.projects import random_prices

DAY = dt.date(2026, 9, 30)
LEI = "DUMMYLEI123456789080"
FILER = f'rulebook = "crr"\nlei = "{LEI}"\ncountry = "DE"\nfx_rows_include = ["securities"]'
CAPITAL = f"date,total_capital,tier1,cet1,rwa,rwa_fx\n{DAY},5e8,4e8,4e8,3e9,0"
_NAMES = (
    "USD",
    "JPY",
    "GBP",
    "CHF",
    "CAD",
    "AZN",
    "GEL",
    "XAU",
    "ACME",
    "BETA",
    "GAMMA",
    "OIL",
    "XAG",
)
_TENORS = [f"{code} {tenor}" for code in ("EUR", "USD", "GEL") for tenor in ("3M", "2Y", "10Y")]


def prices(day=DAY):
    """Each is one on the last day."""
    table = random_prices(330, _NAMES, end=day)
    return table / table.iloc[-1]


def fx(code, assets, liabilities, **more):
    return {"type": "fx", "instrument": code, "assets": assets, "liabilities": liabilities, **more}


def bond(name, amount, maturity, issuer="other", rating="", **more):
    terms = {"maturity": maturity, "coupon": 4, "frequency": 1, "issuer": issuer, "rating": rating}
    return {"type": "bond", "instrument": name, "amount": amount, **terms, **more}


def share(name, amount, market, **more):
    return {"type": "equity", "instrument": name, "amount": amount, "market": market, **more}


def deal(kind, name, amount, **more):
    return {"type": kind, "instrument": name, "amount": amount, "maturity": "2027-06-18", **more}


def option(name, amount, underlying, kind):
    terms = {"right": "call", "strike": 1.02, "volatility": 12}
    return deal("option", name, amount, underlying=underlying, underlying_type=kind, **terms)


# MAR40.61, in millions; the euro's own row closes the balance sheet.
BASEL_FX = [
    fx(code, 1e6 * max(net, 0), 1e6 * max(-net, 0))
    for code, net in {
        "JPY": 50,
        "CHF": 100,
        "GBP": 150,
        "CAD": -20,
        "USD": -180,
        "XAU": -35,
    }.items()
] + [fx("EUR", 1000e6, 1065e6)]
CURRENCIES = [
    fx("EUR", 4e9, 4.02e9),
    fx("USD", 6e8, 5.9e8, off_balance_assets=3e7, off_balance_liabilities=1e7),
    fx("AZN", 9e6, 1e6),
    fx("GEL", 2e6, 5e6),
]
SECURITIES = [
    bond("Bund 2027", 4e7, "2027-01-15", "government", "AAA"),
    bond("Bank 2029", 2e7, "2029-03-01", rating="A"),
    bond("Bank 2029", -5e6, "2029-03-01", rating="A"),
    bond("Mill 2034", -1e7, "2034-06-30", rating="BB"),
    bond("Junk 2028", 3e6, "2028-05-30", rating="B-", currency="USD"),
    bond("Lari 2027", 1e6, "2027-12-01", "government", "BB", currency="GEL"),
    share("ACME", 6e6, "DE"),
    share("BETA", -2e6, "France"),
    share("GAMMA", 1e6, "US", currency="USD"),
]
GOODS = [
    {"type": "commodity", "instrument": "OIL", "assets": 5e6, "liabilities": 2e6, "frtb_bucket": 2},
    {"type": "commodity", "instrument": "XAG", "amount": -1e6},
]
_SWAP = {"maturity": "2031-09-15", "coupon": 3, "reset": "2026-12-15", "floating_rate": 2.5}
DEALS = [
    deal("fx_forward", "Forward", -8e6, currency="USD", strike=1.01),
    deal("swap", "Swap", -2e7, **_SWAP),
    deal("swap", "Dollar swap", 5e6, currency="USD", **_SWAP),
    deal("future", "Share future", -1e6, underlying="ACME", underlying_type="equity"),
    deal("future", "Oil future", -1e6, underlying="OIL", underlying_type="commodity"),
    option("Dollar call", -4e6, "USD", "fx"),
    option("Share call", -1e6, "BETA", "equity"),
    option("Oil call", -1e6, "OIL", "commodity"),
]


def filer(project, *rows, day=DAY, bank=FILER, **others):
    table = pd.DataFrame([{"date": day} | row for row in rows]).set_index("date")
    rates = 3 + 2 * np.log(random_prices(330, _TENORS, seed=2, end=day) / 2)
    given = {"prices": prices(day), "rates": rates, "capital": CAPITAL} | others
    return project.write(currency="EUR", bank=bank, positions=table, **given)
