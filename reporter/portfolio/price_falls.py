"""Bonds whose own price has fallen by more than their curve explains. No VaR sees that."""

import datetime as dt
from collections.abc import Iterator

import numpy as np
import pandas as pd

from reporter.inputs.market import MarketData
from reporter.inputs.positions import Positions
from reporter.instruments import TYPES, types_that
from reporter.instruments.pricing import MarketStates, Pricer, factors_of
from reporter.results.bonds import PriceFall

_LEAST_FALL = 0.03  # of the price


def price_falls(now: Positions, before: Positions, market: MarketData) -> list[PriceFall]:
    """The largest loss first. For a short position it is a rise that loses."""
    pairs = _own_prices(now, market).join(_own_prices(before, market), how="inner", rsuffix="_then")
    pairs = pairs[
        (pairs["amount"] * pairs["amount_then"] > 0) & (pairs["given"] > pairs["given_then"])
    ]
    return sorted(_falls(pairs.reset_index(), market), key=lambda fall: -fall.loss)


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


def _falls(pairs: pd.DataFrame, market: MarketData) -> Iterator[PriceFall]:
    for row in pairs.to_dict("records"):
        bond = TYPES[row["type"]].from_row(row)
        days = np.array([row["given_then"], row["given"]], "datetime64[D]")
        paid = sum(
            flows.amounts[(flows.dates > days[0]) & (flows.dates <= days[1])].sum()
            for flows in bond.cash_flows(days[0])
        )
        expected = row["price_then"] - paid
        if market.curves.keys() >= set(bond.curves()):
            factors = factors_of([bond], market.curves)
            pricer = Pricer([bond], factors, market.curves, days[0], [bond.key])
            levels = market.levels(days, [factor.key for factor in factors])
            spread = pricer.spreads(
                MarketStates(days[:1], levels[:1]), np.array([[row["price_then"]]])
            )
            if np.isfinite(spread).all():
                expected = pricer.prices(MarketStates(days[1:], levels[1:], spread)).item()
        side = np.sign(row["amount"])
        held = side * min(abs(row["amount"]), abs(row["amount_then"]))
        loss = held * (row["price_then"] - paid - row["price"]) * row["rate"]
        if side * (expected - row["price"]) > _LEAST_FALL * expected and loss > 0:
            yield PriceFall(
                instrument=bond.name,
                book=row["book"],
                since=days[0].item(),
                price_before=row["price_then"],
                price=row["price"],
                loss=loss,
            )
