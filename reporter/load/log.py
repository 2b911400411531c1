"""Gathers what reading finds: faults, which stop the run, and notes, which reach the report."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from reporter.errors import Fault, InputError
from reporter.results.record import Detail, Note


@dataclass
class Log:
    faults: list[Fault] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    def note(self, code: str, file: str | None, subject: str = "", **details: Detail) -> None:
        self.notes.append(Note(code=code, file=file, subject=subject, details=details))

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the faults of one step and go on, so that a run lists them all."""
        try:
            yield
        except InputError as error:
            self.faults.extend(error.faults)

    def take(self, other: "Log", path: str) -> None:
        """Those of one source. A thousand daily files give one note, and not a thousand."""
        self.faults += other.faults
        alike: dict[tuple[str, str, str], list[Note]] = {}
        for note in other.notes:
            alike.setdefault((note.code, note.subject, repr(note.details)), []).append(note)
        for first, *rest in alike.values():
            in_several = any(note.file != first.file for note in rest)
            self.notes.append(first.model_copy(update={"file": path}) if in_several else first)

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(*dict.fromkeys(self.faults))
