"""VaR of the banking book's gap (Abbasov): |loans − deposits| z σ √h."""

import math
from collections.abc import Sequence

import numpy as np

from reporter.base.arrays import Floats
from reporter.diagnostics.descriptive import deviation
from reporter.inputs.capital import Funds
from reporter.results.banking import GapRisk
from reporter.var.interface import Target
from reporter.var.tails import normal_tail

_DAYS = {"daily": 1, "monthly": 21}


def rate_deviations(percent: Floats, frequency: str, window: int) -> tuple[float, float]:
    """The deviation of a rate's last changes as a decimal: for its own period, and for one day."""
    own = deviation(np.diff(percent)[-window:] / 100)
    return own, own / math.sqrt(_DAYS[frequency])


def gap_var(gap: float, daily_deviation: float, confidence: float, horizon: int) -> float:
    return float(normal_tail(np.asarray(abs(gap) * daily_deviation), 0.0, confidence, horizon).var)


def gap_risks(
    bank: str, gap: float, daily_deviation: float | None, targets: Sequence[Target], funds: Funds
) -> list[GapRisk]:
    """Without a rate, the rows still stand, and say why they have no figure."""

    def risk(target: Target) -> GapRisk:
        terms = {
            "bank": bank,
            "gap": gap,
            "confidence": target.confidence,
            "horizon": target.horizon,
        }
        if daily_deviation is None:
            return GapRisk.explained("no_rate", **terms)
        var = gap_var(gap, daily_deviation, target.confidence, target.horizon)
        return GapRisk.explained(
            funds.reason, **terms, var=var, var_share_of_capital=funds.share(var)
        )

    return [risk(target) for target in targets]
