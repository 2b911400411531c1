"""A hidden folder beside a bundle's place, in which its files are written first."""

import glob
import os
import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from reporter.load.file_names import on_disk


@contextmanager
def staged(folder: Path, contents: Mapping[str, bytes]) -> Iterator[Path]:
    """It is gone afterwards, unless it has been renamed. Files are written in their order."""
    new_parents = [parent for parent in folder.parents if not parent.exists()]
    lock = folder.with_name(f".{folder.name}.{uuid.uuid4().hex}.lock")
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        _clear_abandoned(folder)
        with _holding(lock, wait=True) as staging:
            for path, data in contents.items():
                _write(staging / on_disk(path), data)
            for inner in {parent for path in contents for parent in Path(on_disk(path)).parents}:
                sync_folder(staging / inner)
            yield staging
    except BaseException:
        with suppress(OSError):
            for parent in new_parents:
                parent.rmdir()
        raise


def sync_folder(folder: Path) -> None:
    """So that its names outlast a power cut. Windows cannot open a folder, and needs not."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _clear_abandoned(folder: Path) -> None:
    """The system frees the lock of a build that was killed, and never that of a living one."""
    for lock in folder.parent.glob(f".{glob.escape(folder.name)}.{'[0-9a-f]' * 32}.lock"):
        with suppress(OSError), _holding(lock, wait=False):
            pass


@contextmanager
def _holding(lock: Path, *, wait: bool) -> Iterator[Path]:
    staging = lock.with_suffix(".partial")
    held = FileLock(lock, blocking=wait)
    held.acquire()
    try:
        yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)
        held.release()
        with suppress(OSError):
            lock.unlink()


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("xb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())
