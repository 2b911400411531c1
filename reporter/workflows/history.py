"""An archive's key figures, month by month, and what is missing from it."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from reporter.base.names import name_key
from reporter.errors import Fault, InputError
from reporter.evidence.archive import Archived, bundles_in
from reporter.results import Results
from reporter.results.history import KeyFigures, Restatement
from reporter.results.key_figures import key_figures
from reporter.results.parsing import RESULTS
from reporter.results.sector import SectorResults


@dataclass(frozen=True)
class Month:
    """Without a `bundle`, the figures are those that a later one carries."""

    bank: str
    currency: str
    figures: KeyFigures
    bundle: Path | None = None
    revisions: tuple[Path, ...] = ()


@dataclass
class History:
    months: list[Month] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_archive(folder: Path) -> History:
    bundles, broken = bundles_in(folder)
    if not (bundles or broken):
        cause, remedy = "no bundle is in here.", "Name the folder that holds the months' bundles."
        raise InputError(Fault("not_a_bundle", cause, remedy, str(folder)))
    history = History(
        warnings=[f"{path} is left out: its manifest cannot be read." for path in broken]
    )
    carried: dict[tuple[str, dt.date], Month] = {}
    for archived in (one for one in bundles if not one.is_revision):
        revisions = tuple(
            one.path
            for one in bundles
            if one.is_revision and one.path.with_suffix("") == archived.path
        )
        for results in _banks_of(archived, history.warnings):
            name, currency = results.bank.name, results.bank.currency
            history.months.append(
                Month(name, currency, key_figures(results), archived.path, revisions)
            )
            carried |= {
                (name_key(name), one.as_of): Month(name, currency, one) for one in results.history
            }
    months = [_as_later_known(month, carried, history.warnings) for month in history.months]
    own = {(name_key(month.bank), month.figures.as_of) for month in months}
    months += [month for key, month in carried.items() if key not in own]
    history.months = sorted(months, key=lambda month: (name_key(month.bank), month.figures.as_of))
    history.warnings += _gaps(history.months)
    return history


def _banks_of(archived: Archived, warnings: list[str]) -> list[Results]:
    if damaged := [one.path for one in archived.bundle.damage() if one.path.endswith(".json")]:
        warnings.append(f"{archived.path} is left out: {damaged[0]} is not as it was built.")
        return []
    try:
        results = [whole := archived.results()]
        if isinstance(whole, SectorResults):
            results = [archived.results(f"{bank.bundle}/{RESULTS}") for bank in whole.banks]
    except InputError as error:
        warnings.append(f"{archived.path} is left out: {error.faults[0].cause}")
        return []
    return [one for one in results if isinstance(one, Results)]


def _as_later_known(
    month: Month, carried: dict[tuple[str, dt.date], Month], warnings: list[str]
) -> Month:
    """Its figures as they were first reported, with any that have since taken their place."""
    later = carried.get((name_key(month.bank), month.figures.as_of))
    if not later:
        return month
    first, own = later.figures, month.figures
    if first.fingerprint != own.fingerprint and (changed := first.changes_in(own)):
        if not (first.restated and first.restated.found_on == own.as_of):
            warnings.append(
                f"{month.bank}, {own.as_of}: {month.bundle} was built again after a later report"
                " took its figures."
            )
        first = first.model_copy(update={"restated": Restatement(found_on=own.as_of, **changed)})
    return replace(month, figures=first if first.restated else own)


def _gaps(months: list[Month]) -> Iterator[str]:
    for bank in dict.fromkeys(name_key(month.bank) for month in months):
        own = [month for month in months if name_key(month.bank) == bank]
        known = {month.figures.month for month in own}
        kept = [month.figures.month for month in own if month.bundle]
        for number in range(min(known), max(known) + 1):
            name = f"{own[0].bank}, {number // 12}-{number % 12 + 1:02}"
            if number not in known:
                yield f"{name}: there is no report."
            elif number not in kept:
                yield f"{name}: the bundle is missing; a later one carries its figures."
            elif kept.count(number) > 1:
                yield f"{name}: there are {kept.count(number)} bundles."
