"""One bank's inputs, cut to the as-of date and joined to their prices."""

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reporter.config.rulebook import CAPITAL_DAYS, rules_of_month
from reporter.config.settings import Settings
from reporter.errors import Fault
from reporter.inputs.bank import BankInputs, Previous
from reporter.inputs.capital import Funds
from reporter.inputs.pnl import BookedPnl
from reporter.inputs.positions import Positions
from reporter.inputs.sensitivities import Sensitivities
from reporter.load.books.banking_book import latest_snapshot
from reporter.load.books.capital import funds_history
from reporter.load.books.sources import carried_forward
from reporter.load.files import Files, Originals
from reporter.load.log import Log
from reporter.load.market.finder import PriceFinder
from reporter.load.market.gap_rates import gather_rates
from reporter.load.project.cross_checks import (
    check_banking_quotes,
    check_fx_rows,
    check_limits,
    refuse_matured,
)
from reporter.load.project.frtb_checks import check_frtb
from reporter.load.project.holidays import read_calendar
from reporter.load.project.needs import MarketGatherer
from reporter.load.project.previous import carried_rows
from reporter.load.project.regulator_forms import Form, read_forms
from reporter.load.project.rulebooks import read_rulebooks
from reporter.load.project.scenarios import check_scenarios, list_scenarios
from reporter.load.project.snapshots import (
    check_comings_and_goings,
    note_vanished,
    with_banking_securities,
)
from reporter.load.project.sources import BOOKS, Series, Tables, sources_used
from reporter.load.project.style import HouseStyle, read_style
from reporter.results import Results
from reporter.results.book import Bank

_FRESH_POSITIONS = 5  # business days
_MUST_NOT_VANISH = (
    ("positions", "type", "type_vanished"),
    ("banking_book", "currency", "currency_vanished"),
    ("sensitivities", "risk", "sensitivities_vanished"),
    ("sensitivities", "desk", "sensitivities_vanished"),
)
_QUARTER = 92  # days: capital and the banking book may be reported quarterly


@dataclass(frozen=True)
class Project:
    """One bank: the inputs of its figures, and what else goes into its bundle."""

    inputs: BankInputs
    forms: list[Form]
    house: HouseStyle
    originals: Originals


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
    bank = settings.bank
    rules = None
    workdays = np.busdaycalendar(bank.weekmask)
    with log.gathering():
        workdays = read_calendar(bank, files, as_of.year, log, settings_file.name)
    with log.gathering():
        chain = read_rulebooks(bank.rulebook, files, settings_file.name)
        rules_by_day = rules_of_month(chain, as_of, bank)
        rules = rules_by_day[as_of]
    forms = read_forms(settings.inputs.forms, files, log)
    house = read_style(settings.style, files, log)
    frames = _up_to(as_of, tables, log)
    log.notes += series.notes
    if "positions" in frames:
        refuse_matured(frames["positions"], as_of, log)
        days = max(settings.backtest.days, CAPITAL_DAYS)
        since = np.busday_offset(as_of, -days, "backward", busdaycal=workdays)
        check_comings_and_goings(frames["positions"], since, log)
    check_limits(settings, frames, series, settings_file.name, log)
    managed = {*bank.managed_currencies, *(rules.managed_currencies if rules else ())}

    positions = pnl = None
    if "positions" in frames:
        path, included = tables.sources["positions"][0].path, bank.fx_rows_include
        included = ("securities",) if included is None else included
        positions = Positions(frames["positions"], bank.currency, path, included)
        check_fx_rows(positions, settings, settings_file.name, log)
        with log.gathering():
            positions = with_banking_securities(positions)
    if "pnl" in frames:
        pnl = BookedPnl(frames["pnl"], tables.sources["pnl"][0].path)
    sensitivities = Sensitivities(frames["sensitivities"]) if "sensitivities" in frames else None
    if rules:
        check_frtb(settings, rules, positions, sensitivities, log)
    banking_book = frames.get("banking_book")
    prices = PriceFinder(series.prices, bank.currency, pd.Timestamp(as_of), workdays, log)
    rates = replace(prices, sets=series.rates)

    gap_rates = {}
    # With a faulty price file, every instrument would seem to lack prices.
    if series.sound:
        check_scenarios(settings, tables.frames, series, settings_file.name, log)
        gatherer = MarketGatherer(prices, rates, settings, managed)
        market = gatherer.gather(positions, banking_book, settings_file.name)
        if banking_book is not None:
            check_banking_quotes(banking_book, market, log)
            required = positions is None and not banking_book["bucket"].any()
            gap_rates = gather_rates(rates, settings.gap, settings_file.name, required=required)
    log.raise_faults()
    _note_stale(as_of, frames, tables, workdays, log)
    for kind, column, code in _MUST_NOT_VANISH:
        if kind in frames:
            note_vanished(frames[kind], column, code, log)
    wider_market = gatherer.widened(market, positions, log) if positions else market
    latest = None if banking_book is None else latest_snapshot(banking_book)
    earlier = Previous(previous) if previous else None
    if previous and positions:
        # What has been sold since may have left the price files, which is no fault of today's.
        apart = Log()
        finders = replace(prices, log=apart), replace(rates, log=apart)
        carried = replace(positions, rows=carried_rows(positions.rows, previous))
        gatherer = MarketGatherer(*finders, settings, managed)
        priced = gatherer.gather(carried, None, settings_file.name)
        earlier = Previous(previous, carried, None if apart.faults else priced)
    inputs = BankInputs(
        settings=settings,
        bank=describe_bank(settings, chain[0].name),
        rulebooks=chain,
        rules_by_day=rules_by_day,
        market=market,
        wider_market=wider_market,
        positions=positions,
        pnl=pnl,
        capital=funds_history(frames["capital"]) if "capital" in frames else [Funds()],
        banking_book=latest,
        banking_assets=latest.assets_by_currency(market) if latest else {},
        gap_rates=gap_rates,
        scenarios=list_scenarios(settings, files),
        sources=sources_used(tables, series, as_of, workdays),
        notes=log.notes,
        previous=earlier,
        sensitivities=sensitivities,
    )
    return Project(inputs, forms, house, files.kept)


def describe_bank(settings: Settings, rulebook: str) -> Bank:
    given = settings.bank.model_dump(include={"name", "currency", "systemic", "fictional"})
    return Bank(rulebook_name=rulebook, **given)


def _up_to(as_of: dt.date, tables: Tables, log: Log) -> dict[str, pd.DataFrame]:
    """The rows up to that day. In a book, each source's snapshot holds until its next."""
    frames = {}
    for kind, frame in tables.frames.items():
        is_later = frame["date"] > pd.Timestamp(as_of)
        for number, source in enumerate(tables.sources[kind]):
            if later := int((is_later & (frame["source"] == number)).sum()):
                log.note("after_as_of", source.path, count=later)
        if not is_later.all():
            kept = frame[~is_later]
            frames[kind] = carried_forward(kept) if kind in BOOKS else kept
        elif kind in BOOKS:
            cause = f"the first rows are of {frame['date'].min():%Y-%m-%d}, after {as_of}."
            remedy = "Choose a later as-of date, or add that day's rows."
            log.faults.append(Fault("no_positions", cause, remedy, tables.sources[kind][0].path))
    return frames


def _note_stale(
    as_of: dt.date,
    frames: dict[str, pd.DataFrame],
    tables: Tables,
    workdays: np.busdaycalendar,
    log: Log,
) -> None:
    """A book is as old as its oldest source, and lacks one that has not begun."""
    for kind, frame in frames.items():
        today = frame[frame["date"] == frame["date"].max()]
        latest = today["given" if kind in BOOKS else "date"].min().date()
        if kind in ("positions", "sensitivities"):
            stale = np.busday_count(latest, as_of, busdaycal=workdays) > _FRESH_POSITIONS
        else:
            stale = kind != "pnl" and (as_of - latest).days > _QUARTER
        if stale:
            oldest = today.sort_values("given" if kind in BOOKS else "date")["source"].iloc[0]
            path = tables.sources[kind][oldest].path if today["source"].nunique() > 1 else ""
            log.note(f"stale_{kind}", None, path, date=latest.isoformat())
        for source in tables.sources[kind] if kind in BOOKS else ():
            matters_from = frame["date"].min().date() if kind == "positions" else as_of
            if source.first > matters_from:
                log.note("source_starts_late", None, source.path, date=source.first.isoformat())
