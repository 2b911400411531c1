"""Instruments joined to the market data that values them."""

import numpy as np
import pandas as pd

from reporter.base.arrays import Dates, Floats
from reporter.inputs.market import MarketData
from reporter.inputs.positions import Positions
from reporter.instruments.pricing import MarketStates, Pricer, factors_of


class Valuation:
    """Of the positions that count, on days from `since` on. Arrays are (days, instruments)."""

    def __init__(self, positions: Positions, market: MarketData, since: np.datetime64) -> None:
        self.market = market
        self.instruments = positions.instruments
        self.factors = factors_of(self.instruments, market.curves, market.absolute)
        self.keys = [factor.key for factor in self.factors]
        rows = positions.counted
        priced = set(rows["key"][(rows["amount"] * rows["value"]).notna()])
        with_spread = {held.key for held in self.instruments if held.has_spread} & priced
        self.has_spread = pd.Index(held.key for held in self.instruments).isin(with_spread)
        self.pricer = Pricer(self.instruments, self.factors, market.curves, since, with_spread)

    def states(self, days: Dates, spreads: Floats | None = None) -> MarketStates:
        return MarketStates(days, self.market.levels(days, self.keys), spreads)

    def exchange_rates(self, days: Dates) -> Floats:
        return self.market.exchange_rates(days, [held.currency for held in self.instruments])
