"""What every method is asked, and what it answers."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from reporter.base.arrays import Bools, Floats
from reporter.config.var import VarSettings
from reporter.portfolio.run import Run
from reporter.results.record import Note
from reporter.results.risk.dynamics import GarchFit
from reporter.var.var_function import VarFunction


class Target(NamedTuple):
    """One figure to forecast. Capital asks for a zero mean, whatever the settings say."""

    confidence: float
    horizon: int
    zero_mean: bool = False


class Tail(NamedTuple):
    """VaR and ES, positive for a loss."""

    var: Floats
    es: Floats

    def scaled(self, factor: Floats | float, shift: Floats | float = 0.0) -> "Tail":
        return Tail(self.var * factor + shift, self.es * factor + shift)


@dataclass(frozen=True)
class Forecast:
    """Arrays are (days, targets). `residuals`, standardised, and `fits` are the last day's."""

    var: Floats
    es: Floats
    standard_error: Floats | None = None
    residuals: Floats | None = None
    notes: Sequence[Note] = ()
    fits: Sequence[GarchFit] = ()

    @classmethod
    def of(
        cls, tails: Iterable[Tail], residuals: Floats | None = None, notes: Sequence[Note] = ()
    ) -> "Forecast":
        var, es = zip(*tails, strict=True)
        return cls(np.column_stack(var), np.column_stack(es), residuals=residuals, notes=notes)


@dataclass(frozen=True)
class Method:
    """What the rest of the product knows of a method.

    `estimates` and `sample_size`, by default the window, give its confidence interval. `decay` is
    given for a method that weights days by age, and so may fail Basel's age rule. `null_reason` is
    given for one whose forecast may be NaN.
    """

    forecast: Callable[[Run, Sequence[Target], VarSettings], Forecast]
    var_function: Callable[[Run, Target, VarSettings], VarFunction]  # of the run's last day
    assumes_normal: Literal["pnl", "residuals", "nothing"] = "nothing"
    estimates: Literal["quantile", "variance"] = "quantile"
    sample_size: Callable[[Run, VarSettings], float] | None = None
    decay: Callable[[VarSettings], float] | None = None
    null_reason: str | None = None
    is_linear: bool = False  # it sees only options' deltas and vegas


def note_days(code: str, method: str, run: Run, days: Bools) -> list[Note]:
    """One note for all the days of the run on which a method had to depart from its rule."""
    if not len(dates := run.dates[run.rows[days]]):
        return []
    return [Note(code=code, subject=method, details={"count": len(dates), "date": str(dates[-1])})]


def with_mean(target: Target, settings: VarSettings) -> bool:
    return settings.mean and not target.zero_mean
