"""The book over the days that are backtested, today last."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from reporter.base.arrays import Bools, Dates, Floats
from reporter.inputs.market import MarketData
from reporter.inputs.pnl import BookedPnl
from reporter.inputs.positions import Positions, of_desk
from reporter.instruments.factors import RiskFactor, factors_of
from reporter.instruments.interface import Holding, Instrument
from reporter.instruments.pricing import Priced
from reporter.portfolio import quote_checks
from reporter.portfolio.actual import ActualPnl, align_pnl
from reporter.portfolio.calendar import Calendar
from reporter.portfolio.holdings import Sizes, refuse_doubts, units_by_snapshot
from reporter.portfolio.known_days import KnownDays
from reporter.portfolio.options import OptionBook, held_for, option_books
from reporter.portfolio.run import Run, without_noise
from reporter.portfolio.valuation import Valuation
from reporter.results.record import Note


@dataclass(frozen=True)
class Book:
    """Arrays have a row for each of `dates`."""

    instruments: list[Instrument]
    factors: list[RiskFactor]
    dates: Dates
    snapshots: Dates  # the date of the positions in force
    known_days: KnownDays
    units: Floats  # a column an instrument
    exchange_rates: Floats  # likewise
    values: Floats  # likewise
    sizes: Floats  # likewise, without sign: values, or deals' notionals, or options' deltas
    exposures: Floats  # a column a factor
    net_positions: Floats  # likewise: in each price, at spot, with what derivatives add
    options: list[OptionBook | None]
    without_curve: list[str]  # the currencies whose rates are outside VaR today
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
    def known(self) -> Bools:
        """The days whose positions are known in whole."""
        return self.known_days.of_instruments()

    @cached_property
    def gross(self) -> Floats:
        gross: Floats = self.sizes.sum(axis=1)
        return gross

    @cached_property
    def open_positions(self) -> dict[str, Floats]:
        """In each currency, gold among them, by day."""
        return {
            factor.key: values
            for factor, values in zip(self.factors, self.net_positions.T, strict=True)
            if factor.is_currency
        }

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


def build_book(
    positions: Positions,
    market: MarketData,
    pnl: BookedPnl | None,
    *,
    window: int,
    days: int,
    desk: str | None = None,
) -> Book:
    """Today and the `days` before it. A `desk`'s book has the whole bank's calendar and factors."""
    instruments = positions.instruments
    factors = factors_of(instruments, market.curves, market.absolute)
    keys = [factor.key for factor in factors]
    calendar = _calendar(positions, factors, market, days + 1 + window)

    dates = calendar.last_days(days + 1)
    # On a holiday, the as-of date's positions take the last quotes before it.
    held_on = np.append(dates[:-1], np.datetime64(market.as_of))
    latest = np.maximum(np.searchsorted(positions.snapshots, held_on, "right") - 1, 0)
    in_force = positions.snapshots[latest]
    snapshots, snapshot = np.unique(in_force, return_inverse=True)

    valuation = Valuation.of(positions, market, min(positions.snapshots[0], held_on[0]))
    rows = positions.counted if desk is None else of_desk(positions.counted, desk)
    sizes = units_by_snapshot(positions.counted, snapshots, valuation, desk=desk)
    units = np.where(held_on[:, None] >= valuation.pricer.ends, 0.0, sizes.net[snapshot])
    priced = valuation.at(held_on, sizes.marks[snapshot])
    options = option_books(priced, units, np.array([factor.is_price for factor in factors], bool))
    exposures = held_for(priced.exposures(units), options)
    due = np.busday_offset(held_on, 0, "backward", busdaycal=market.workdays)
    known = KnownDays.of(positions.rows, rows, [held.key for held in instruments], due, held_on)

    names = [factor.name for factor in factors]
    absolute = np.array([factor.absolute for factor in factors], dtype=bool)
    modelled = np.zeros(len(dates), dtype=bool)
    runs = []
    for stretch, history in calendar.stretches(held_on):
        levels = market.levels(history, keys)
        places = np.searchsorted(history, dates[stretch])
        moves = _moves(levels, absolute)
        by_row = {
            row: one
            for row, day in zip(places.tolist(), stretch, strict=True)
            if (one := options[day])
        }
        run = Run(names, absolute, history, moves, places, exposures[stretch], window, by_row)
        modelled[stretch] = whole = _has_whole_window(run)
        if whole.any():
            runs.append(replace(run, rows=places[whole], exposures=run.exposures[whole]))
    quote_checks.refuse_short_history(run, exposures[-1], factors, market.files)

    until = _needed_until(factors, exposures, dates, market.prices)
    named = dict(zip(keys, names, strict=True))
    notes = quote_checks.carried_forward(market.prices, calendar.dates, until, named)
    notes += quote_checks.holes(calendar.dates, market.workdays)
    notes += quote_checks.skipped_snapshots(positions.snapshots, snapshots, market.as_of)
    holdings = sizes.holdings(valuation, held_on[-1])
    refuse_doubts(holdings, positions.latest.counted)
    notes += _on_holdings(sizes, units[-1], valuation)
    notes += _suspect_terms(holdings)
    curves = {code for holding in holdings for code in holding.instrument.curves()}
    actual = None
    if booked := (pnl if pnl is None or desk is None else pnl.of_desk(desk)):
        actual, pnl_notes = align_pnl(booked.rows, dates, booked.file)
        notes += pnl_notes
    moves = _moves(market.levels(dates, keys), absolute)
    return Book(
        instruments=instruments,
        factors=factors,
        dates=dates,
        snapshots=in_force,
        known_days=known,
        units=units,
        exchange_rates=priced.exchange_rates,
        values=(values := np.where(units == 0, 0.0, units * priced.prices * priced.exchange_rates)),
        sizes=_sizes(priced, units, values),
        exposures=exposures,
        net_positions=priced.net_positions(units),
        options=options,
        without_curve=sorted(code for code in curves if not market.curves[code].is_daily),
        modelled=modelled,
        runs=runs,
        prices=levels,
        moves=moves,
        hypothetical=_hypothetical(exposures, options, moves),
        actual=actual,
        holdings=holdings,
        notes=notes,
    )


def _sizes(priced: Priced, units: Floats, values: Floats) -> Floats:
    if not (pricer := priced.pricer).is_deal.any():
        return np.abs(values)
    notionals = units * (priced.principals * priced.leg_rates)[:, pricer.first_leg]
    return np.abs(np.where(pricer.is_deal & (units != 0), notionals, values))


def _on_holdings(sizes: Sizes, today: Floats, valuation: Valuation) -> Iterator[Note]:
    if sizes.doubted:
        yield Note(code="equivalent_differs", details={"names": sizes.doubted})
    if np.isfinite(sizes.marks[:, valuation.has_spread]).any():
        yield Note(code="spread_from_value")
    if len(gone := np.flatnonzero((sizes.net[-1] != 0) & (today == 0))):
        names = sorted({valuation.instruments[at].name for at in gone.tolist()})
        yield Note(code="deals_matured", details={"names": names})


def _suspect_terms(holdings: list[Holding]) -> Iterator[Note]:
    odd = {(one.instrument.suspect_column(one), one.instrument.name) for one in holdings}
    for column in sorted({column for column, _ in odd if column}):
        names = sorted(name for own, name in odd if own == column)
        yield Note(code="suspect_term", subject=column, details={"names": names})


def _calendar(
    positions: Positions, factors: list[RiskFactor], market: MarketData, days: int
) -> Calendar:
    """Of the factors' quotes; for a book that has never held anything, `days` working days."""
    if not factors:
        return Calendar.of_workdays(market.as_of, days, market.workdays)
    tenors = {code: curve.tenors for code, curve in market.curves.items() if curve.is_daily}
    needs = pd.DataFrame(
        (one.key, factor)
        for one in positions.instruments
        for factor in (
            *(spot.key for spot in [*one.spots(), one.series] if spot),
            *(tenor for code in one.curves() for tenor in tenors.get(code, ())),
        )
    ).set_axis(["key", "factor"], axis=1)
    needs = needs.join(positions.counted.groupby("key")["date"].agg(["min", "max"]), on="key")
    held = needs.groupby("factor").agg({"min": "min", "max": "max"})
    held = held.loc[[factor.key for factor in factors]]
    today = held.index[held["max"] == positions.snapshots[-1]]
    quote_checks.refuse_old_prices(market.prices[today], market)
    quote_checks.refuse_ended_quotes([*today, *positions.latest.counted["currency"]], market)
    return Calendar.of_quotes(market.prices[held.index], held["min"])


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


def _hypothetical(exposures: Floats, options: list[OptionBook | None], moves: Floats) -> Floats:
    before = exposures[:-1]
    pnl = np.where(before == 0, 0.0, before * moves[1:]).sum(axis=1)
    gross = np.abs(before).sum(axis=1)
    for day, book in enumerate(options[:-1]):
        if book:
            pnl[day] += book.convexity(moves[day + 1, book.columns][None]).item()
            gross[day] += book.size
    return np.append(np.nan, without_noise(pnl, gross))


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
