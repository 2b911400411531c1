"""The loan and deposit rates behind gap VaR: daily or monthly, in percent a year."""

from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from reporter.base.names import name_key
from reporter.config.settings import GapSettings
from reporter.errors import Fault, InputError, quoted
from reporter.inputs.market import GapRate
from reporter.load.market.finder import Found, PriceFinder
from reporter.load.market.prices import DAILY_SPACING

_TO_PERCENT = {None: 1, "percent": 1, "fraction": 100, "basis_points": 0.01}
_A_YEAR = {"daily": 250, "monthly": 12}
_FRESH = {"daily": 7, "monthly": 62}  # days


def gather_rates(
    finder: PriceFinder, settings: GapSettings, settings_file: str, *, required: bool
) -> dict[str, GapRate]:
    """By role: `loan_rate` and `deposit_rate`, as far as they are given."""
    rates = {}
    for role in ("loan_rate", "deposit_rate"):
        name = getattr(settings, role)
        parts = finder.find(name_key(name), is_currency=False)
        with finder.log.gathering():
            if parts:
                rates[role] = _rate(
                    name,
                    finder.join(as_percent(parts, quoted(name)), name),
                    finder,
                    settings,
                    parts[0].origin.spec.path,
                )
            elif role in settings.model_fields_set or (required and role == "loan_rate"):
                cause = f"the rates have no series {quoted(name)}."
                remedy = f'Name the right one under [gap]: {role} = "…". {finder.nearest(name)}'
                raise InputError(Fault("no_rate", cause, remedy, settings_file))
    return rates


def as_percent(parts: list[Found], what: str, usual: tuple[float, float] = (0, 60)) -> list[Found]:
    """Rates whose file does not say its `unit` must look like percentages, of a `usual` size."""
    units = [getattr(part.origin.spec, "unit", None) for part in parts]
    if unsaid := [part for part, unit in zip(parts, units, strict=True) if unit is None]:
        part = max(unsaid, key=lambda part: part.prices.abs().max())
        sizes = part.prices.abs()
        # Excel keeps a cell that shows 15.6% as 0.156.
        is_small = sizes.max() < 0.5 or sizes.median() < usual[0]
        looks = "fraction" if is_small else "basis_points" if sizes.median() > usual[1] else None
        if looks and sizes.max() > 0:
            words = "fractions" if looks == "fraction" else "basis points"
            cause = f"{what} looks to be in {words}: this is its largest value."
            remedy = f'Say which on this file: unit = "{looks}", or unit = "percent".'
            raise InputError(
                part.fault(sizes.index[int(sizes.argmax())], "rate_unit", cause, remedy)
            )
    return [
        replace(part, prices=part.prices * _TO_PERCENT[unit])
        for part, unit in zip(parts, units, strict=True)
    ]


def _rate(
    name: str, levels: pd.Series, finder: PriceFinder, settings: GapSettings, file: str
) -> GapRate:
    days = levels.index.to_numpy("datetime64[D]")
    months = days.astype("datetime64[M]").astype(int)
    spacing = np.diff(days).astype(int)
    frequency: Literal["daily", "monthly"]
    if len(days) < 2 or (np.median(np.diff(months)) == 1 and np.diff(months).min() == 1):
        frequency = "monthly"
        if missing := int(months[-1] - months[0] + 1 - len(months)):
            finder.log.note("months_missing", file, name, count=missing)
            levels = levels.resample("ME").last().ffill()
    elif np.median(spacing) <= DAILY_SPACING and np.mean(spacing >= 28) < 0.01:
        frequency = "daily"
        levels = levels[np.is_busday(days, busdaycal=finder.workdays)]
    else:
        cause = f"{quoted(name)} is neither daily nor monthly throughout."
        raise InputError(Fault("not_daily", cause, "Give one rate a day, or one a month.", file))

    window = settings.window or _A_YEAR[frequency]
    if len(levels) <= window:
        changes = max(len(levels) - 1, 0)
        cause = f"{quoted(name)} has {changes} {frequency} changes, and the window needs {window}."
        remedy = "Add earlier rates, or lower `window` under [gap]."
        raise InputError(Fault("short_history", cause, remedy, file, column=name))
    if (finder.as_of - levels.index[-1]).days > _FRESH[frequency]:
        finder.log.note("stale_rate", file, name, date=f"{levels.index[-1]:%Y-%m-%d}")
    return GapRate(name, frequency, levels, window)
