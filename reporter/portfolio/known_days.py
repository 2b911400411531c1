"""Which days' positions are known, and on which an earlier snapshot stands in."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.base.arrays import Bools, Dates


@dataclass(frozen=True)
class KnownDays:
    by_source: Bools  # (days, sources): it has a snapshot of that day
    holds: Bools  # (sources, instruments)

    @classmethod
    def of(
        cls, rows: pd.DataFrame, counted: pd.DataFrame, keys: list[str], due: Dates, held_on: Dates
    ) -> "KnownDays":
        """A day is known from a snapshot between `due` and `held_on`, which differ on a day off."""
        by_source, holds = [], []
        for source, given in rows.groupby("source")["given"]:
            days = np.unique(given.to_numpy("datetime64[D]"))
            by_source.append(np.searchsorted(days, held_on, "right") > np.searchsorted(days, due))
            holds.append(pd.Index(keys).isin(counted["key"][counted["source"] == source].unique()))
        return cls(np.array(by_source).T, np.array(holds))

    def of_instruments(self, chosen: Bools | None = None) -> Bools:
        """By day: every source that ever holds one of them has its snapshot. By default, of all."""
        matters = (self.holds if chosen is None else self.holds[:, chosen]).any(axis=1)
        if not matters.any():
            return np.asarray(self.by_source.any(axis=1))
        return np.asarray(self.by_source[:, matters].all(axis=1))
