"""VaR and its backtest on plain series, with no project around them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import ValidationError

from reporter.backtest import coverage
from reporter.backtest.evaluate import run_tests
from reporter.backtest.sample import Sample
from reporter.base.arrays import Dates, Floats, vary
from reporter.config.var import VarSettings
from reporter.errors import Fault, InputError, suggest
from reporter.portfolio.run import Run
from reporter.results.record import Note
from reporter.results.risk.var import BacktestResult, Zone
from reporter.var.interface import Target
from reporter.var.methods import METHODS


@dataclass(frozen=True)
class Risk:
    """Positive for a loss, or `None` for `reason`. `notes` tell of any fallback."""

    var: float | None
    es: float | None
    reason: str | None
    notes: list[Note]


@dataclass(frozen=True)
class BacktestOutcome:
    observations: int
    exceptions: int
    zone: Zone
    tests: dict[str, BacktestResult]


def value_at_risk(
    returns: pd.DataFrame | ArrayLike,
    exposures: Mapping[str, float] | ArrayLike = 1.0,
    *,
    method: str = "historical",
    confidence: float = 0.99,
    horizon: int = 1,
    window: int = 250,
    mean: bool = False,
    options: Mapping[str, Any] | None = None,
) -> Risk:
    """After the last of the daily simple `returns`. `options` are those of `[var.<method>]`."""
    if not isinstance(method, str) or method not in METHODS:
        raise _refusal("there is no such method.", suggest(str(method), METHODS))
    terms = {"confidence": confidence, "horizon": horizon, "window": window, "mean": mean}
    terms = {key: one.item() if isinstance(one, np.generic) else one for key, one in terms.items()}
    settings = _settings(terms | ({method: options} if options else {}))
    moves = _numbers(returns, "returns")
    moves = moves[:, None] if moves.ndim == 1 else moves
    if moves.ndim != 2 or len(moves) < window:
        raise _refusal(f"there are not {window} days of returns.", "Give a shorter `window`.")
    if (moves <= -1).any():
        raise _refusal("a return is −100% or less.", "Give fractions: 0.01 for 1%.")
    if len(moves) >= 30 and ((moves > 0).all(axis=0) & vary(moves.T)).any():
        raise _refusal("a series never falls, and looks like prices.", "Give their pct_change().")
    names = [str(name) for name in getattr(returns, "columns", range(moves.shape[1]))]
    run = Run(
        factors=names,
        absolute=np.zeros(len(names), dtype=bool),
        dates=_dates(returns, len(moves)),
        moves=np.vstack([np.full(len(names), np.nan), moves]),
        rows=np.array([len(moves)]),
        exposures=_stakes(exposures, names)[None],
        window=window,
    )
    forecast = METHODS[method].forecast(run, [Target(confidence, horizon)], settings)
    var, es = float(forecast.var[0, 0]), float(forecast.es[0, 0])
    if np.isnan(var):
        return Risk(None, None, METHODS[method].null_reason, list(forecast.notes))
    return Risk(var, es, None, list(forecast.notes))


def backtest_var(
    pnl: ArrayLike, var: ArrayLike, *, confidence: float = 0.99, es: ArrayLike | None = None
) -> BacktestOutcome:
    """Each day's `pnl` beside the one-day `var`, and perhaps `es`, made at the close before."""
    _settings({"confidence": confidence})
    given = {"pnl": pnl, "var": var} | ({} if es is None else {"es": es})
    indexes = [one.index for one in given.values() if isinstance(one, pd.Series)]
    series = {name: _numbers(one, name) for name, one in given.items()}
    days = series["pnl"].size
    if (
        not days
        or any(one.shape != (days,) for one in series.values())
        or not all(index.equals(indexes[0]) for index in indexes)
    ):
        raise _refusal("the series are not of the same days.", "Give one value a day in each.")
    for one in given.values():
        _dates(one, days)  # the order decides the tests of clustering
    if (series["var"] < 0).all():
        raise _refusal("every VaR is negative.", "Give VaR as a loss, without its sign.")
    sample = Sample(
        np.arange(days).astype("datetime64[D]"), series["var"], series["pnl"], es=series.get("es")
    )
    count = int(sample.hits.sum())
    zone = coverage.zone(count, days, confidence)
    return BacktestOutcome(days, count, zone, run_tests(sample, confidence))


def _settings(terms: Mapping[str, Any]) -> VarSettings:
    for name in ("confidence", "horizon"):
        if isinstance(terms.get(name), list | tuple):
            raise _refusal(f"`{name}` is not valid.", "Give one number.")
    try:
        return VarSettings.model_validate(terms)
    except ValidationError as error:
        first = error.errors()[0]
        name = ".".join(part for part in first["loc"] if isinstance(part, str))
        remedy = first["msg"].removeprefix("Value error, ")
        raise _refusal(f"`{name or 'options'}` is not valid.", remedy) from None


def _numbers(values: Any, name: str) -> Floats:
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if not np.isfinite(numbers).all():
        raise _refusal(f"`{name}` has a gap, or what is no number.", "Drop or fill it yourself.")
    return numbers


def _stakes(exposures: Any, names: list[str]) -> Floats:
    if isinstance(exposures, Mapping | pd.Series):
        by_name = {str(name): value for name, value in exposures.items()}
        if odd := sorted(by_name.keys() ^ set(names)):
            cause = f"`exposures` and `returns` differ in: {', '.join(odd)}."
            raise _refusal(cause, "Give one exposure for each column.")
        exposures = [by_name[name] for name in names]
    stakes = np.atleast_1d(_numbers(exposures, "exposures"))
    if stakes.shape != (len(names),):
        raise _refusal("`exposures` do not match `returns`.", "Give one exposure for each column.")
    return stakes


def _dates(returns: Any, count: int) -> Dates:
    """With the day before the first. Without dates, the last day is taken for a month's end."""
    index = getattr(returns, "index", None)
    if not isinstance(index, pd.Index) or pd.api.types.is_integer_dtype(index):
        if isinstance(index, pd.Index) and not index.is_monotonic_increasing:
            raise _refusal("the index does not rise from row to row.", "Put the oldest first.")
        return np.asarray(np.busday_offset(np.datetime64("1999-12-31"), np.arange(-count, 1)))
    try:
        if not isinstance(index, pd.DatetimeIndex):
            index = pd.to_datetime(index.astype(str), format="ISO8601")
    except (TypeError, ValueError):
        raise _refusal("the index holds no dates.", "Parse them, or drop the index.") from None
    days = index.tz_localize(None).to_numpy("datetime64[D]")
    if not (days[1:] > days[:-1]).all():
        raise _refusal("the dates do not rise from row to row.", "Sort them, the oldest first.")
    return np.append(days[0] - np.timedelta64(1, "D"), days)


def _refusal(cause: str, remedy: str) -> InputError:
    return InputError(Fault("usage", cause, remedy))
