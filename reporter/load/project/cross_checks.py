"""What the books need beyond prices: curves, bonds that still run, and limits that fit them."""

import datetime as dt
from dataclasses import replace

import pandas as pd

from reporter.config.settings import Settings
from reporter.errors import Fault, quoted, suggest
from reporter.load import vocabulary
from reporter.load.books.positions import counted_rows
from reporter.load.log import Log
from reporter.load.market.curves import Curve, find_curve, trading_curve
from reporter.load.market.finder import PriceFinder
from reporter.load.market.prices import MarketData, Need
from reporter.load.project.sources import Series, Tables

Frames = dict[str, pd.DataFrame]

_FRESH, _USABLE = 7, 92  # days


def gather_curves(
    frames: Frames, tables: Tables, finder: PriceFinder
) -> tuple[dict[str, Curve], list[Curve]]:
    """All curves by currency, and those that bonds need. The banking book's may be lacking."""

    def needs(kind: str, rows: pd.DataFrame) -> list[Need]:
        place = tables.sources[kind].path, tables.sources[kind].sheet
        first = rows.drop_duplicates("currency")[["currency", "row"]].to_numpy()
        return [Need(code, code, True, code, *place, row) for code, row in first]

    curves: dict[str, Curve] = {}
    if "positions" in frames:
        rows = counted_rows(frames["positions"], finder.currency)
        for need in needs("positions", rows[rows["type"] == "bond"]):
            with finder.log.gathering():
                curves[need.key] = trading_curve(need, finder)
    traded = [curves[code] for code in sorted(curves)]
    if (book := frames.get("banking_book")) is not None:
        for need in needs("banking_book", book[book["bucket"] != ""]):
            with finder.log.gathering():
                if need.key not in curves and (curve := find_curve(need, finder)):
                    curves[need.key] = curve
    return curves, traded


def with_tenors(market: MarketData, curves: list[Curve]) -> MarketData:
    """The tenors become risk factors beside the prices."""
    files = {str(name): curve.file for curve in curves for name in curve.rates}
    simulated = {str(name) for curve in curves if curve.simulated for name in curve.rates}
    prices = pd.concat([market.prices, *(curve.rates for curve in curves)], axis=1, sort=True)
    return replace(
        market, prices=prices, files=market.files | files, simulated=market.simulated | simulated
    )


def check_banking_quotes(
    book: pd.DataFrame, market: MarketData, curves: dict[str, Curve], as_of: dt.date, log: Log
) -> None:
    """The banking book is valued on the last quotes, so they must be recent."""
    latest = book[book["date"] == book["date"].max()]
    for code in sorted(set(latest["currency"])):
        used = {}
        if code in market.prices:
            used[code] = market.prices[code].dropna().index, market.files.get(code)
        if code in curves and latest["bucket"].any():
            used[f"{code} curve"] = curves[code].rates.index, curves[code].file
        for name, (days, file) in used.items():
            end = days.max().date()
            if (as_of - end).days > _USABLE:
                cause = f"{quoted(name)} ends on {end}, too early to value the banking book."
                log.faults.append(Fault("old_quotes", cause, f"Bring it up to {as_of}.", file))
            elif (as_of - end).days > _FRESH:
                log.note("stale_quotes", file, code, date=end.isoformat())


def refuse_matured(frames: Frames, tables: Tables, as_of: dt.date, log: Log) -> None:
    if (rows := frames.get("positions")) is not None:
        source = tables.sources["positions"]
        matured = rows[
            (rows["date"] == rows["date"].max()) & (rows["maturity"] <= pd.Timestamp(as_of))
        ]
        for row, day in matured[["row", "maturity"]].to_numpy():
            cause, remedy = f"the bond has matured by {as_of}.", "Give the positions of that date."
            place = source.path, source.sheet, row, "maturity", f"{day:%Y-%m-%d}"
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
            if name is not None and vocabulary.key(name) not in map(vocabulary.key, names):
                cause = f"a limit names the {what} {quoted(name)}, which no input has."
                log.faults.append(Fault("unknown_limit", cause, suggest(name, names), file))
