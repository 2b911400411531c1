"""All the quotes of one entry of the settings, merged into a table by date."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reporter.base.names import name_key
from reporter.config.inputs import SeriesFile
from reporter.errors import Fault, quoted
from reporter.load import size_limits
from reporter.load.files import Files
from reporter.load.log import Log
from reporter.load.market import quotes
from reporter.load.market.publishers import Quoting
from reporter.load.tables.from_grid import read_tables


@dataclass(frozen=True)
class SeriesSet:
    """`table` has a row a date, oldest first, and a column for each key of `names`."""

    spec: SeriesFile
    quoting: Quoting
    names: dict[str, str]
    table: pd.DataFrame
    parts: list[quotes.Quotes]

    def stated_currencies(self, key: str) -> set[str]:
        """Those in which the files say that a series is priced."""
        return {
            code
            for part in self.parts
            for at, codes in part.stated.items()
            if codes and name_key(part.names[at]) == key
            for code in codes
        }

    def fault(self, key: str, day: pd.Timestamp, code: str, cause: str, remedy: str) -> Fault:
        """A fault placed at the file and row that gave one quote."""
        fault = Fault(code, cause, remedy, self.spec.path, column=self.names.get(key))
        for part in self.parts:
            wanted = [at for at, name in enumerate(part.names) if name_key(name) == key]
            found = np.isin(part.series, wanted) & (part.dates == day.to_datetime64())
            if found.any():
                row, value = int(part.rows[found][0]), f"{part.prices[found][0]:.10g}"
                return replace(fault, file=part.file, sheet=part.sheet, row=row, value=value)
        return fault


def read_series(files: Files, spec: SeriesFile, log: Log) -> list[SeriesSet]:
    """One set for each way of quoting among the files that `spec` matches."""
    own = Log()
    by_quoting: dict[Quoting, list[quotes.Quotes]] = {}
    for file in files.matching(spec.path):
        with own.gathering():
            tables = read_tables(file, spec, quotes.LAYOUT, own)
            by_sheet = len({table.grid.sheet for table in tables}) > 1
            for table in tables:
                part = quotes.read_quotes(table, spec, by_sheet=by_sheet)
                by_quoting.setdefault(part.quoting, []).append(part)
    log.take(own, spec.path)
    return [_merge(spec, quoting, parts, log) for quoting, parts in by_quoting.items()]


def _merge(spec: SeriesFile, quoting: Quoting, parts: list[quotes.Quotes], log: Log) -> SeriesSet:
    spellings = sorted({name for part in parts for name in part.names}, reverse=True)
    names = dict(sorted({name_key(name): name for name in spellings}.items()))
    column = {key: at for at, key in enumerate(names)}
    code = {name: column[name_key(name)] for name in spellings}
    series = np.concatenate(
        [np.array([code[name] for name in part.names], dtype=int)[part.series] for part in parts]
    )
    days, day = np.unique(np.concatenate([part.dates for part in parts]), return_inverse=True)
    size_limits.check_shape(len(days), len(names), spec.path)
    prices = np.concatenate([part.prices for part in parts])

    cell = day * len(names) + series
    _, first, group = np.unique(cell, return_index=True, return_inverse=True)
    original = first[group]
    repeated = original != np.arange(len(cell))
    differing = repeated & ~np.isclose(prices, prices[original], rtol=1e-12, atol=0)
    if repeated.any():
        owner = np.repeat(np.arange(len(parts)), [len(part.prices) for part in parts])
        rows = np.concatenate([part.rows for part in parts])
        listed = list(names.values())
        for at in np.flatnonzero(differing)[:1000]:
            part, other, name = parts[owner[at]], parts[owner[original[at]]], listed[series[at]]
            cause = (
                f"{quoted(name)} has two prices for {days[day[at]]}: {other.file},"
                f" row {rows[original[at]]}, gives {prices[original[at]]:.10g}."
            )
            place = part.file, part.sheet, int(rows[at]), name, f"{prices[at]:.10g}"
            log.faults.append(Fault("two_prices", cause, "Remove the wrong one.", *place))
        log.note("repeated_quotes", spec.path, count=int(repeated.sum()))

    table = np.full((len(days), len(names)), np.nan)
    table.flat[cell[first]] = prices[first]
    frame = pd.DataFrame(table, index=pd.DatetimeIndex(days), columns=list(names))
    if spec.shift:
        log.note("shifted", spec.path, days=spec.shift)
        weekdays = frame[pd.DatetimeIndex(frame.index).day_of_week < 5]
        frame = weekdays.shift(spec.shift).dropna(how="all")
    return SeriesSet(spec, quoting, names, frame, parts)
