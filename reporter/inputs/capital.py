"""The bank's own funds, and its risk-weighted assets before market risk."""

import datetime as dt
from dataclasses import dataclass


@dataclass(frozen=True)
class Funds:
    """One row of the capital file; all `None` without one."""

    date: dt.date | None = None
    total: float | None = None
    tier1: float | None = None
    rwa: float | None = None

    @property
    def reason(self) -> str:
        """Why a share of capital is null, where one is."""
        return "no_capital" if self.total is None else "capital_not_positive"

    def share(self, money: float) -> float | None:
        return money / self.total if self.total and self.total > 0 else None
