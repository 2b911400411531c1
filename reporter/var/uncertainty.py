"""How sure today's headline VaR is."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import bdtr, ndtri

from reporter.base.arrays import Floats
from reporter.config.var import HistoricalOptions, VarSettings
from reporter.diagnostics.descriptive import shape
from reporter.portfolio.run import Run
from reporter.results.risk.uncertainty import AtWindow, Interval, MethodSpread, Scaling, Uncertainty
from reporter.results.risk.var import RiskFigure
from reporter.var.interface import Target
from reporter.var.methods import METHODS, historical
from reporter.var.weights import age_weights

COVERAGE = 0.9
_LEAST_COVERAGE = 0.8
_SIDE = (1 - COVERAGE) / 2
_WINDOWS = (125, 250, 500, 1000)


def measure(
    method: str, today: Run, target: Target, suitable: Sequence[RiskFigure], settings: VarSettings
) -> Uncertainty:
    """`suitable` has the headline figure of each method that suits the data."""
    scaling, bounds = _scaling(today, target, settings), interval(method, today, target, settings)
    reasons = {"scaling": scaling} if isinstance(scaling, str) else {}
    if bounds.coverage < _LEAST_COVERAGE:
        reasons["interval"] = "sample_too_short"
    return Uncertainty.explained(
        "fewer_than_two_methods",
        method=method,
        confidence=target.confidence,
        horizon=target.horizon,
        interval=None if "interval" in reasons else bounds,
        spread=_spread(suitable),
        windows=[
            _at_window(method, today, target, settings, window)
            for window in sorted({*_WINDOWS, settings.window})
        ],
        scaling=None if isinstance(scaling, str) else scaling,
        reasons=reasons,
    )


def interval(method: str, today: Run, target: Target, settings: VarSettings) -> Interval:
    """What chance in the sample alone could do, were the method's assumptions true."""
    own, size = METHODS[method], _sample_size(method, today, target, settings)
    forecast = own.forecast(today, [target], settings)
    var = float(forecast.var[-1, 0])
    if own.estimates == "variance":
        sample = today.scenario_pnl[-1] if forecast.residuals is None else forecast.residuals
        error = _error_of_deviation(sample, size)
        if forecast.standard_error is not None and var:
            error = math.hypot(error, forecast.standard_error[-1, 0] / var)
        ends, coverage = var * np.exp(ndtri([_SIDE, 1 - _SIDE]) * error), COVERAGE
    else:
        ranks, coverage = _ranks(size, 1 - target.confidence)
        levels = [target._replace(confidence=1 - (rank - 0.5) / size) for rank in ranks]
        ends = own.forecast(today, levels, settings).var[-1]
    low, high = np.nanmin([var, *ends]), np.nanmax([var, *ends])
    return Interval(low=0.0 + low, high=0.0 + high, coverage=coverage, sample_size=size)


def _sample_size(method: str, today: Run, target: Target, settings: VarSettings) -> int:
    """As many independent days of equal weight as would tell as much."""
    own, size = METHODS[method], float(today.window)
    if own.sample_size:
        size = own.sample_size(today, settings)
    elif own.decay:
        size = 1 / float((age_weights(today.window, own.decay(settings)) ** 2).sum())
    elif method == "historical" and settings.historical.overlapping:
        size /= target.horizon
    return max(2, round(size))


def _error_of_deviation(sample: Floats, size: int) -> float:
    """The standard error of its logarithm, which fat tails raise."""
    kurtosis = float(shape(sample)[1])
    return math.sqrt(max(kurtosis + 2, 0.0) / (4 * size))


def _ranks(size: int, rate: float) -> tuple[tuple[int, int], float]:
    """Two ranks from the worst loss, and the chance that the true quantile lies between them.

    A short sample may hold no loss as large as the upper end, and then covers less than is asked.
    """
    at_most = bdtr(np.arange(size), size, rate)
    first = max(1, int(np.searchsorted(at_most, _SIDE, side="right")))
    last = min(size, max(first, int(np.searchsorted(at_most, 1 - _SIDE))) + 1)
    return (first, last), float(at_most[last - 1] - at_most[first - 1])


def _spread(suitable: Sequence[RiskFigure]) -> MethodSpread | None:
    figures = sorted((one.var, one.method) for one in suitable if one.var is not None)
    if len(figures) < 2:
        return None
    (low, lowest), (high, highest) = figures[0], figures[-1]
    return MethodSpread(low=low, high=high, lowest=lowest, highest=highest, methods=len(figures))


def _at_window(
    method: str, today: Run, target: Target, settings: VarSettings, window: int
) -> AtWindow:
    first = today.first_shared(today.window_of(-1).held)
    overlaps = settings.historical.overlapping and window <= target.horizon
    if today.rows[-1] + 1 - window < first or overlaps:
        return AtWindow.explained("short_history", window=window)
    other = settings.model_copy(update={"window": window})
    var = METHODS[method].forecast(replace(today, window=window), [target], other).var[-1, 0]
    reason = METHODS[method].null_reason or "not_computed"
    return AtWindow.explained(reason, window=window, var=None if np.isnan(var) else 0.0 + var)


def _scaling(today: Run, target: Target, settings: VarSettings) -> Scaling | str:
    """By historical simulation, the one method that can do both; or the code of why not."""
    if target.horizon == 1:
        return "one_day"
    if today.window < 2 * target.horizon:
        return "short_window"

    def var(*, overlapping: bool) -> float:
        options = HistoricalOptions(quantile=settings.historical.quantile, overlapping=overlapping)
        other = settings.model_copy(update={"historical": options})
        return 0.0 + float(historical.forecast(today, [target], other).var[-1, 0])

    return Scaling(square_root=var(overlapping=False), overlapping=var(overlapping=True))
