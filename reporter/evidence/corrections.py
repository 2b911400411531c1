"""Figures that an earlier release got wrong, and findings that it could not raise.

`docs/upgrading.md` has both lists for people, and a test holds it to these.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from reporter.results import Results
from reporter.results.paths import keys_and_labels


@dataclass(frozen=True)
class Correction:
    """One mended fault. `when` says in words what `applies` tests of a bank's new results.

    `keys` are those of `results.json` that it can move, each with all that is under it, and
    without the names of rows: `stress.ratio_after`. `findings` are the codes that it can move.
    """

    release: str
    wrong: str
    when: str
    applies: Callable[[Results], bool]
    keys: tuple[str, ...]
    findings: tuple[str, ...] = ()

    def can_move(self, path: str) -> bool:
        keys, labels = keys_and_labels(path)
        if any(key.endswith("findings") for key in keys):
            return any(label.split(", ")[0] in self.findings for label in labels)
        return any(keys[: key.count(".") + 1] == key.split(".") for key in self.keys)


CORRECTIONS: list[Correction] = []

# For each code of a finding that 0.1.0 did not have, the first release that raises it.
NEW_FINDINGS: dict[str, str] = {}


def corrections_since(release: str) -> Sequence[Correction]:
    return [correction for correction in CORRECTIONS if is_earlier(release, correction.release)]


def could_raise(release: str, code: str) -> bool:
    return code not in NEW_FINDINGS or not is_earlier(release, NEW_FINDINGS[code])


def is_earlier(release: str, other: str) -> bool:
    """What is no version number is earlier than none."""
    first, second = (
        re.fullmatch(r"(\d{1,9})\.(\d{1,9})\.(\d{1,9})", one) for one in (release, other)
    )
    if not (first and second):
        return False
    return list(map(int, first.groups())) < list(map(int, second.groups()))
