"""The book over the days that are backtested, today last."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reporter.arrays import Bools, Dates, Floats
from reporter.config.rulebook import CAPITAL_DAYS
from reporter.load.positions import counted_rows
from reporter.load.project import Project
from reporter.portfolio import coverage
from reporter.portfolio.actual import ActualPnl, align_pnl
from reporter.portfolio.calendar import Calendar
from reporter.portfolio.holdings import (
    Holding,
    Instrument,
    Valuer,
    instruments_of,
    units_by_snapshot,
)
from reporter.portfolio.run import Run, without_noise
from reporter.results.record import Note


@dataclass(frozen=True)
class Book:
    """Arrays have a row for each of `dates`, and a column for each of `instruments`."""

    instruments: list[Instrument]
    dates: Dates
    snapshots: Dates  # the date of the positions in force
    exposures: Floats
    gross: Floats  # the sum of the positions' values, without their signs
    modelled: Bools  # every factor held has a whole window
    runs: list[Run]  # the modelled days, in order
    prices: Floats  # along the whole calendar of the last run
    hypothetical: Floats  # what the close before would have made; NaN on the first day
    actual: ActualPnl | None
    holdings: list[Holding]
    notes: list[Note]

    @property
    def today(self) -> Run:
        """The last day alone."""
        last = self.runs[-1]
        return replace(last, rows=last.rows[-1:], exposures=last.exposures[-1:])

    @property
    def history_start(self) -> np.datetime64:
        """The first day of the first window."""
        first = self.runs[0]
        start: np.datetime64 = first.dates[first.rows[0] - first.window]
        return start

    @property
    def backfilled(self) -> Bools:
        """The modelled days before the first snapshot, which borrow it."""
        early = self.dates < self.snapshots
        early[-1] = False
        return early & self.modelled


def build_book(project: Project) -> Book:
    settings = project.settings
    rows = counted_rows(project.tables["positions"], settings.bank.currency)
    instruments = instruments_of(rows)
    keys = [instrument.key for instrument in instruments]
    quotes = project.market.prices
    valuer = Valuer(quotes, instruments, settings.bank.currency)
    all_snapshots = np.unique(project.tables["positions"]["date"].to_numpy("datetime64[D]"))
    held_today = rows.loc[rows["date"] == all_snapshots[-1], "key"]
    coverage.refuse_old_prices(quotes[sorted(set(held_today))], project)

    count = max(settings.backtest.days, CAPITAL_DAYS) + 1
    if keys:
        calendar = Calendar.of_quotes(quotes[keys], rows.groupby("key")["date"].min())
    else:
        calendar = Calendar.of_workdays(
            project.as_of, count + settings.var.window, project.workdays
        )
    dates = calendar.last_days(count)
    # On a holiday, the as-of date's positions take the last quotes before it.
    held_on = np.append(dates[:-1], np.datetime64(project.as_of))
    in_force = all_snapshots[np.maximum(np.searchsorted(all_snapshots, held_on, "right") - 1, 0)]
    snapshots, snapshot = np.unique(in_force, return_inverse=True)
    units = units_by_snapshot(rows, snapshots, valuer, project.file_of("positions"))[snapshot]

    absolute = np.array([key in project.market.absolute for key in keys], dtype=bool)
    prices, rates = valuer.prices(dates), valuer.exchange_rates(dates)
    exposures = np.where(units == 0, 0.0, units * rates * np.where(absolute, 1.0, prices))

    names = [instrument.name for instrument in instruments]
    modelled, runs = np.zeros(len(dates), dtype=bool), []
    for days, history in calendar.stretches(held_on):
        levels = valuer.prices(history)
        at = np.searchsorted(history, dates[days])
        run = Run(
            names,
            absolute,
            history,
            _moves(levels, absolute),
            at,
            exposures[days],
            settings.var.window,
        )
        modelled[days] = whole = _has_whole_window(run)
        if whole.any():
            runs.append(replace(run, rows=at[whole], exposures=run.exposures[whole]))
    coverage.refuse_short_history(run, exposures[-1], instruments, project)

    notes = coverage.carried_forward(
        quotes,
        calendar.dates,
        _needed_until(instruments, units, dates, quotes),
        dict(zip(keys, names, strict=True)),
    )
    notes += coverage.holes(calendar.dates, project.workdays)
    actual = None
    if "pnl" in project.tables:
        actual, pnl_notes = align_pnl(project.tables["pnl"], dates, project.file_of("pnl"))
        notes += pnl_notes
    values = np.where(units == 0, 0.0, units * prices * rates)
    holdings = [
        Holding(instruments[at], float(units[-1, at]), float(prices[-1, at]), float(values[-1, at]))
        for at in np.flatnonzero(units[-1])
    ]
    hypothetical = _hypothetical(exposures, _moves(prices, absolute))
    return Book(
        instruments,
        dates,
        in_force,
        exposures,
        np.abs(values).sum(axis=1),
        modelled,
        runs,
        levels,
        hypothetical,
        actual,
        holdings,
        notes,
    )


def _moves(prices: Floats, absolute: Bools) -> Floats:
    """Simple returns, or changes; the first row is NaN."""
    before = np.vstack([np.full((1, prices.shape[1]), np.nan), prices[:-1]])
    # A cross with a pegged rate leaves rounding, which is no move.
    return without_noise(prices - before, np.abs(before)) / np.where(absolute, 1.0, before)


def _has_whole_window(run: Run) -> Bools:
    starts = run.rows[:, None] - run.window + 1
    sound = (starts >= run.first_moves) & np.isfinite(run.exposures)
    whole: Bools = (sound | (run.exposures == 0)).all(axis=1) & (starts[:, 0] >= 1)
    return whole


def _hypothetical(exposures: Floats, moves: Floats) -> Floats:
    before = exposures[:-1]
    pnl = np.where(before == 0, 0.0, before * moves[1:]).sum(axis=1)
    return np.append(np.nan, without_noise(pnl, np.abs(before).sum(axis=1)))


def _needed_until(
    instruments: list[Instrument], units: Floats, dates: Dates, quotes: pd.DataFrame
) -> dict[str, np.datetime64]:
    """The last day on which each series is used: the day after it was last held."""
    until: dict[str, np.datetime64] = {}
    for instrument, column in zip(instruments, units.T, strict=True):
        if len(held := np.flatnonzero(column)):
            day = dates[min(held[-1] + 1, len(dates) - 1)]
            for key in filter(quotes.__contains__, (instrument.key, instrument.currency)):
                until[key] = max(day, until.get(key, day))
    return until
