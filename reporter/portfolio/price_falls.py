"""Market losses since an earlier day, above all on bonds whose own price has fallen."""

import datetime as dt
from collections.abc import Iterator, Sequence
from math import fsum

import numpy as np
import pandas as pd

from reporter.inputs.market import MarketData
from reporter.inputs.positions import Positions, records
from reporter.instruments import TYPES, types_that
from reporter.instruments.interface import Holding
from reporter.portfolio.revaluation import Revaluer
from reporter.portfolio.valuation import Valuation
from reporter.results.bonds import PriceFall

_LEAST_FALL = 0.03  # of the price


def price_falls(now: Positions, before: Positions, market: MarketData) -> list[PriceFall]:
    """The largest loss first. For a short position it is a rise that loses."""
    moves = _moves(now, before, market)
    falls = [move for move, unexplained in moves if unexplained > _LEAST_FALL and move.loss > 0]
    return sorted(falls, key=lambda fall: -fall.loss)


def loss_since(
    day: dt.date, positions: Positions, books: Sequence[tuple[list[Holding], MarketData]]
) -> float:
    """What today's `books` have lost since that day: by their own prices, or else the market's."""
    first = max(day, positions.snapshots[0].item())
    moves = _moves(positions, positions.until(first), books[0][1])
    loss = fsum(move.loss for move, _ in moves if move.book != "banking")
    for holdings, market in books:
        quoted = [one for one in holdings if one.mark is None or not one.instrument.has_spread]
        book = Revaluer.of_others(quoted, market, np.array([np.datetime64(day)]))
        loss -= book.losses(np.where(np.isnan(book.history), book.today, book.history)).item()
    return loss


def month_end_before(day: dt.date) -> dt.date:
    return day.replace(day=1) - dt.timedelta(days=1)


def _own_prices(positions: Positions, market: MarketData) -> pd.DataFrame:
    """The latest rows of each book and bond, added up, with their `price` and exchange `rate`."""
    rows = positions.latest.rows
    has_spread = rows["type"].isin(types_that(lambda kind: kind.has_spread))
    rows = rows[has_spread & ((rows["amount"] * rows["value"]).abs() > 0)]
    rates = np.ones(len(rows))
    for day, places in rows.groupby("given").indices.items():
        days = np.array([day], "datetime64[D]")
        rates[places] = market.exchange_rates(days, rows["currency"].iloc[places].tolist())[0]
    worth = rows["value"].abs() / np.where(rows["value_currency"] == rows["currency"], 1.0, rates)
    groups = rows.assign(rate=rates, worth=worth, face=rows["amount"].abs()).groupby(
        ["book", "key"]
    )
    sums = groups[["amount", "worth", "face"]].sum(min_count=1)
    return groups.first().assign(amount=sums["amount"], price=sums["worth"] / sums["face"])


def _moves(
    now: Positions, before: Positions, market: MarketData
) -> Iterator[tuple[PriceFall, float]]:
    """Of each bond with two own prices; and the share of its price lost beyond the curve's move."""
    if not now.latest.rows["type"].isin(types_that(lambda kind: kind.has_spread)).any():
        return
    pairs = _own_prices(now, market).join(
        _own_prices(before, market).add_suffix("_then"), how="inner"
    )
    is_kept = (pairs["amount"] * pairs["amount_then"] > 0) & (pairs["given"] > pairs["given_then"])
    for row in records(pairs[is_kept].reset_index()):
        bond = TYPES[row["type"]].from_row(row)
        days = np.array([row["given_then"], row["given"]], "datetime64[D]")
        paid = bond.paid_between(days[0].item(), days[1].item())
        expected = row["price_then"] - paid
        if market.curves.keys() >= set(bond.curves()) and not bond.series:
            valuation = Valuation([bond], market, days[0], [bond.key])
            spread = valuation.pricer.spreads(
                valuation.at(days[:1]).states, np.array([[row["price_then"]]])
            )
            if np.isfinite(spread).all():
                expected = valuation.at(days[1:], spread).prices.item()
        side = np.sign(row["amount"])
        held = side * min(abs(row["amount"]), abs(row["amount_then"]))
        loss = held * (row["price_then"] - paid - row["price"]) * row["rate"]
        if np.isfinite(loss):
            move = PriceFall(
                instrument=bond.name,
                book=row["book"],
                since=days[0].item(),
                price_before=row["price_then"],
                price=row["price"],
                loss=loss,
            )
            yield move, side * (1 - row["price"] / expected)
