"""A folder of bundles, one for each month."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from reporter.base.names import name_key
from reporter.errors import Fault, InputError
from reporter.evidence.manifest import MANIFEST
from reporter.evidence.provenance import fingerprint
from reporter.evidence.stored import BrokenManifest, Bundled, refuse_changed_results
from reporter.results import Results
from reporter.results.history import month_of
from reporter.results.parsing import RESULTS, AnyResults, parse_results

_REVISION = re.compile(r".*\.rev\d+")


@dataclass(frozen=True)
class Archived:
    """A revision is one that `--replace` moved aside."""

    path: Path
    as_of: dt.date
    bundle: Bundled

    @property
    def is_revision(self) -> bool:
        return bool(_REVISION.fullmatch(self.path.name))

    @property
    def fingerprint(self) -> str:
        return fingerprint(
            one for one in self.bundle.manifest.files.items() if one[0].startswith("inputs/")
        )

    def results(self, inner: str = RESULTS) -> AnyResults:
        if inner not in self.bundle.files:
            cause, remedy = f"{inner} is missing.", "Use a whole copy of the bundle."
            raise InputError(Fault("bad_previous", cause, remedy, str(self.path)))
        return parse_results(self.bundle.files[inner], str(self.path / inner))


def bundles_in(folder: Path) -> tuple[list[Archived], list[Path]]:
    """Those of banks and sectors, the oldest first; and those whose date cannot be read."""
    found, broken = [], []
    for path in _candidates(folder):
        try:
            bundle = Bundled.open(path)
            if day := bundle.manifest.flags.get("as_of"):
                found.append(Archived(path, dt.date.fromisoformat(day), bundle))
        except (BrokenManifest, ValueError):
            broken.append(path)
    return sorted(
        found, key=lambda one: (one.as_of, not one.is_revision, len(one.path.name))
    ), broken


def _candidates(folder: Path, depth: int = 2) -> Iterator[Path]:
    """An archive may have a folder for each year."""
    for path in sorted(folder.iterdir()) if depth and folder.is_dir() else ():
        if path.name.startswith(".") or path.is_symlink():
            continue
        if (path / MANIFEST).is_file() or (path / RESULTS).is_file():
            yield path
        else:
            yield from _candidates(path, depth - 1)


def latest_before(folder: Path, bank: str, day: dt.date) -> Path | None:
    """The bank's last bundle of an earlier month."""
    bundles, broken = bundles_in(folder)
    if broken := [path for path in broken if not _REVISION.fullmatch(path.name)]:
        cause = "this may be last month's bundle, but its manifest cannot be read."
        remedy = "Move it away, or give --previous a bundle's path."
        raise InputError(*(Fault("bad_previous", cause, remedy, str(path)) for path in broken))
    earlier = [
        one for one in bundles if month_of(one.as_of) < month_of(day) and not one.is_revision
    ]
    for date in sorted({one.as_of for one in earlier}, reverse=True):
        own = [one for one in earlier if one.as_of == date and _is_of(one, bank)]
        if len({one.bundle.manifest.files.get(RESULTS) for one in own}) > 1:
            names = " and ".join(one.path.name for one in own)
            cause = f"{names} are both of {date}, and differ."
            remedy = "Give --previous the one that was submitted."
            raise InputError(Fault("bad_previous", cause, remedy, str(folder)))
        if own:
            refuse_changed_results(own[0].path)
            return own[0].path
    return None


def breaks_in_chain(folder: Path, previous: Results | None, day: dt.date) -> Iterator[str]:
    """What a user of `latest` must know of the report that it found."""
    if not previous:
        yield f"No bundle of an earlier month is in {folder}, so the history begins here."
        return
    if month_of(day) - month_of(previous.as_of) > 1:
        yield f"Last month's bundle is not in {folder}; that of {previous.as_of} is used."
    bundles = bundles_in(folder)[0]
    for one in (one for one in previous.history if not one.restated):
        taken = [
            old for old in bundles if old.fingerprint == one.fingerprint and old.as_of == one.as_of
        ]
        if taken and all(old.is_revision for old in taken):
            yield (
                f"The bundle of {one.as_of} has been replaced, and the history still has its first"
                " figures. To carry the new ones, build the months after it again, in turn."
            )


def _is_of(archived: Archived, bank: str) -> bool:
    results = archived.results()
    return results.kind != "replication" and name_key(results.bank.name) == name_key(bank)
