"""The book over the days that are backtested, today last."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from reporter.base.arrays import Bools, Dates, Floats
from reporter.config.rulebook import CAPITAL_DAYS
from reporter.load import vocabulary
from reporter.load.books.positions import counted_rows
from reporter.load.project.bank import Project
from reporter.portfolio import coverage
from reporter.portfolio.actual import ActualPnl, align_pnl
from reporter.portfolio.calendar import Calendar
from reporter.portfolio.exposures import RiskFactor, expose, factors_of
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
    """Arrays have a row for each of `dates`."""

    instruments: list[Instrument]
    factors: list[RiskFactor]
    dates: Dates
    snapshots: Dates  # the date of the positions in force
    units: Floats  # a column an instrument
    exchange_rates: Floats  # likewise
    values: Floats  # likewise
    exposures: Floats  # a column a factor
    modelled: Bools  # every factor held has a whole window
    runs: list[Run]  # the modelled days, in order
    prices: Floats  # of the factors, along the whole calendar of the last run
    moves: Floats  # of the factors, since the day before
    hypothetical: Floats  # what the close before would have made; NaN on the first day
    actual: ActualPnl | None
    holdings: list[Holding]
    notes: list[Note]

    @cached_property
    def today(self) -> Run:
        """The last day alone."""
        last = self.runs[-1]
        return replace(last, rows=last.rows[-1:], exposures=last.exposures[-1:])

    @cached_property
    def gross(self) -> Floats:
        """The sum of the positions' values, without their signs."""
        gross: Floats = np.abs(self.values).sum(axis=1)
        return gross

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


def build_book(project: Project, desk: str | None = None, days: int | None = None) -> Book:
    """The whole bank's, or one desk's on the bank's calendar; `days` before today, if given."""
    settings, quotes = project.settings, project.market.prices
    rows = counted_rows(project.tables["positions"], settings.bank.currency)
    instruments = instruments_of(rows)
    factors = factors_of(instruments, project.curves, project.market.absolute)
    valuer = Valuer(quotes, instruments, settings.bank.currency, project.curves)
    all_snapshots = np.unique(project.tables["positions"]["date"].to_numpy("datetime64[D]"))
    calendar = _calendar(project, rows, factors, all_snapshots[-1])

    dates = calendar.last_days(
        1 + (max(settings.backtest.days, CAPITAL_DAYS) if days is None else days)
    )
    # On a holiday, the as-of date's positions take the last quotes before it.
    held_on = np.append(dates[:-1], np.datetime64(project.as_of))
    in_force = all_snapshots[np.maximum(np.searchsorted(all_snapshots, held_on, "right") - 1, 0)]
    snapshots, snapshot = np.unique(in_force, return_inverse=True)
    if desk is not None:
        rows = rows[vocabulary.matches(rows["desk"], desk)]
    sizes = units_by_snapshot(rows, snapshots, valuer, project.file_of("positions"))
    units = sizes.net[snapshot]
    exposures, slopes = expose(units, held_on, valuer, factors)

    keys, absolute = (
        [one.key for one in factors],
        np.array([one.absolute for one in factors], dtype=bool),
    )
    names, modelled, runs = [one.name for one in factors], np.zeros(len(dates), dtype=bool), []
    for some, history in calendar.stretches(held_on):
        levels, at = valuer.levels(history, keys), np.searchsorted(history, dates[some])
        run = Run(
            names,
            absolute,
            history,
            _moves(levels, absolute),
            at,
            exposures[some],
            settings.var.window,
        )
        modelled[some] = whole = _has_whole_window(run)
        if whole.any():
            runs.append(replace(run, rows=at[whole], exposures=run.exposures[whole]))
    coverage.refuse_short_history(run, exposures[-1], factors, project)

    until = _needed_until(factors, exposures, dates, quotes)
    notes = coverage.carried_forward(
        quotes, calendar.dates, until, dict(zip(keys, names, strict=True))
    )
    notes += coverage.holes(calendar.dates, project.workdays)
    notes += coverage.skipped_snapshots(all_snapshots, snapshots, project.as_of)
    actual = None
    if (pnl := _pnl_rows(project, desk)) is not None:
        actual, pnl_notes = align_pnl(pnl, dates, project.file_of("pnl"))
        notes += pnl_notes
    prices, rates = valuer.prices(held_on), valuer.exchange_rates(held_on)
    moves = _moves(valuer.levels(dates, keys), absolute)
    return Book(
        instruments=instruments,
        factors=factors,
        dates=dates,
        snapshots=in_force,
        units=units,
        exchange_rates=rates,
        values=np.where(units == 0, 0.0, units * prices * rates),
        exposures=exposures,
        modelled=modelled,
        runs=runs,
        prices=levels,
        moves=moves,
        hypothetical=_hypothetical(exposures, moves),
        actual=actual,
        holdings=sizes.holdings(instruments, prices[-1], rates[-1], slopes),
        notes=notes,
    )


def _pnl_rows(project: Project, desk: str | None) -> pd.DataFrame | None:
    """P&L without a desk is the whole bank's, not that of the positions without one."""
    rows = project.tables.get("pnl")
    if rows is None or desk is None:
        return rows
    own = rows[vocabulary.matches(rows["desk"], desk)]
    return own if desk and len(own) else None


def _calendar(
    project: Project, rows: pd.DataFrame, factors: list[RiskFactor], latest: np.datetime64
) -> Calendar:
    settings, quotes = project.settings, project.market.prices
    if not factors:
        days = max(settings.backtest.days, CAPITAL_DAYS) + 1 + settings.var.window
        return Calendar.of_workdays(project.as_of, days, project.workdays)
    # A bond holds every tenor of its currency's curve.
    holder = rows["key"].mask(rows["type"] == "bond", "curve " + rows["currency"])
    span = rows.groupby(holder)["date"].agg(["min", "max"])
    span = span.loc[[f"curve {one.currency}" if one.type == "rate" else one.key for one in factors]]
    span.index = pd.Index([one.key for one in factors])
    coverage.refuse_old_prices(quotes[span.index[span["max"] == latest]], project)
    return Calendar.of_quotes(quotes[span.index], span["min"])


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
    factors: list[RiskFactor], exposures: Floats, dates: Dates, quotes: pd.DataFrame
) -> dict[str, np.datetime64]:
    """The last day on which each series is used: the day after it was last held."""
    until: dict[str, np.datetime64] = {}
    for factor, column in zip(factors, exposures.T, strict=True):
        if len(held := np.flatnonzero(column)):
            day = dates[min(held[-1] + 1, len(dates) - 1)]
            for key in filter(quotes.__contains__, (factor.key, factor.currency)):
                until[key] = max(day, until.get(key, day))
    return until
