"""Finds each price that the book needs among all the files, and derives crosses."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reporter.base.names import name_key
from reporter.errors import Fault, InputError, quoted, suggest
from reporter.load.log import Log
from reporter.load.market.series import SeriesSet


@dataclass(frozen=True)
class Found:
    """A series in the units that the book needs, and the file's series that it came from."""

    prices: pd.Series
    origin: SeriesSet
    key: str

    def fault(self, day: pd.Timestamp, code: str, cause: str, remedy: str) -> Fault:
        return self.origin.fault(self.key, day, code, cause, remedy)


@dataclass(frozen=True)
class PriceFinder:
    sets: list[SeriesSet]
    currency: str
    as_of: pd.Timestamp
    workdays: np.busdaycalendar
    log: Log

    def find(self, key: str, *, is_currency: bool) -> list[Found]:
        """Every file's part of one series, up to the as-of date."""
        if is_currency:
            parts = [*self._direct(key), *self._crossed(key)]
        else:
            parts = [
                Found(origin.table[key], origin, key) for origin in self.sets if key in origin.names
            ]
        cut = (Found(part.prices[: self.as_of].dropna(), part.origin, part.key) for part in parts)
        return [part for part in cut if len(part.prices)]

    def join(self, parts: list[Found], name: str) -> pd.Series:
        joined = parts[0].prices
        for part in parts[1:]:
            mine, theirs = part.prices.align(joined, join="inner")
            for day in mine.index[~np.isclose(mine, theirs, rtol=1e-9, atol=0)][:3]:
                other = next(other for other in parts if day in other.prices.index)
                cause = (
                    f"{quoted(name)} has two prices for {day:%Y-%m-%d}: {mine[day]:.10g} here,"
                    f" and {theirs[day]:.10g} in {other.origin.spec.path}."
                )
                remedy = "Take each series from one source."
                self.log.faults.append(part.fault(day, "two_prices", cause, remedy))
            joined = joined.combine_first(part.prices)
        return joined

    def hint(self, name: str) -> str:
        if any(name_key(name) in origin.names for origin in self.sets):
            return f"Its series has no quote up to {self.as_of:%Y-%m-%d}."
        remedy = f"Add its prices, or name a file's only series: series = {quoted(name)}."
        return f"{remedy} {self.nearest(name)}"

    def nearest(self, name: str) -> str:
        return suggest(name, [name for origin in self.sets for name in origin.names.values()])

    def _is_direct(self, origin: SeriesSet) -> bool:
        return origin.quoting.base in (None, self.currency)

    def _direct(self, key: str) -> Iterator[Found]:
        """From files in the reporting currency, where a heading may be a pair such as USD/AZN."""
        pair = re.compile(rf"{re.escape(key)}(\s?[/_ -]?\s?{self.currency}(=X| CURNCY)?)?")
        for origin in filter(self._is_direct, self.sets):
            for column in filter(pair.fullmatch, origin.names):
                self._refuse_other_base(origin)
                yield Found(_in_base(origin, column), origin, column)

    def _crossed(self, key: str) -> Iterator[Found]:
        for origin in self.sets:
            base = str(origin.quoting.base)
            if self._is_direct(origin) or (key != base and key not in origin.names):
                continue
            if key == base and any(self._direct(key)):
                continue
            via, rate = self._link(origin)
            # What another file gives directly is not derived from it again.
            if key == via and not origin.quoting.cross:
                continue
            prices = _in_base(origin, key) / _in_base(origin, via) * rate
            yield Found(prices, origin, via if key == base else key)

    def _link(self, origin: SeriesSet) -> tuple[str, pd.Series | float]:
        """A currency that ties a file to the reporting currency, and its price in that."""
        base, path = str(origin.quoting.base), origin.spec.path
        if origin.quoting.cross:
            via, rate = origin.quoting.cross
            if via != base and via not in origin.names:
                cause = f"`cross` names {via}, which the file does not quote."
                raise InputError(Fault("no_cross", cause, suggest(via, origin.names), path))
            self._note_once("fixed_cross", path, via, base=base, rate=rate)
            return via, rate
        if self.currency in origin.names:
            self._note_once("cross", path, self.currency, base=base)
            return self.currency, 1.0
        for via in (base, "USD", "EUR"):
            if via == base or via in origin.names:
                parts = list(self._direct(via))
                if via == base and not parts:
                    others = [other for other in self.sets if other.quoting.base != base]
                    parts = list(replace(self, sets=others)._crossed(via))
                if parts:
                    self._note_once("cross", path, via, base=base)
                    return via, self.join(
                        [Found(p.prices.dropna(), p.origin, p.key) for p in parts], via
                    )
        cause = f"the file quotes against {base}, and nothing ties it to {self.currency}."
        remedy = (
            f"Add a file with {base} or USD in {self.currency}; or, if {self.currency} is pegged,"
            " give the rate on this file: cross = { USD = 1.70 }."
        )
        raise InputError(Fault("no_cross", cause, remedy, path))

    def _refuse_other_base(self, origin: SeriesSet) -> None:
        own = origin.table.get(self.currency)
        if origin.quoting.cross or (own is not None and (own.dropna() != 1).any()):
            cause = f"the file seems to quote against a currency other than {self.currency}."
            remedy = 'Say which on this file: base = "EUR", and quote = "direct" or "indirect".'
            raise InputError(Fault("no_base", cause, remedy, origin.spec.path))

    def _note_once(self, code: str, file: str, subject: str, **details: str | float) -> None:
        if not any((note.code, note.file) == (code, file) for note in self.log.notes):
            self.log.note(code, file, subject, **details)


def _in_base(origin: SeriesSet, key: str) -> pd.Series:
    """The price of one unit of `key` in the file's base currency."""
    if key == origin.quoting.base:
        return pd.Series(1.0, origin.table.index)
    prices = origin.table[key]
    # A zero stays zero, to be refused with its row.
    return (1 / prices).mask(prices == 0, 0) if origin.quoting.quote == "indirect" else prices
