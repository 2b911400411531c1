"""One bank's inputs, cut to the as-of date and joined to their prices."""

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reporter.base.arrays import Dates
from reporter.config.rulebook import Rulebook, Rules, rules_in_force
from reporter.config.scenarios import Listed
from reporter.config.settings import Settings
from reporter.errors import Fault, InputError
from reporter.load.books import positions
from reporter.load.files import Files, Originals
from reporter.load.log import Log
from reporter.load.market import prices
from reporter.load.market.curves import Curve
from reporter.load.market.finder import PriceFinder
from reporter.load.market.gap_rates import Rate, gather_rates
from reporter.load.project.cross_checks import (
    Frames,
    check_banking_quotes,
    check_limits,
    gather_curves,
    refuse_matured,
    with_tenors,
)
from reporter.load.project.holidays import read_holidays
from reporter.load.project.previous import Previous, carried_rows
from reporter.load.project.regulator_forms import Form, read_forms
from reporter.load.project.rulebooks import read_rulebooks
from reporter.load.project.scenarios import check_scenarios, list_scenarios
from reporter.load.project.sources import BOOKS, Series, Tables, sources_used
from reporter.load.project.style import HouseStyle, read_style
from reporter.results import Results
from reporter.results.book import Bank, Source
from reporter.results.record import Note

_FRESH_POSITIONS = 5  # business days
_QUARTER = 92  # days: capital and the banking book may be reported quarterly


@dataclass(frozen=True)
class Project:
    """Clean tables by kind of input, with nothing after the as-of date."""

    settings: Settings
    as_of: dt.date
    bank: Bank
    rulebooks: list[Rulebook]
    rules_by_day: dict[dt.date, Rules]  # from the first of the month
    holidays: Dates
    tables: dict[str, pd.DataFrame]
    market: prices.MarketData
    rates: dict[str, Rate]
    curves: dict[str, Curve]
    sources: list[Source]
    notes: list[Note]
    scenarios: list[Listed]
    forms: list[Form]
    house: HouseStyle
    previous: Previous | None
    originals: Originals

    @property
    def rules(self) -> Rules:
        return self.rules_by_day[self.as_of]

    @property
    def workdays(self) -> np.busdaycalendar:
        return np.busdaycalendar(self.settings.bank.weekmask, self.holidays)

    def file_of(self, kind: str) -> str:
        return next(source.path for source in self.sources if source.kind == kind)

    def until(self, day: dt.date) -> "Project":
        """The trading book as it stood on an earlier day."""
        end = pd.Timestamp(day)
        tables = {kind: rows[rows["date"] <= end] for kind, rows in self.tables.items()}
        prices = self.market.prices[:end]
        needs = _needs({"positions": tables["positions"]}, self.sources, self.bank.currency)
        if prices[[need.key for need in needs]].isna().all().any():
            raise InputError(Fault("no_prices", f"some prices begin after {day}.", "Add more."))
        return replace(
            self,
            as_of=day,
            rules_by_day=_rules_of_month(self.rulebooks, day, self.settings),
            tables={kind: rows for kind, rows in tables.items() if len(rows)},
            market=replace(self.market, prices=prices),
            previous=None,
        )


def assemble(
    settings: Settings,
    as_of: dt.date,
    files: Files,
    tables: Tables,
    series: Series,
    log: Log,
    previous: Results | None,
) -> Project:
    """Raises with all the faults in `log`, and those found here."""
    settings_file = files.kept.settings
    bank, rules, holidays = settings.bank, None, np.array([], dtype="datetime64[D]")
    with log.gathering():
        holidays = read_holidays(bank.holidays, files, as_of.year, log, settings_file.name)
    with log.gathering():
        chain = read_rulebooks(bank.rulebook, files, settings_file.name)
        rules_by_day = _rules_of_month(chain, as_of, settings)
        rules = rules_by_day[as_of]
    forms = read_forms(settings.inputs.forms, files, log)
    house = read_style(settings.style, files, log)
    workdays = np.busdaycalendar(bank.weekmask, holidays)
    frames = _up_to(as_of, tables, log)
    log.notes += series.notes
    refuse_matured(frames, tables, as_of, log)
    check_limits(settings, frames, series, settings_file.name, log)
    managed = {*bank.managed_currencies, *(rules.managed_currencies if rules else ())}

    def priced(frames: Frames, log: Log) -> tuple[prices.MarketData, dict[str, Curve], PriceFinder]:
        finder = PriceFinder(series.prices, bank.currency, pd.Timestamp(as_of), workdays, log)
        needs = _needs(frames, list(tables.sources.values()), bank.currency)
        found = prices.Gatherer(finder, settings, managed).gather(needs, settings_file.name)
        finder = replace(finder, sets=series.rates)
        curves, traded = gather_curves(frames, tables, finder)
        return with_tenors(found, traded), curves, finder

    # With a faulty price file, every instrument would seem to lack prices.
    if series.sound:
        check_scenarios(settings, tables.frames, series, settings_file.name, log)
        (market_data, curves, finder), rates = priced(frames, log), {}
        if (book := frames.get("banking_book")) is not None:
            check_banking_quotes(book, market_data, curves, as_of, log)
            required = "positions" not in frames and not book["bucket"].any()
            rates = gather_rates(finder, settings.gap, settings_file.name, required=required)
    log.raise_faults()
    _note_stale(as_of, frames, workdays, log)
    for kind, column in (("positions", "type"), ("banking_book", "currency")):
        if kind in frames:
            _note_vanished(frames[kind], column, log)
    earlier = None
    if previous and "positions" in frames:
        # What has been sold since may have left the price files, which is no fault of today's.
        rows, apart = carried_rows(frames["positions"], previous), Log()
        found, own_curves, _ = priced({"positions": rows}, apart)
        earlier = Previous(previous, rows, None if apart.faults else found, own_curves)
    return Project(
        settings=settings,
        as_of=as_of,
        bank=describe_bank(settings, chain[0].name),
        rulebooks=chain,
        rules_by_day=rules_by_day,
        holidays=holidays,
        tables=frames,
        market=market_data,
        rates=rates,
        curves=curves,
        sources=sources_used(tables, series, as_of, workdays),
        notes=log.notes,
        scenarios=list_scenarios(settings, files),
        forms=forms,
        house=house,
        previous=earlier,
        originals=files.kept,
    )


def _rules_of_month(
    chain: list[Rulebook], last: dt.date, settings: Settings
) -> dict[dt.date, Rules]:
    month = (last.replace(day=day) for day in range(1, last.day + 1))
    return {day: rules_in_force(chain, day, settings.bank) for day in month}


def describe_bank(settings: Settings, rulebook: str) -> Bank:
    given = settings.bank.model_dump(include={"name", "currency", "systemic", "fictional"})
    return Bank(rulebook_name=rulebook, **given)


def _up_to(as_of: dt.date, tables: Tables, log: Log) -> dict[str, pd.DataFrame]:
    frames = {}
    for kind, frame in tables.frames.items():
        file, kept = tables.sources[kind].path, frame[frame["date"] <= pd.Timestamp(as_of)]
        if later := len(frame) - len(kept):
            log.note("after_as_of", file, count=later)
        if len(kept):
            frames[kind] = kept
        elif kind in BOOKS:
            cause = f"the first rows are of {frame['date'].min():%Y-%m-%d}, after {as_of}."
            remedy = "Choose a later as-of date, or add that day's rows."
            log.faults.append(Fault("no_positions", cause, remedy, file))
    return frames


def _note_stale(
    as_of: dt.date, frames: dict[str, pd.DataFrame], workdays: np.busdaycalendar, log: Log
) -> None:
    for kind, frame in frames.items():
        latest = frame["date"].max().date()
        if kind == "positions":
            stale = np.busday_count(latest, as_of, busdaycal=workdays) > _FRESH_POSITIONS
        else:
            stale = kind != "pnl" and (as_of - latest).days > _QUARTER
        if stale:
            log.note(f"stale_{kind}", None, date=latest.isoformat())


def _note_vanished(rows: pd.DataFrame, column: str, log: Log) -> None:
    """Currencies dated today and shares dated yesterday would silently drop the shares."""
    types = rows.groupby("date")[column].unique().iloc[-2:]
    for kind in sorted(set(types.iloc[0]) - set(types.iloc[-1])):
        log.note(f"{column}_vanished", None, kind, date=f"{types.index[0]:%Y-%m-%d}")


def _needs(frames: Frames, sources: list[Source], currency: str) -> list[prices.Need]:
    """Each instrument that counts, and each currency in which anything is given."""
    needs: dict[str, prices.Need] = {}
    for kind in filter(frames.__contains__, BOOKS):
        source = next(source for source in sources if source.kind == kind)
        rows, place = frames[kind], (source.path, source.sheet)
        if kind == "positions":
            rows = positions.counted_rows(rows, currency)
            first = rows[rows["type"] != "bond"].drop_duplicates("key")[
                ["key", "instrument", "type", "currency", "row"]
            ]
            for key, name, type, priced_in, row in first.to_numpy():
                needs[key] = prices.Need(key, name, type == "fx", priced_in, *place, row)
        else:
            rows = rows[rows["date"] == rows["date"].max()]
        for code, row in rows.drop_duplicates("currency")[["currency", "row"]].to_numpy():
            if code != currency:
                needs.setdefault(code, prices.Need(code, code, True, currency, *place, row))
    return [needs[key] for key in sorted(needs)]
