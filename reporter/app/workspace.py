"""The project's folder, as the pages see it."""

import os
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from pydantic import ValidationError

from reporter import api
from reporter.app.builds import Build
from reporter.app.disk import KEPT, inside
from reporter.app.settings_file import SettingsFile
from reporter.config.inputs import AmountFile, InputFile
from reporter.errors import Fault, InputError
from reporter.load.file_names import as_text, is_clutter
from reporter.load.files import SETTINGS_NAME, Files
from reporter.load.project.bank import Project
from reporter.load.project.one_input import SPECS
from reporter.load.project.sector import Sector
from reporter.pipeline.bank import check_inputs
from reporter.pipeline.what_if import Outcome, what_if
from reporter.results.document import InputSummary

KINDS = ("positions", "prices", "capital", "pnl", "banking_book", "rates", "sensitivities")
INBOX, OUTPUTS = "inbox", "outputs"


def spec_of(kind: str, entry: object) -> InputFile:
    return SPECS.get(kind, AmountFile).model_validate(entry)


@dataclass(frozen=True)
class Source:
    """One entry of `[inputs]`, with the names of its files."""

    kind: str
    number: int
    spec: InputFile
    files: list[str]

    def file_of(self, name: str | None) -> str | None:
        """Which of its files a fault is in. That may name a member of a ZIP."""
        return next((one for one in self.files if f"{name}/".startswith(f"{one}/")), None)

    def holds(self, name: str | None) -> bool:
        return name == self.spec.path or bool(self.file_of(name))


@dataclass(frozen=True)
class Checked:
    """Either `faults`, or a project with a summary of each bank."""

    faults: tuple[Fault, ...] = ()
    project: Project | Sector | None = None
    summaries: list[InputSummary] = field(default_factory=list)

    @cached_property
    def standing(self) -> Outcome:
        """Of one bank that has positions: what a what-if is set beside."""
        assert isinstance(self.project, Project)
        return what_if(self.project.inputs, {})


class Workspace:
    """What it holds in memory is only a copy of what the folder says, or a build under way."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.outputs = folder, folder / OUTPUTS
        self.lock = threading.RLock()
        self.build: Build | None = None
        self.news: list[dict[str, object]] = []  # for the next page to tell
        self._checked: tuple[object, Checked] | None = None

    @property
    def is_new(self) -> bool:
        return not (self.folder / SETTINGS_NAME).exists()

    def settings(self) -> SettingsFile:
        return SettingsFile(self.folder)

    def sources(self) -> list[Source]:
        """Without those whose entry is at fault, which a check names."""
        settings, found = self.settings(), []
        for kind in KINDS:
            for number, entry in enumerate(settings.entries(kind)):
                with suppress(ValidationError):
                    spec = spec_of(kind, entry)
                    found.append(Source(kind, number, spec, self._names(spec.path)))
        return found

    def waiting(self) -> list[str]:
        """The files that were dropped in, and of which it is not yet known what they are."""
        return self._names(INBOX) if inside(self.folder, INBOX).is_dir() else []

    def checked(self) -> Checked:
        state = self._state()
        if not self._checked or self._checked[0] != state:
            try:
                project = api.open_for_check(self.folder)
                banks = project.banks if isinstance(project, Sector) else [project]
                checked = Checked((), project, [check_inputs(bank.inputs) for bank in banks])
            except InputError as error:
                checked = Checked(error.faults)
            self._checked = state, checked
        return self._checked[1]

    def _names(self, pattern: str) -> list[str]:
        try:
            return Files(self.folder).names(pattern)
        except InputError:
            return []

    def _state(self) -> object:
        """It changes with any file that a build could read. Some lie outside the folder."""
        named = [name for source in self.sources() for name in source.files]
        paths = [self.folder / name for name in named]
        for root, folders, names in os.walk(self.folder):
            folders[:] = [one for one in folders if one not in (OUTPUTS, KEPT) and one[0] != "."]
            paths += [Path(root, name) for name in names if not is_clutter(as_text(name))]
        stats = {path: path.stat() for path in paths if path.is_file()}
        return {path: (stat.st_mtime_ns, stat.st_size) for path, stat in stats.items()}
