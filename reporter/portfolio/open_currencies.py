"""The currencies behind the open position: those that cancel, and those that no row states."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from reporter.inputs.market import MarketData
from reporter.inputs.positions import BALANCE_SIGNS, Positions, as_fx_rows
from reporter.instruments.types.currency import Currency
from reporter.portfolio.book import Book
from reporter.portfolio.outside import OutsideBook


def currencies_without_row(positions: Positions) -> list[str]:
    """Those of today's foreign securities for which no open position is stated."""
    return sorted(set(positions.latest.without_fx_row["currency"]))


def foreign_currencies(positions: Positions) -> set[str]:
    """All that today's rows name."""
    rows = positions.latest.rows
    return {
        *rows["key"][rows["type"] == Currency.type],
        *rows["currency"],
        *rows["counter_currency"],
    } - {positions.currency, ""}


def stated_assets(positions: Positions, market: MarketData) -> dict[str, float]:
    """By currency, in the reporting one; empty unless the rows of all currencies give them."""
    assets = positions.latest.fx_rows.groupby("key")["assets"].sum(min_count=1)
    (rates,) = market.exchange_rates(np.array([np.datetime64(market.as_of)]), list(assets.index))
    worth = assets * rates
    return {} if worth.isna().any() else {str(code): float(size) for code, size in worth.items()}


def closed_currencies(positions: Positions, book: Book) -> list[str]:
    """Those with assets or liabilities, and no open position."""
    rows = positions.latest.fx_rows
    with_legs = rows["key"][rows[list(BALANCE_SIGNS)].abs().sum(axis=1) > 0]
    return sorted(set(with_legs) - {holding.instrument.key for holding in book.holdings})


def with_securities_open(
    positions: Positions, book: Book, outside: Sequence[OutsideBook]
) -> Positions:
    """As if nothing funded the foreign securities whose currency has no row."""
    rows = positions.without_fx_row.drop_duplicates(["date", "currency"])
    rows = rows[rows["currency"].isin(currencies_without_row(positions))]
    rows = rows[rows["date"].isin(pd.DatetimeIndex(book.snapshots))]
    days = np.searchsorted(book.snapshots, rows["date"].to_numpy("datetime64[D]"), "right") - 1
    currencies = np.array(
        [held.currency if held.family == "securities" else "" for held in book.instruments],
        dtype=str,
    )
    in_own = np.nan_to_num(book.values / book.exchange_rates)
    others = [held for one in outside if one.name != "structural" for held in one.securities]
    amounts = [
        in_own[day, currencies == code].sum()
        + sum(held.amount * held.price for held in others if held.instrument.currency == code)
        for day, code in zip(days, rows["currency"], strict=True)
    ]
    added = as_fx_rows(rows, positions.currency, amounts)
    return replace(positions, rows=pd.concat([positions.rows, added], ignore_index=True))
