"""The demo bank's deposits and derivatives, and the two series that they name. All is simulated."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import reporter
from reporter.results import Results

SEED, DESK = 20261001, "Derivatives"
_DEALS = """\
type,instrument,currency,amount,maturity,strike,coupon,frequency,start,margin,underlying,\
underlying_type,right,volatility,yield,issuer,rating,spread,market,obligor,sector
deposit,Interbank placement,AZN,12000000,2027-01-15,,8,,2025-07-15
fx_forward,Dollar swap: near leg,USD,-5000000,2026-10-20,1.738
fx_forward,Dollar swap: far leg,USD,5000000,2027-04-20,1.771
fx_forward,Client forward,USD,2000000,2026-12-15,1.752
swap,Eurobond hedge,USD,-4000000,2031-09-03,,4.1,2
future,Index hedge,USD,-2000,2026-12-18,,,,,,Demo Index Fund,equity,,,,,,,US
option,Euro call sold,AZN,-2500000,2027-01-29,2.05,,,,,EUR,fx,call,EUR volatility,2
option,Euro put sold,AZN,-1500000,2026-11-30,1.95,,,,,EUR,fx,put,EUR volatility,2
option,Energy put bought,AZN,30000,2027-03-19,40,,,,,Demo Energy,equity,put,24,,,,,AZ
bond,Demo Telecom Floater,AZN,4000000,2029-02-12,,,4,,1.5,,,,,,\
other,BB,Demo spread,,Demo Telecom,telecoms
"""
# Each floating leg's index, and the first of its quarterly resets.
_FLOATING = {
    "Eurobond hedge": ("USD 3M", "2025-06-03"),
    "Demo Telecom Floater": ("AZN 3M", "2025-05-12"),
}
_SETTINGS = """\
[bank]
name = "Deals"
currency = "AZN"
[inputs]
positions = "{0}/deals.csv"
prices = [
    {{ path = "{0}/ecb_rates.csv", base = "EUR", quote = "indirect", cross = {{ USD = 1.70 }} }},
    "{0}/simulated_prices.csv",
]
rates = ["{0}/simulated_curves.csv", "{0}/simulated_series.csv"]
[var]
methods = ["historical"]
[backtest]
days = 297
"""


def simulated_deals(curves: pd.DataFrame, first: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The same deals on each day from `first`; and a volatility and a spread, in percent."""
    header, *lines = (line.split(",") for line in _DEALS.splitlines())
    days, parts = curves[first:].index, []
    for deal in (dict(zip(header, line, strict=False)) for line in lines):
        rows = pd.DataFrame({"desk": DESK, **deal}, days)
        if floating := _FLOATING.get(deal["instrument"]):
            resets = pd.date_range(floating[1], periods=8, freq=pd.DateOffset(months=3))
            following = resets.searchsorted(days, "right")
            fixed = curves[floating[0]].reindex(resets[following - 1], method="ffill").to_numpy()
            rate = "coupon" if deal["type"] == "bond" else "floating_rate"
            rows[rate] = (fixed + float(deal.get("margin") or 0)).round(2)
            rows["reset"] = resets[following]
        parts.append(rows)

    generator = np.random.default_rng(SEED)
    series = {}
    for name, last, daily in (("EUR volatility", 7.5, 0.02), ("Demo spread", 1.8, 0.012)):
        logs = lfilter([1], [1, -0.995], daily * generator.standard_normal(len(curves)))
        series[name] = last * np.exp(logs - logs[-1])
    return pd.concat(parts).sort_index(kind="stable"), pd.DataFrame(series, curves.index).round(3)


def pnl_of_deals(folder: Path) -> pd.DataFrame:
    """What the market did to them, and some dealing."""
    with tempfile.TemporaryDirectory() as work:
        settings = Path(work) / "report.toml"
        settings.write_text(_SETTINGS.format(folder.as_posix()), encoding="utf-8")
        results = reporter.compute(settings)
    assert isinstance(results, Results)
    daily = results.backtests[0].daily
    pnl = daily.pnl + np.random.default_rng(SEED).normal(300, 2_000, len(daily.pnl))
    return pd.DataFrame(
        {"desk": DESK, "actual": pnl.round()}, pd.DatetimeIndex(daily.date, name="date")
    )
