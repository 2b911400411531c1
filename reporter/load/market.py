"""The price series of a book: found, checked, and lengthened by their proxies."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.config.inputs import SeriesSettings
from reporter.errors import Fault, InputError, quoted, suggest
from reporter.load import vocabulary
from reporter.load.prices import Found, PriceFinder

# Quotes further apart than this, as a rule, are not daily ones.
_DAILY_SPACING = 4


@dataclass(frozen=True)
class Need:
    """A series that the positions call for, and the first row that does."""

    key: str
    name: str
    is_currency: bool
    file: str
    sheet: str | None
    row: int


@dataclass(frozen=True)
class MarketData:
    """`prices` has a column a key, on working days. Currencies are in the reporting currency."""

    prices: pd.DataFrame
    files: dict[str, str]
    absolute: frozenset[str]
    simulated: frozenset[str]
    proxied: frozenset[str]


def gather(
    needs: list[Need],
    finder: PriceFinder,
    options: Mapping[str, SeriesSettings],
    settings_file: str,
) -> MarketData:
    by_key = {vocabulary.key(name): option for name, option in options.items()}
    known = {key: name for origin in finder.sets for key, name in origin.names.items()}
    known |= {need.key: need.name for need in needs}
    for name in options:
        if vocabulary.key(name) not in known:
            cause = f"[series] names {quoted(name)}, which no input has."
            hint = suggest(name, known.values())
            finder.log.faults.append(Fault("unknown_series", cause, hint, settings_file))

    columns, files, simulated, proxied = {}, {}, set(), set()
    days_off: set[pd.Timestamp] = set()
    for need in needs:
        option = by_key.get(need.key, SeriesSettings())
        with finder.log.gathering():
            parts = _find(need, need.key, finder, option)
            prices = _on_workdays(finder.join(parts, need.name), finder, days_off)
            if prices.empty:
                cause = f"no quote of {quoted(need.name)} falls on a working day."
                remedy = "Check its dates, and `weekend` and `holidays` under [bank]."
                raise InputError(Fault("no_prices", cause, remedy, parts[0].origin.spec.path))
            if option.proxy:
                proxy = _find(need, vocabulary.key(option.proxy), finder, option)
                longer = _lengthen(
                    prices, _on_workdays(finder.join(proxy, option.proxy), finder, days_off), option
                )
                if added := len(longer) - len(prices):
                    until = f"{prices.index[0]:%Y-%m-%d}"
                    finder.log.note(
                        "proxy", None, need.name, proxy=option.proxy, days=added, until=until
                    )
                    proxied.add(need.key)
                    prices, parts = longer, parts + proxy
            columns[need.key], files[need.key] = prices, parts[0].origin.spec.path
            if any(part.origin.spec.simulated for part in parts):
                simulated.add(need.key)
    if days_off:
        finder.log.note("days_off", None, count=len(days_off))
    absolute = {key for key, option in by_key.items() if option.changes == "absolute"}
    table = pd.DataFrame(columns, index=None if columns else pd.DatetimeIndex([])).sort_index()
    return MarketData(table, files, frozenset(absolute), frozenset(simulated), frozenset(proxied))


def _find(need: Need, key: str, finder: PriceFinder, option: SeriesSettings) -> list[Found]:
    name = need.name if key == need.key else str(option.proxy)
    parts = finder.find(key, is_currency=need.is_currency)
    if not parts:
        cause = f"there are no prices for {quoted(name)}."
        place = need.file, need.sheet, need.row
        raise InputError(Fault("no_prices", cause, finder.hint(name), *place, value=need.name))
    for part in parts:
        sound = np.isfinite(part.prices) & ((part.prices > 0) | (option.changes == "absolute"))
        for day in part.prices.index[~sound][:3]:
            cause = f"{quoted(name)} is not above zero on {day:%Y-%m-%d}, so it has no return."
            remedy = (
                "Correct it, or leave the cell empty. If the price is real, set"
                f' changes = "absolute" under [series.{quoted(name)}].'
            )
            finder.log.faults.append(part.fault(day, "negative_price", cause, remedy))
    days = np.unique(
        np.concatenate([part.prices.index.to_numpy("datetime64[D]") for part in parts])
    )
    if len(days) > 2 and np.quantile(np.diff(days).astype(int), 0.25) > _DAILY_SPACING:
        cause = f"{quoted(name)} is quoted weekly or monthly, and trading VaR needs daily prices."
        raise InputError(Fault("not_daily", cause, "Give daily prices.", parts[0].origin.spec.path))
    return parts


def _on_workdays(prices: pd.Series, finder: PriceFinder, days_off: set[pd.Timestamp]) -> pd.Series:
    """Weekend quotes repeat Friday's, and would dilute volatility."""
    working = np.is_busday(prices.index.to_numpy("datetime64[D]"), busdaycal=finder.workdays)
    days_off.update(prices.index[~working])
    return prices[working]


def _lengthen(prices: pd.Series, proxy: pd.Series, option: SeriesSettings) -> pd.Series:
    """Before its first quote a series moves as its proxy did."""
    start = prices.index[0]
    before = proxy[proxy.index < start]
    if before.empty:
        return prices
    joint, first = proxy[proxy.index <= start].iloc[-1], prices.iloc[0]
    absolute = option.changes == "absolute"
    earlier = before - joint + first if absolute else before / joint * first
    return prices.combine_first(earlier)
