"""The bank's own funds, and its risk-weighted assets before market risk."""

import datetime as dt
from dataclasses import dataclass

from reporter.results.capital import Tier


@dataclass(frozen=True)
class Funds:
    """One row of the capital file; all `None` without one."""

    date: dt.date | None = None
    total: float | None = None
    tier1: float | None = None
    rwa: float | None = None
    cet1: float | None = None
    # The parts of `rwa` and of total capital that are in foreign currencies.
    rwa_fx: float | None = None
    capital_fx: float | None = None
    unhedged_fx_loans: float | None = None
    total_assets: float | None = None

    @property
    def tiers(self) -> dict[Tier, float]:
        """Those that are given, the narrowest first."""
        every: dict[Tier, float | None] = {
            "cet1": self.cet1,
            "tier1": self.tier1,
            "total": self.total,
        }
        return {tier: amount for tier, amount in every.items() if amount is not None}

    @property
    def reason(self) -> str:
        """Why a share of capital is null, where one is."""
        return "no_capital" if self.total is None else "capital_not_positive"

    def share(self, money: float) -> float | None:
        return money / self.total if self.total and self.total > 0 else None
