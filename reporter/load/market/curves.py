"""Each currency's curve, from the series of the rates that are named as "USD 2Y"."""

import numpy as np
import pandas as pd

from reporter.errors import Fault, InputError, quoted
from reporter.instruments.discounting import Curve
from reporter.load.market.finder import PriceFinder
from reporter.load.market.gap_rates import as_percent
from reporter.load.market.prices import DAILY_SPACING, Need
from reporter.load.tenors import months_of, tenor_name

_DISCONTINUED = pd.Timedelta(days=35)
_ANOTHER_UNIT = 30  # times a tenor's largest rate; no curve is as steep


def find_curve(need: Need, finder: PriceFinder) -> Curve | None:
    tenors: dict[float, list[str]] = {}
    for key in dict.fromkeys(key for origin in finder.sets for key in origin.names):
        currency, _, period = key.partition(" ")
        if currency == need.key and (months := months_of(period)) is not None:
            tenors.setdefault(months, []).append(key)
    found = {
        months: parts
        for months, keys in sorted(tenors.items())
        if (parts := [part for key in keys for part in finder.find(key, is_currency=False)])
    }
    if not found:
        return None
    ends = {months: max(part.prices.index.max() for part in found[months]) for months in found}
    for months, end in ends.items():
        # Its last quote would bend the curve for ever.
        if max(ends.values()) - end > _DISCONTINUED:
            file, name = found.pop(months)[0].origin.spec.path, f"{need.key} {tenor_name(months)}"
            finder.log.note("tenor_dropped", file, name, date=f"{end:%Y-%m-%d}")
    names = [f"{need.key} {tenor_name(months)}" for months in found]
    in_percent = as_percent(
        [part for parts in found.values() for part in parts], f"the {need.key} curve"
    )
    by_part = iter(in_percent)
    columns = [
        finder.join([next(by_part) for _ in parts], name)
        for name, parts in zip(names, found.values(), strict=True)
    ]
    rates = pd.concat(columns, axis=1, keys=names, sort=True) / 100
    years = [months / 12 for months in found]
    first = [column.index[0] for column in columns]
    origin = in_percent[0].origin.spec
    for at, name in enumerate(names):
        beside = rates.iloc[:, max(at - 1, 0) : at + 2].abs().median().max()
        if beside > max(0.02, _ANOTHER_UNIT * rates[name].abs().max()):
            finder.log.note("suspect_tenor", origin.path, name)
    return Curve(
        rates, years, first, origin.path, any(part.origin.spec.simulated for part in in_percent)
    )


def trading_curve(need: Need, finder: PriceFinder) -> Curve:
    """One that bonds can be valued on each working day."""
    if (curve := find_curve(need, finder)) is None:
        cause = f"the rates have no curve for {need.key}, in which this bond is."
        remedy = f'Name its series as "{need.key} 2Y", or set curve = "{need.key}" on their file.'
        raise InputError(
            Fault("no_curve", cause, remedy, need.file, need.sheet, need.row, "currency", need.key)
        )
    days = curve.rates.index.to_numpy("datetime64[D]")
    working = np.is_busday(days, busdaycal=finder.workdays)
    if working.sum() < 2 or np.quantile(np.diff(days).astype(int), 0.25) > DAILY_SPACING:
        cause = f"the curve of {quoted(need.key)} is not quoted daily, as trading VaR needs."
        raise InputError(Fault("not_daily", cause, "Give daily rates.", curve.file))
    rates = curve.rates[working]
    kept = rates.notna().any().to_numpy()
    rates, years = rates.loc[:, kept].copy(), np.array(curve.years)[kept]
    first = [rates[name].dropna().index[0] for name in rates]
    carried = rates.ffill()
    for at, name in enumerate(rates.columns):
        if first[at] > rates.index[0]:
            # Only tenors that are older can speak for it.
            older = [other for other, start in enumerate(first) if start < first[at]]
            changes = carried.iloc[:, older].diff()[: first[at]].iloc[1:].to_numpy()
            moves = [_between(years[at], years[older], day) for day in changes]
            level = rates[name][first[at]] - np.cumsum(moves[::-1])[::-1]
            rates.loc[rates.index < first[at], name] = level
            finder.log.note("tenor_extended", curve.file, name, until=f"{first[at]:%Y-%m-%d}")
    return Curve(rates, years.tolist(), first, curve.file, curve.simulated)


def _between(tenor: float, tenors: np.ndarray, changes: np.ndarray) -> float:
    known = ~np.isnan(changes)
    return float(np.interp(tenor, tenors[known], changes[known])) if known.any() else 0.0
