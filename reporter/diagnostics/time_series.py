"""Tests of stationarity, autocorrelation and changing variance, as Kravets (2006) runs them."""

import datetime as dt
import math

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import ndtr, ndtri

from reporter.base.arrays import Floats, is_constant
from reporter.diagnostics.autoregression import errors_of, lagged
from reporter.diagnostics.distributions import chi_square_result
from reporter.results.risk.dynamics import Autoregression
from reporter.results.risk.statistics import Basis, Diagnostic, TestResult

LEAST_MOVES = 30
LJUNG_BOX_LAGS = 10
ARCH_LAGS = 5
_CHARTED_LAGS = 20
_EXACT = 1e-18  # the share of the variance that is left by a perfect fit


def dickey_fuller(values: Floats) -> TestResult:
    """With a constant and no lagged changes. A rejection means that the series is stationary."""
    before, change = values[:-1] - values[:-1].mean(), np.diff(values)
    if is_constant(values[:-1]):
        return TestResult.explained("constant")
    slope = before @ change / (before @ before)
    errors = change - change.mean() - slope * before
    if errors @ errors <= _EXACT * (change @ change):
        return TestResult.explained("deterministic")
    statistic = slope / math.sqrt(errors @ errors / (len(change) - 2) / (before @ before))
    return TestResult.of(float(statistic), _mackinnon(float(statistic)))


def _mackinnon(statistic: float) -> float:
    """MacKinnon's (1994) p-value, for one series and a constant."""
    if not -18.83 <= statistic <= 2.74:
        return float(statistic > 0)
    low, high = (2.1659, 1.4412, 0.038269), (1.7339, 0.93202, -0.12745, -0.010368)
    return float(ndtr(polyval(statistic, low if statistic <= -1.61 else high)))


def ljung_box(moves: Floats) -> TestResult:
    centred, count, lags = moves - moves.mean(), len(moves), range(1, LJUNG_BOX_LAGS + 1)
    squares = sum((centred[lag:] @ centred[:-lag]) ** 2 / (count - lag) for lag in lags)
    return chi_square_result(count * (count + 2) * squares / (centred @ centred) ** 2, len(lags))


def durbin(errors: Floats, design: Floats) -> TestResult:
    """Durbin's alternative test: does the last error help to explain this one, beside the lags?"""
    wider = np.column_stack([design, np.append(0, errors[:-1])])
    left = float(np.sum(errors_of(errors, wider) ** 2))
    explained = float(errors @ errors) - left
    return chi_square_result(explained / left * (len(errors) - wider.shape[1]), 1)


def arch_lm(errors: Floats) -> TestResult:
    """Engle's (1982) test: n R² of the squared errors on their last five values."""
    squares, design = lagged((errors / errors.std()) ** 2, tuple(range(1, ARCH_LAGS + 1)))
    if is_constant(squares):
        return TestResult.explained("constant")
    fit = 1 - np.mean(errors_of(squares, design) ** 2) / squares.var()
    return chi_square_result(len(squares) * float(fit), ARCH_LAGS)


def examine(
    name: str, levels: Floats, moves: Floats, lags: tuple[int, ...] | None
) -> list[Diagnostic]:
    """Every test of one series. `lags` is `None` for one that `untestable` names a reason for."""
    layout: list[tuple[str, Basis]] = [
        ("dickey_fuller", "levels"),
        ("dickey_fuller", "returns"),
        ("ljung_box", "returns"),
        ("durbin", "residuals"),
        ("arch_lm", "residuals"),
    ]
    if lags is None:
        results = [TestResult.explained(untestable(moves) or "too_few")] * len(layout)
    else:
        target, design = lagged(moves / moves.std(), lags)
        errors = errors_of(target, design)
        results = [dickey_fuller(levels), dickey_fuller(moves), ljung_box(moves)]
        if np.mean(errors**2) > _EXACT:
            results += [durbin(errors, design), arch_lm(errors)]
        else:
            results += [TestResult.explained("deterministic")] * 2
    return [
        Diagnostic(series=name, test=test, basis=basis, **dict(result))
        for (test, basis), result in zip(layout, results, strict=True)
    ]


def untestable(moves: Floats) -> str | None:
    return "constant" if is_constant(moves) else "too_few" if len(moves) < LEAST_MOVES else None


def correlogram(
    name: str, dates: list[dt.date], moves: Floats, lags: tuple[int, ...]
) -> Autoregression:
    count = min(_CHARTED_LAGS, len(moves) // 4)
    centred, each = moves - moves.mean(), np.arange(count + 1)
    own = np.array([centred[lag:] @ centred[: len(moves) - lag] for lag in each])
    own /= own[0]
    # The last coefficient of each order's Yule-Walker equations.
    matrix = own[np.abs(each[:, None] - each)]
    partial = [np.linalg.solve(matrix[:lag, :lag], own[1 : lag + 1])[-1] for lag in each[1:]]
    return Autoregression(
        series=name,
        lags=list(lags),
        date=dates,
        moves=moves.tolist(),
        autocorrelations=own[1:].tolist(),
        partial_autocorrelations=partial,
        bound=ndtri(0.975) / math.sqrt(len(moves)),
    )
