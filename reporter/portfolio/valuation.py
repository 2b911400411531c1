"""Instruments joined to the market data that values them."""

from collections.abc import Collection, Sequence

import numpy as np

from reporter.base.arrays import Dates, Floats
from reporter.inputs.market import MarketData
from reporter.inputs.positions import Positions
from reporter.instruments.factors import factors_of
from reporter.instruments.interface import Instrument
from reporter.instruments.pricing import MarketStates, Priced, Pricer


class Valuation:
    """On days from `since` on. `priced` are the keys of those that have the bank's own price."""

    def __init__(
        self,
        instruments: Sequence[Instrument],
        market: MarketData,
        since: np.datetime64,
        priced: Collection[str] = (),
    ) -> None:
        self.market = market
        self.instruments = instruments
        self.factors = factors_of(instruments, market.curves, market.absolute)
        self.keys = [factor.key for factor in self.factors]
        self.has_spread = np.array(
            [one.has_spread and one.key in priced for one in instruments], bool
        )
        self.pricer = Pricer(instruments, self.factors, market.curves, since, priced)

    @classmethod
    def of(cls, positions: Positions, market: MarketData, since: np.datetime64) -> "Valuation":
        rows = positions.counted
        priced = set(rows["key"][(rows["amount"] * rows["value"]).notna()])
        return cls(positions.instruments, market, since, priced)

    def at(self, days: Dates, marks: Floats | None = None) -> Priced:
        """`marks` are (days, instruments)."""
        marks = np.full((1, len(self.instruments)), np.nan) if marks is None else marks
        rates = self.market.exchange_rates(days, self.pricer.currencies)
        return self.pricer.at(MarketStates(days, self.market.levels(days, self.keys), rates, marks))
