"""Splits a project with several banks into one project a bank."""

import datetime as dt
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import pandas as pd

from reporter.base.names import name_key
from reporter.config.settings import BankDifferences, Settings
from reporter.errors import Fault, InputError, quoted, suggest
from reporter.inputs.bank import BankInputs
from reporter.inputs.sector import SectorInputs
from reporter.load.books.amounts import PLACE
from reporter.load.files import SETTINGS_NAME, Extracted, File, Files, Originals
from reporter.load.log import Log
from reporter.load.project import extracts
from reporter.load.project.bank import Project, assemble, describe_bank
from reporter.load.project.cross_checks import check_limits
from reporter.load.project.previous import read_previous
from reporter.load.project.regulator_forms import read_forms
from reporter.load.project.rulebooks import read_rulebooks
from reporter.load.project.scenarios import check_scenarios, sector_scenario
from reporter.load.project.sources import BOOKS, Series, Tables, read_all_tables, read_settings
from reporter.load.project.style import HouseStyle, read_style
from reporter.results import Results
from reporter.results.parsing import RESULTS
from reporter.results.sector import SectorResults


@dataclass(frozen=True)
class Sector:
    """`banks` are in the order of their names."""

    inputs: SectorInputs
    banks: list[Project]
    house: HouseStyle
    originals: Originals


def bank_names(tables: Tables) -> dict[str, str]:
    """The banks that any input names, by key."""
    spellings = {
        name for frame in tables.frames.values() for name in frame["bank"].unique() if name
    }
    return dict(sorted({name_key(name): name for name in sorted(spellings)}.items()))


@dataclass
class Splitter:
    """Each bank's project is read from its extracts, as if they were all that there is."""

    settings: Settings
    as_of: dt.date
    files: Files
    tables: Tables
    series: Series
    methods: Collection[str]
    previous: SectorResults | None

    @property
    def settings_file(self) -> File:
        return self.files.kept.settings

    def split(self, log: Log, validate: Callable[[BankInputs], object]) -> Sector:
        """`validate` raises the faults that only a later stage can find."""
        names = bank_names(self.tables)
        keys = {kind: frame["bank"].map(name_key) for kind, frame in self.tables.frames.items()}
        self._check_names(names, keys, log)
        check_limits(self.settings, self.tables.frames, self.series, self.settings_file.name, log)
        if self.series.sound:
            check_scenarios(
                self.settings, self.tables.frames, self.series, self.settings_file.name, log
            )
        if self.settings.board.commentary:
            cause = "a sector has no board of its own, and its banks would all see this commentary."
            remedy = 'Give each bank its `commentary` under [banks."Its Name"].'
            log.faults.append(Fault("bad_setting", cause, remedy, self.settings_file.name))
        if self.settings.bank.lei:
            cause, remedy = (
                "each bank has an LEI of its own.",
                'Give `lei` under [banks."Its Name"].',
            )
            log.faults.append(Fault("bad_setting", cause, remedy, self.settings_file.name))
        read_forms(self.settings.inputs.forms, self.files, log)
        house = read_style(self.settings.style, self.files, log)
        with log.gathering():
            scenario = sector_scenario(self.settings, self.files, self.settings_file.name)
        with log.gathering():
            chain = read_rulebooks(self.settings.bank.rulebook, self.files, self.settings_file.name)
        log.raise_faults()

        banks, faults = [], dict[Fault, list[str]]()
        for key, name in names.items():
            rows = {kind: frame[keys[kind] == key] for kind, frame in self.tables.frames.items()}
            rows = {kind: frame.assign(bank=name) for kind, frame in rows.items() if len(frame)}
            try:
                banks.append(self._project(name, rows))
                validate(banks[-1].inputs)
            except InputError as error:
                for fault in error.faults:
                    faults.setdefault(self._in_originals(fault, rows), []).append(name)
        log.faults += [fault.of_banks(names) for fault, names in faults.items()]
        log.raise_faults()

        inputs = SectorInputs(
            settings=self.settings,
            as_of=self.as_of,
            bank=describe_bank(self.settings, chain[0].name),
            sources=[*self.tables.all_sources, *self.series.sources],
            notes=log.notes + self.series.notes,
            scenario=scenario,
        )
        return Sector(inputs, banks, house, self.files.kept)

    def _project(self, name: str, rows: dict[str, pd.DataFrame]) -> Project:
        differences = {name_key(one): own for one, own in self.settings.banks.items()}
        own = differences.get(name_key(name), BankDifferences())
        dated = self.settings.model_copy(update={"as_of": self.as_of})
        settings_file = File(
            SETTINGS_NAME, extracts.bank_settings(dated, name, own, rows, self.tables.sources)
        )
        settings = read_settings(settings_file, self.methods)
        texts = {
            path: extracts.extract(kind, part)
            for kind, frame in rows.items()
            for path, part in extracts.by_extract(kind, frame).items()
        }
        files, log = Extracted(self.files, settings_file, texts, self._previous_of(name)), Log()
        for spec in (*settings.inputs.prices, *settings.inputs.rates):
            files.matching(spec.path)
        tables = read_all_tables(settings, files, log)
        file = files.previous()
        previous = read_previous(file, settings.bank, self.as_of, "bank") if file else None
        assert previous is None or isinstance(previous, Results)
        return assemble(settings, self.as_of, files, tables, self.series, log, previous)

    def _previous_of(self, name: str) -> File | None:
        """A bank that is new to the sector has none."""
        for bank in self.previous.banks if self.previous else ():
            if name_key(bank.name) == name_key(name):
                return self.files.previous(f"{bank.bundle}/{RESULTS}")
        return None

    def _in_originals(self, fault: Fault, rows: dict[str, pd.DataFrame]) -> Fault:
        if fault.file == SETTINGS_NAME:
            # The row is one of the settings written for this bank.
            return replace(fault, file=self.settings_file.name, row=None)
        for kind, frame in rows.items():
            if (part := extracts.by_extract(kind, frame).get(fault.file or "")) is not None:
                has_row = 1 < (fault.row or 0) <= len(part) + 1
                place = part.iloc[(fault.row or 0) - 2 if has_row else 0]
                row = int(place["row"]) if has_row else None
                return replace(fault, file=place["file"], sheet=place["sheet"] or None, row=row)
        return fault

    def _check_names(self, names: dict[str, str], keys: dict[str, pd.Series], log: Log) -> None:
        """A bank with capital but no book is most likely another bank, misspelt."""
        with_book = {key for kind in BOOKS for key in keys.get(kind, ())} - {""}
        known = [name for key, name in names.items() if key in with_book]
        for kind, frame in self.tables.frames.items():
            unknown = frame[~keys[kind].isin(with_book)].drop_duplicates("bank")
            for name, file, sheet, row in unknown[["bank", *PLACE]].to_numpy():
                cause, remedy = (
                    "this bank has no positions and no banking book.",
                    suggest(name, known),
                )
                if not name:
                    cause = "the project has several banks, and this row names none."
                    remedy = "Fill in the column `bank`."
                place = file, sheet or None, row, "bank", name or None
                log.faults.append(Fault("unknown_bank", cause, remedy, *place))
        refuse_unknown_banks(self.settings, known, self.settings_file.name, log)


def refuse_unknown_banks(
    settings: Settings, known: list[str], settings_file: str, log: Log
) -> None:
    for name in settings.banks:
        if name_key(name) not in map(name_key, known):
            cause = f"[banks] names {quoted(name)}, which is no bank of a sector here."
            remedy = (
                suggest(name, known) if known else "With one bank, put its settings under [bank]."
            )
            log.faults.append(Fault("unknown_bank", cause, remedy, settings_file))
