"""The built-in scenarios with the bank's own, and whether those name anything real."""

import itertools

import pandas as pd

from reporter.base.names import name_key
from reporter.config.scenarios import ALL, Library, Listed, Scenario
from reporter.config.section import parse_toml
from reporter.config.settings import Settings
from reporter.errors import Fault, InputError, quoted, suggest
from reporter.inputs.positions import records
from reporter.instruments import TYPES
from reporter.load.files import Files
from reporter.load.grids.text import decode
from reporter.load.log import Log
from reporter.load.project.cross_checks import Frames
from reporter.load.project.sources import Series
from reporter.load.tenors import canonical

LIBRARY = "scenarios.toml"


def list_scenarios(settings: Settings, files: Files) -> list[Listed]:
    library = parse_toml(Library, decode(files.built_in(LIBRARY)), LIBRARY)
    return [Listed(one.id, one, one, own=False) for one in library.scenarios] + [
        Listed(f"own_{one.name}", _by_key(one), one, own=True) for one in settings.scenarios
    ]


def _by_key(scenario: Scenario) -> Scenario:
    prices = {name_key(name): size for name, size in scenario.prices.items()}
    points = {
        ALL if name.lower() == ALL else canonical(name): size
        for name, size in scenario.basis_points.items()
    }
    return scenario.model_copy(update={"prices": prices, "basis_points": points})


def check_scenarios(
    settings: Settings, frames: Frames, series: Series, file: str, log: Log
) -> None:
    """A shock to a misspelt name would cost nothing."""
    rows = frames.get("positions", pd.DataFrame(columns=["type", "instrument", "currency"]))
    first = records(rows.drop_duplicates(["type", "instrument"]))
    priced = {spot.name for row in first for spot in TYPES[row["type"]].from_row(row).spots()}
    priced |= {*rows["currency"].unique(), *filter(None, set(rows.get("counter_currency", ())))}
    priced |= {name for origin in series.prices for name in origin.names.values()}
    tenors = [name for origin in series.rates for name in origin.names.values()]
    tenors += list(settings.curves)
    known = {
        "prices": sorted(priced - {settings.bank.currency}),
        "basis_points": [ALL, *tenors, *(name.partition(" ")[0] for name in tenors)],
    }
    for scenario, (table, names) in itertools.product(settings.scenarios, known.items()):
        for name in getattr(scenario, table):
            if canonical(name) not in map(canonical, names):
                cause = (
                    f"the scenario {quoted(scenario.name)} names {quoted(name)} under"
                    f" `{table}`, and the inputs have no such series."
                )
                log.faults.append(Fault("unknown_series", cause, suggest(name, names), file))


def sector_scenario(settings: Settings, files: Files, file: str) -> Listed:
    shocks = {
        one.scenario.name if one.own else one.id: one
        for one in list_scenarios(settings, files)
        if not one.scenario.end
    }
    if (name := settings.sector.scenario) not in shocks:
        cause = "`sector.scenario` is neither a standard shock nor one under [[scenarios]]."
        raise InputError(Fault("bad_setting", cause, suggest(name, shocks), file, value=name))
    return shocks[name]
