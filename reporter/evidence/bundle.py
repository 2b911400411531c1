"""Writes a bundle whole or not at all, and never destroys an earlier one."""

import itertools
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from reporter.errors import BuildError, Fault, InputError
from reporter.evidence.manifest import MANIFEST, Manifest
from reporter.evidence.signing import signature_damage
from reporter.evidence.staging import staged, sync_folder
from reporter.evidence.stored import Bundled, refuse_inside_bundle
from reporter.load.file_names import is_clutter
from reporter.results.parsing import RESULTS

_TRIES = 5  # another build may take the folder between a look at it and a move


@dataclass(frozen=True)
class Written:
    """`unchanged`: the same bundle was there. `revision`: where a different one was moved."""

    unchanged: bool = False
    revision: Path | None = None


def check_destination(folder: Path, *, replace: bool = False) -> None:
    """Only nothing, an empty folder or an earlier bundle may stand where a bundle goes."""
    if folder.resolve() == Path.cwd().resolve():
        cause = "a bundle takes the place of its folder, which cannot be the working directory."
        raise InputError(Fault("not_a_bundle", cause, "Give --out a new folder.", str(folder)))
    if _is_occupied(folder) and replace:
        _refuse_open_files(folder)
    refuse_inside_bundle(folder.resolve().parent)


def _refuse_open_files(folder: Path) -> None:
    """Windows moves no folder while a file in it is open, nor renames that file to its own name."""
    for path in sorted(folder.rglob("*")):
        try:
            if path.is_file() and not is_clutter(path.name):
                path.rename(path)
        except PermissionError:
            cause = "another program has this open, so the bundle cannot be moved aside."
            remedy = "Close it and build again, or give --out another folder."
            raise InputError(Fault("bundle_open", cause, remedy, str(path))) from None
        except OSError:
            return  # A read-only disk, say: writing the bundle will tell.


def write_bundle(folder: Path, contents: Mapping[str, bytes], *, replace: bool) -> Written:
    try:
        if _is_there(folder, contents, replace=replace):
            return Written(unchanged=True)
        with staged(folder.resolve(), contents) as staging:
            for _ in range(_TRIES - 1):
                with suppress(OSError):
                    return _move_in(staging, folder, contents, replace=replace)
            return _move_in(staging, folder, contents, replace=replace)
    except OSError as error:
        cause = error.strerror or error
        advice = " Close any of its files that is open." * isinstance(error, PermissionError)
        raise BuildError(
            f"The bundle could not be written to {folder}: {cause}.{advice}"
        ) from error


def _move_in(
    staging: Path, folder: Path, contents: Mapping[str, bytes], *, replace: bool
) -> Written:
    """No system renames a folder over one that holds anything, so no race loses a bundle."""
    if _is_there(folder, contents, replace=replace):
        return Written(unchanged=True)
    folder, revision = folder.resolve(), None
    if replace and _is_occupied(folder):
        names = (folder.with_name(f"{folder.name}.rev{number}") for number in itertools.count(1))
        revision = folder.rename(next(name for name in names if not name.exists()))
    elif folder.exists():
        folder.rmdir()
    try:
        staging.rename(folder)
    except BaseException:
        with suppress(OSError):
            if revision:
                revision.rename(folder)
        raise
    sync_folder(folder.parent)
    return Written(revision=revision)


def _is_there(folder: Path, contents: Mapping[str, bytes], *, replace: bool) -> bool:
    """Refuses a different bundle, unless it may be replaced."""
    if not _is_occupied(folder):
        return False
    with suppress(InputError, OSError):
        there, new = Bundled.open(folder), Manifest.model_validate_json(contents[MANIFEST])
        # A signature carries its time, so signed bundles are the same if their seals are.
        same = there.manifest.signed == new.signed if new.signed else there.manifest == new
        if same and not there.damage() and not signature_damage(there):
            return True
    if not replace:
        remedy = "Add --replace to keep it as a numbered revision, or give --out another folder."
        raise InputError(Fault("bundle_exists", "a different bundle is here.", remedy, str(folder)))
    return False


def _is_occupied(folder: Path) -> bool:
    """By a bundle. Anything else there is refused."""
    try:
        names = {path.name for path in folder.iterdir()}
    except FileNotFoundError:
        return False
    except NotADirectoryError:
        names = {folder.name}
    if names and not {MANIFEST, RESULTS} <= names:
        cause = "this exists, and is not a bundle."
        raise InputError(Fault("not_a_bundle", cause, "Give --out a new folder.", str(folder)))
    return bool(names)
