"""The profit and loss that the bank booked, and the VaR that it reported."""

import datetime as dt
from dataclasses import dataclass, replace

import pandas as pd

from reporter.inputs.positions import of_desk


@dataclass(frozen=True)
class BookedPnl:
    """`rows` has the columns `date`, `desk`, `actual`, `var` and `row`, and is never empty."""

    rows: pd.DataFrame
    file: str

    def until(self, day: dt.date) -> "BookedPnl | None":
        return self._only(self.rows[self.rows["date"] <= pd.Timestamp(day)])

    def of_desk(self, desk: str) -> "BookedPnl | None":
        """P&L without a desk is the whole bank's, not that of the positions without one."""
        return self._only(of_desk(self.rows, desk)) if desk else None

    def _only(self, rows: pd.DataFrame) -> "BookedPnl | None":
        return replace(self, rows=rows) if len(rows) else None
