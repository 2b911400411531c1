"""One mended fault of an earlier release, and the figures that it can move."""

from collections.abc import Callable
from dataclasses import dataclass

from reporter.results import Results
from reporter.results.paths import keys_and_labels

# A misread input moves whatever rests on it.
EVERYTHING = ("*",)


@dataclass(frozen=True)
class Correction:
    """One mended fault. `when` says in words what `applies` tests of a bank's new results.

    `keys` are those of `results.json` that it can move, each with all that is under it, and
    without the names of rows, `stress.ratio_after`, or with how they begin: `stress[reverse]`.
    `findings` are the codes that it can move.
    `refusals` are the codes of faults for which such an input is now refused.
    """

    release: str
    wrong: str
    when: str
    applies: Callable[[Results], bool]
    keys: tuple[str, ...]
    findings: tuple[str, ...] = ()
    refusals: tuple[str, ...] = ()

    def can_move(self, path: str) -> bool:
        keys, labels = keys_and_labels(path)
        if self.keys == EVERYTHING:
            return True
        if any(key.endswith("findings") for key in keys):
            return any(label.split(", ")[0] in self.findings for label in labels)
        return any(
            keys[: len(steps)] == steps and all(map(str.startswith, labels, rows))
            for steps, rows in map(keys_and_labels, self.keys)
        )
