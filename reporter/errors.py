"""The two ways in which a run fails: bad input, and everything else."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

_SHOWN = 40
_SHOWN_OF_A_KIND = 8  # so that one broken column does not hide the other faults


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input: where it is, why, and what to do."""

    code: str
    cause: str
    remedy: str
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    value: str | None = None

    def of_banks(self, names: Sequence[str]) -> "Fault":
        """The same fault, naming the banks of a sector that it is found in."""
        listed = ", ".join(map(quoted, names[:3])) + (
            f" and {len(names) - 3} more" if names[3:] else ""
        )
        return replace(self, cause=f"{self.cause} ({'Banks' if names[1:] else 'Bank'}: {listed})")

    def __str__(self) -> str:
        place = [
            self.file,
            self.sheet and f"sheet {quoted(self.sheet)}",
            self.row and f"row {self.row}",
            self.column and f"column {quoted(self.column)}",
            self.value is not None and f"value {quoted(self.value)}",
        ]
        where = ", ".join(part for part in place if isinstance(part, str) and part)
        return f"{where + ': ' if where else ''}{self.cause}\n    {self.remedy}"


class InputError(Exception):
    """The settings or the input files are at fault. Nothing has been written."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        seen: Counter[tuple[str | None, str]] = Counter()
        lines: list[str] = []
        for fault in self.faults:
            seen[fault.file, fault.code] += 1
            if seen[fault.file, fault.code] <= _SHOWN_OF_A_KIND and len(lines) < _SHOWN:
                lines.append(f"- {fault}")
        if hidden := len(self.faults) - len(lines):
            lines.append(f"- and {hidden:,} more.")
        return "\n".join(lines)


class BuildError(Exception):
    """The input is sound, but the report could not be made. Nothing has been written."""


def quoted(text: str) -> str:
    """Users' text for a message: short, and with nothing that a terminal would obey."""
    shown = "".join(char if char.isprintable() else " " for char in text[:80])
    return f'"{shown}{"…" if len(text) > 80 else ""}"'


def suggest(word: str, known: Iterable[str]) -> str:
    """The nearest known word as a question, or else the first few of them."""
    by_lower = {name.lower(): name for name in known}
    if near := get_close_matches(word.lower(), by_lower, n=1, cutoff=0.6):
        return f"Did you mean {quoted(by_lower[near[0]])}?"
    names = list(by_lower.values())
    return f"Known: {', '.join(names[:15]) or 'none'}{', …' if len(names) > 15 else ''}."
