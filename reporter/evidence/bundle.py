"""Writes a bundle whole or not at all, and never destroys an earlier one."""

import contextlib
import itertools
import os
import shutil
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from reporter.errors import BuildError, Fault, InputError
from reporter.evidence.manifest import MANIFEST
from reporter.results.parsing import RESULTS


@dataclass(frozen=True)
class Written:
    """`unchanged`: the same bundle was there. `revision`: where a different one was moved."""

    unchanged: bool = False
    revision: Path | None = None


def check_destination(folder: Path) -> None:
    """Only nothing, an empty folder or an earlier bundle may stand where a bundle goes."""
    is_bundle = (folder / MANIFEST).is_file() and (folder / RESULTS).is_file()
    if folder.exists() and not is_bundle and (not folder.is_dir() or any(folder.iterdir())):
        cause = "this exists, and is not a bundle."
        raise InputError(Fault("not_a_bundle", cause, "Give --out a new folder.", str(folder)))
    if folder.resolve() == Path.cwd().resolve():
        cause = "a bundle takes the place of its folder, which cannot be the working directory."
        raise InputError(Fault("not_a_bundle", cause, "Give --out a new folder.", str(folder)))


def write_bundle(folder: Path, contents: Mapping[str, bytes], *, replace: bool) -> Written:
    check_destination(folder)
    occupied = (folder / MANIFEST).is_file()
    if occupied and _holds(folder, contents):
        return Written(unchanged=True)
    if occupied and not replace:
        remedy = "Add --replace to keep it as a numbered revision, or give --out another folder."
        raise InputError(Fault("bundle_exists", "a different bundle is here.", remedy, str(folder)))

    folder = folder.resolve()
    new_parents = [parent for parent in folder.parents if not parent.exists()]
    staging = folder.with_name(f".{folder.name}.{uuid.uuid4().hex}.partial")
    revision = None
    try:
        for path, data in contents.items():
            _write(staging / path, data)
        if occupied:
            revision = folder.rename(_next_revision(folder))
        elif folder.exists():
            folder.rmdir()
        staging.rename(folder)
    except BaseException as error:
        shutil.rmtree(staging, ignore_errors=True)
        with contextlib.suppress(OSError):
            if revision and not folder.exists():
                revision.rename(folder)
            for parent in new_parents:
                parent.rmdir()
        if isinstance(error, OSError):
            raise BuildError(
                f"The bundle could not be written to {folder}: {error.strerror}."
            ) from error
        raise
    return Written(revision=revision)


def _holds(folder: Path, contents: Mapping[str, bytes]) -> bool:
    present = {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
    return present == set(contents) and all(
        (folder / path).read_bytes() == data for path, data in contents.items()
    )


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("xb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())


def _next_revision(folder: Path) -> Path:
    names = (folder.with_name(f"{folder.name}.rev{number}") for number in itertools.count(1))
    return next(name for name in names if not name.exists())
