"""The key figures of earlier reports."""

import datetime as dt
import math
from typing import Any, Literal

from reporter.results.capital import Approach
from reporter.results.record import Money, Omitted, Record, Share

MONTHS = 24
_VISIBLE = 1e-4  # of a figure: a smaller change shows in no report


class Restatement(Record):
    """An earlier date's figures, as the report of `found_on` has them."""

    found_on: dt.date
    var: Omitted[Money] = None
    charge: Omitted[Money] = None
    ratio_after: Omitted[Share] = None
    peak_use: Omitted[Share] = None
    in_breach: Omitted[bool] = None


class KeyFigures(Record):
    """One report's, as it gave them. What it could not work out is left out.

    `peak_use` is the highest utilisation of any limit; `exceptions` and `zone` are of the worst of
    the bank's own backtests; `stress_ratio` is the lowest capital ratio in any scenario, and
    `outlier_share` the worst loss of economic value over Tier 1. `in_breach` is of a capital
    minimum, or of a limit on a known day.
    """

    as_of: dt.date
    approach: Approach
    total_capital: Omitted[Money] = None
    charge: Omitted[Money] = None
    ratio_after: Omitted[Share] = None
    minimum: Share
    method: Omitted[str] = None
    confidence: Share
    horizon: int
    var: Omitted[Money] = None
    es: Omitted[Money] = None
    fx_open: Omitted[Money] = None
    peak_use: Omitted[Share] = None
    exceptions: Omitted[int] = None
    zone: Omitted[Literal["green", "yellow", "red"]] = None
    stress_ratio: Omitted[Share] = None
    outlier_share: Omitted[Share] = None
    in_breach: Omitted[bool] = None
    breaches: int
    warnings: int
    fingerprint: Omitted[str] = None
    restated: Omitted[Restatement] = None

    @property
    def month(self) -> int:
        return month_of(self.as_of)

    @property
    def var_basis(self) -> tuple[float, int]:
        """VaRs at another level or horizon are no trend."""
        return self.confidence, self.horizon

    def changes_in(self, again: "KeyFigures") -> dict[str, Any]:
        """The figures of `again` that restate these; none that is measured in another way."""
        names = ["var"] * (self.var_basis == again.var_basis) + ["peak_use", "in_breach"]
        names += ["charge", "ratio_after"] * (self.approach == again.approach)
        return {
            name: new
            for name in names
            if (old := getattr(self, name)) is not None
            and (new := getattr(again, name)) is not None
            and not math.isclose(old, new, rel_tol=_VISIBLE, abs_tol=1e-8)
        }


def month_of(day: dt.date) -> int:
    """Months since the year 0."""
    return 12 * day.year + day.month - 1
