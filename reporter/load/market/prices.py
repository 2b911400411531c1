"""The price series of a book: found, checked, and lengthened by their proxies."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from reporter.base.arrays import is_constant
from reporter.base.names import name_key
from reporter.config.inputs import SeriesSettings
from reporter.config.settings import Settings
from reporter.errors import Fault, InputError, quoted, suggest
from reporter.inputs.market import OLDEST_QUOTE, MarketData
from reporter.load.market import quality
from reporter.load.market.finder import Found, PriceFinder
from reporter.results.record import Note

# Quotes further apart than this, as a rule, are not daily ones.
DAILY_SPACING = 4


@dataclass(frozen=True)
class Need:
    """A series that the positions call for, and the first row that does."""

    key: str
    name: str
    is_currency: bool
    currency: str  # in which its price is taken to be
    file: str
    sheet: str | None
    row: int


@dataclass
class Gatherer:
    """`managed` are the currencies that the rulebook or the settings list as such."""

    finder: PriceFinder
    settings: Settings
    managed: Collection[str]
    _days_off: set[pd.Timestamp] = field(default_factory=set)
    _weekends_worked: set[pd.Timestamp] = field(default_factory=set)

    def gather(self, needs: list[Need], settings_file: str) -> MarketData:
        log = self.finder.log
        self._check_options(needs, settings_file)
        options = {name_key(name): option for name, option in self.settings.series.items()}
        columns, files, simulated, proxied = {}, {}, set(), set()
        for need in needs:
            option = options.get(need.key, SeriesSettings())
            with log.gathering():
                prices, parts = self._series(need, need.name, option)
                if option.proxy:
                    proxy, more = self._series(need, option.proxy, option)
                    longer = _lengthen(prices, proxy, option)
                    if added := len(longer) - len(prices):
                        until = f"{prices.index[0]:%Y-%m-%d}"
                        log.note(
                            "proxy", None, need.name, proxy=option.proxy, days=added, until=until
                        )
                        proxied.add(need.key)
                        prices, parts = longer, parts + more
                    if (self.finder.as_of - prices.index[-1]).days > OLDEST_QUOTE:
                        since = f"{prices.index[-1]:%Y-%m-%d}"
                        log.note("proxy_after", None, need.name, proxy=option.proxy, since=since)
                        proxied.add(need.key)
                        prices = _continue(prices, proxy, option)
                log.notes += self._doubts(need, prices, option)
                columns[need.key], files[need.key] = prices, parts[0].origin.spec.path
                if any(part.origin.spec.simulated for part in parts):
                    simulated.add(need.key)
        if self._days_off:
            log.note("days_off", None, count=len(self._days_off))
        if self._weekends_worked:
            log.note("working_weekend", None, count=len(self._weekends_worked))
        absolute = {key for key, option in options.items() if option.changes == "absolute"}
        table = pd.DataFrame(columns, index=None if columns else pd.DatetimeIndex([])).sort_index()
        log.notes += quality.lags(table, files, {need.key: need.name for need in needs})
        return MarketData(
            as_of=self.finder.as_of.date(),
            currency=self.finder.currency,
            weekmask=self.finder.workdays.weekmask,
            holidays=self.finder.workdays.holidays,
            prices=table,
            curves={},
            files=files,
            absolute=frozenset(absolute),
            simulated=frozenset(simulated),
            proxied=frozenset(proxied),
        )

    def _check_options(self, needs: list[Need], settings_file: str) -> None:
        known = {key: name for origin in self.finder.sets for key, name in origin.names.items()}
        known |= {need.key: need.name for need in needs}
        lags = self.settings.var.garch.lags
        for name in [*self.settings.series, *(lags if isinstance(lags, dict) else ())]:
            if name_key(name) not in known:
                cause = f"the settings name {quoted(name)}, which no input has."
                hint = suggest(name, known.values())
                self.finder.log.faults.append(Fault("unknown_series", cause, hint, settings_file))

    def _series(
        self, need: Need, name: str, option: SeriesSettings
    ) -> tuple[pd.Series, list[Found]]:
        """On working days only: weekend quotes repeat Friday's, and would dilute volatility."""
        parts = _find(need, name, self.finder, option)
        prices = self._in_force(self.finder.join(parts, name), name)
        if option.scale and name == need.name:
            prices = prices * option.scale
        working = np.is_busday(
            prices.index.to_numpy("datetime64[D]"), busdaycal=self.finder.workdays
        )
        if not working.any():
            cause = f"no quote of {quoted(name)} falls on a working day."
            remedy = "Check its dates, and `weekend` and `holidays` under [bank]."
            raise InputError(Fault("no_prices", cause, remedy, parts[0].origin.spec.path))
        self._days_off.update(prices.index[~working])
        usual = np.is_busday(prices.index.to_numpy("datetime64[D]"), self.settings.bank.weekmask)
        self._weekends_worked.update(prices.index[working & ~usual])
        return prices[working], parts

    def _in_force(self, prices: pd.Series, name: str) -> pd.Series:
        """Rates dated by their day of effect run Tuesday to Saturday, which holds on Monday."""
        days = prices.index.to_numpy("datetime64[D]")
        following = np.busday_offset(days, 0, "forward", busdaycal=self.finder.workdays)
        off = (following != days) & ~np.is_busday(days)
        if not off.any():
            return prices
        unquoted = off & ~np.isin(following, days) & (following <= np.datetime64(self.finder.as_of))
        if unquoted.sum() < max(off.sum() / 2, len(days) / 20, 2):
            return prices
        self.finder.log.note("rolled_forward", None, name, count=int(unquoted.sum()))
        moved = prices.set_axis(pd.DatetimeIndex(np.where(unquoted, following, days)).as_unit("s"))
        return moved.groupby(level=0).last()

    def _doubts(self, need: Need, prices: pd.Series, option: SeriesSettings) -> Iterator[Note]:
        # A peg stands still by design; it has a finding of its own.
        if not (need.is_currency and (need.key in self.managed or is_constant(prices.to_numpy()))):
            yield from quality.still_runs(need.name, prices)
        if option.changes == "absolute":
            yield Note(code="absolute_changes", subject=need.name)
        else:
            yield from quality.jumps(need.name, prices, is_currency=need.is_currency)
            if need.is_currency:
                yield from quality.odd_level(need.key, self.finder.currency, prices)


def _find(need: Need, name: str, finder: PriceFinder, option: SeriesSettings) -> list[Found]:
    parts = finder.find(name_key(name), is_currency=need.is_currency)
    if not parts:
        cause = f"there are no prices for {quoted(name)}."
        place = need.file, need.sheet, need.row
        raise InputError(Fault("no_prices", cause, finder.hint(name), *place, value=need.name))
    remedy = (
        "Correct it, or leave the cell empty. If the price is real, set"
        f' changes = "absolute" under [series.{quoted(name)}].'
    )
    faults = [
        fault for part in parts if name == need.name and (fault := _other_currency(need, part))
    ]
    for part in parts:
        values = part.prices.to_numpy()
        unusable = np.isinf(values) | ((values <= 0) & (option.changes == "relative"))
        for day in part.prices.index[unusable][:3]:
            cause = f"{quoted(name)} is not above zero on {day:%Y-%m-%d}, so it has no return."
            faults.append(part.fault(day, "negative_price", cause, remedy))
    if faults:
        raise InputError(*faults)
    days = np.unique(
        np.concatenate([part.prices.index.to_numpy("datetime64[D]") for part in parts])
    )
    if len(days) > 2 and np.quantile(np.diff(days).astype(int), 0.25) > DAILY_SPACING:
        cause = f"{quoted(name)} is quoted weekly or monthly, and trading VaR needs daily prices."
        raise InputError(Fault("not_daily", cause, "Give daily prices.", parts[0].origin.spec.path))
    return parts


def _other_currency(need: Need, part: Found) -> Fault | None:
    """The file says that the price is in one currency, and it would be taken as another."""
    origin, stated = part.origin, part.origin.stated_currencies(part.key)
    if need.is_currency:
        expected = origin.quoting.base or need.currency
        remedy = 'Say so on this file: base = "{}".'
        stated = set() if origin.quoting.quote == "indirect" else stated
    else:
        expected, remedy = need.currency, "Give its positions the `currency` {}."
        stated = stated or set(filter(None, [origin.quoting.base]))
    if not (others := sorted(stated - {expected})):
        return None
    cause = f"{quoted(need.name)} is priced in {others[0]} here, but would be taken as {expected}."
    return part.fault(part.prices.index[-1], "wrong_currency", cause, remedy.format(others[0]))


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


def _continue(prices: pd.Series, proxy: pd.Series, option: SeriesSettings) -> pd.Series:
    """After its last quote likewise."""
    end, last = prices.index[-1], prices.iloc[-1]
    joint, after = proxy.asof(end), proxy[proxy.index > end]
    later = after - joint + last if option.changes == "absolute" else after / joint * last
    return prices.combine_first(later.dropna())
