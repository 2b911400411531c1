"""Each currency's curve, from the series of the rates that are named as "USD 2Y"."""

from collections.abc import Container, Mapping
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from reporter.base.names import words
from reporter.config.inputs import CurveSettings, RateFile, SeriesFile
from reporter.errors import Fault, InputError, quoted
from reporter.inputs.market import OLDEST_QUOTE
from reporter.instruments.discounting import Curve
from reporter.instruments.factors import SPREAD, VOLATILITY
from reporter.load.market.finder import Found, PriceFinder
from reporter.load.market.gap_rates import as_percent
from reporter.load.market.prices import DAILY_SPACING, Need
from reporter.load.tenors import months_of, tenor_name

_DISCONTINUED = pd.Timedelta(days=35)
_AS_THE_US_TREASURY = {"3 MO", "6 MO", "1 YR", "5 YR", "10 YR"}
_USUAL = {VOLATILITY: (1.5, 300), SPREAD: (0, 15)}  # percent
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
    simulated = any(part.origin.spec.simulated for part in in_percent)
    return Curve(
        rates, years, first, origin.path, simulated, _par_frequency(in_percent, need, finder)
    )


def _par_frequency(parts: list[Found], need: Need, finder: PriceFinder) -> int | None:
    specs = [part.origin.spec for part in parts if isinstance(part.origin.spec, RateFile)]
    stated = {(spec.frequency or 2) if spec.quotes == "par" else None for spec in specs}
    if len(stated) > 1:
        cause = f"the files of the {need.key} curve differ in `quotes` or `frequency`."
        raise InputError(Fault("mixed_quotes", cause, "Make them agree.", specs[0].path))
    spelt = {part.key.partition(" ")[2] for part in parts}
    for spec in specs[:1]:
        is_par = spelt >= _AS_THE_US_TREASURY or "par" in words(PurePath(spec.path).name)
        noted = any((n.code, n.subject) == ("par_yields", need.key) for n in finder.log.notes)
        if is_par and not (spec.quotes or noted):
            finder.log.note("par_yields", spec.path, need.key)
    return next(iter(stated), None)


def trading_curve(need: Need, finder: PriceFinder, proxies: Mapping[str, CurveSettings]) -> Curve:
    """Daily where the rates or a proxy allow. Otherwise it gives values, but no VaR."""
    own, today = find_curve(need, finder), finder.as_of.date()
    if own and (daily := _daily(own, finder)):
        return daily
    if own and (finder.as_of - own.rates.index[-1]).days > OLDEST_QUOTE:
        own = None
    if need.key not in proxies:
        return replace(own, is_daily=False) if own else Curve.unknown(need.key, today)
    code = proxies[need.key].proxy
    if not (found := find_curve(replace(need, key=code), finder)) or not (
        proxy := _daily(found, finder)
    ):
        cause = f"the proxy of the {need.key} curve is {code}, and the rates have no daily one."
        raise InputError(Fault("no_curve", cause, "Add it, or name another.", value=code))
    finder.log.note("curve_proxy", None, need.key, proxy=code, quoted=bool(own))
    return _moving_as(proxy, own, need.key)


def _moving_as(proxy: Curve, own: Curve | None, currency: str) -> Curve:
    """Each day has its last own quotes, plus the proxy's change since. Without any, zero."""
    years = (own or proxy).years
    names = [f"{currency} {tenor_name(12 * term)}" for term in years]
    weights = np.array([np.interp(years, proxy.years, unit) for unit in np.eye(len(proxy.years))])
    moving = pd.DataFrame(proxy.rates.ffill().to_numpy() @ weights, proxy.rates.index, names)
    basis = -moving
    if own:
        then = moving.reindex(own.rates.index, method="ffill").fillna(moving.iloc[0])
        basis = (own.rates - then).ffill().bfill()
    # Shifted by one constant, the series show today's level, and their moves stay the proxy's.
    shift = basis.iloc[-1]
    return replace(
        own or proxy,
        rates=moving + shift,
        basis=basis - shift,
        first=[moving.index[0]] * len(years),
        simulated=proxy.simulated or bool(own and own.simulated),
        par_frequency=own.par_frequency if own else None,
        is_known=bool(own),
    )


def _daily(curve: Curve, finder: PriceFinder) -> Curve | None:
    """With a quote of each tenor on each working day, if it is quoted so often."""
    days = curve.rates.index.to_numpy("datetime64[D]")
    working = np.is_busday(days, busdaycal=finder.workdays)
    if working.sum() < 2 or np.quantile(np.diff(days).astype(int), 0.25) > DAILY_SPACING:
        return None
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
    return replace(curve, rates=rates, years=years.tolist(), first=first)


def _between(tenor: float, tenors: np.ndarray, changes: np.ndarray) -> float:
    known = ~np.isnan(changes)
    return float(np.interp(tenor, tenors[known], changes[known])) if known.any() else 0.0


def named_series(
    need: Need, kind: str, finder: PriceFinder, taken: Container[str]
) -> tuple[pd.Series, SeriesFile]:
    """A spread or a volatility, as decimals on working days; and its file."""
    name, parts = quoted(need.name), finder.find(need.key, is_currency=False)
    if not parts or need.key in taken:
        cause = f"{name} is also a price or a tenor." if parts else f"the rates have no {name}."
        remedy = "Rename it." if parts else f"Add that series. {finder.nearest(need.name)}"
        place = need.file, need.sheet, need.row
        raise InputError(Fault("no_rate", cause, remedy, *place, kind, need.name))
    levels = finder.join(as_percent(parts, name, _USUAL[kind]), need.name) / 100
    days, spec = levels.index.to_numpy("datetime64[D]"), parts[0].origin.spec
    if len(days) < 2 or np.quantile(np.diff(days).astype(int), 0.25) > DAILY_SPACING:
        cause = f"{name} is not quoted daily, as a risk factor must be."
        raise InputError(Fault("not_daily", cause, "Give daily quotes.", spec.path))
    if kind == VOLATILITY and levels.min() <= 0:
        cause, day = "a volatility must be above zero.", levels.index[int(levels.argmin())]
        raise InputError(parts[0].fault(day, "bad_value", cause, "Correct it, or empty the cell."))
    return levels[np.is_busday(days, busdaycal=finder.workdays)], spec
