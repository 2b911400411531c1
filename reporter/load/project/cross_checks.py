"""Checks of one input against another, or against the settings."""

import datetime as dt

import pandas as pd

from reporter.base.names import name_key
from reporter.config.settings import Settings
from reporter.errors import Fault, quoted, suggest
from reporter.inputs.market import MarketData
from reporter.inputs.positions import Positions, is_deal, records
from reporter.instruments import types_that
from reporter.load.books.amounts import PLACE
from reporter.load.log import Log
from reporter.load.project.sources import Series

Frames = dict[str, pd.DataFrame]

_FRESH, _USABLE = 7, 92  # days


def check_banking_quotes(book: pd.DataFrame, market: MarketData, log: Log) -> None:
    """The banking book is valued on the last quotes, so they must be recent."""
    as_of, curves = market.as_of, market.curves
    latest = book[book["date"] == book["date"].max()]
    for code in sorted(set(latest["currency"])):
        used = {}
        if code in market.prices:
            used[code] = market.prices[code].dropna().index, market.files.get(code)
        if code in curves and curves[code].is_known and latest["bucket"].any():
            used[f"{code} curve"] = curves[code].rates.index, curves[code].file
        for name, (days, file) in used.items():
            end = days.max().date()
            if (as_of - end).days > _USABLE:
                cause = f"{quoted(name)} ends on {end}, too early to value the banking book."
                log.faults.append(Fault("old_quotes", cause, f"Bring it up to {as_of}.", file))
            elif (as_of - end).days > _FRESH:
                log.note("stale_quotes", file, code, date=end.isoformat())


def refuse_matured(rows: pd.DataFrame, as_of: dt.date, log: Log) -> None:
    matured = rows[(rows["date"] == rows["date"].max()) & (rows["maturity"] <= pd.Timestamp(as_of))]
    for file, sheet, row, day in matured[~is_deal(matured)][[*PLACE, "maturity"]].to_numpy():
        cause, remedy = f"the bond has matured by {as_of}.", "Give the positions of that date."
        place = file, sheet or None, row, "maturity", f"{day:%Y-%m-%d}"
        log.faults.append(Fault("matured", cause, remedy, *place))


def check_limits(settings: Settings, frames: Frames, series: Series, file: str, log: Log) -> None:
    """A limit on a misspelt name would never be breached."""
    rows = frames.get("positions", pd.DataFrame(columns=["desk", "instrument"]))
    priced = [name for origin in series.prices for name in origin.names.values()]
    known = {
        "desk": list(filter(None, rows["desk"].unique())),
        "instrument": [*rows["instrument"].unique(), *priced],
    }
    for limit in settings.limits:
        for what, names in known.items():
            name = getattr(limit, what)
            if name is not None and name_key(name) not in map(name_key, names):
                cause = f"a limit names the {what} {quoted(name)}, which no input has."
                log.faults.append(Fault("unknown_limit", cause, suggest(name, names), file))


def check_fx_rows(positions: Positions, settings: Settings, file: str, log: Log) -> None:
    """Whether the `fx` rows hold the derivatives already cannot be told from the numbers."""
    rows, stated = positions.rows, positions.fx_rows
    rows = rows[rows["type"].isin(types_that(lambda kind: kind.family == "derivatives"))]
    deals = map(positions.instrument_of, records(rows.drop_duplicates("key")))
    if not (foreign := {code for deal in deals for code in deal.foreign}) or stated.empty:
        return
    if settings.bank.fx_rows_include is None:
        cause = "there are `fx` rows and foreign derivatives; the rows may or may not hold them."
        remedy = (
            'If they do, set fx_rows_include = ["securities", "derivatives"] under [bank].'
            ' If the derivatives come on top, set fx_rows_include = ["securities"].'
        )
        log.faults.append(Fault("fx_rows_unsaid", cause, remedy, file))
    elif "derivatives" not in positions.fx_rows_include:
        today = positions.latest.fx_rows
        is_off = today[["off_balance_assets", "off_balance_liabilities"]].sum(axis=1) > 0
        if twice := sorted(foreign & set(today["key"][is_off])):
            log.note("off_balance_beside_derivatives", None, currencies=twice)
