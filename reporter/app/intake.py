"""Gives each file that is dropped in its place: with its like, or as a new source."""

import posixpath
from contextlib import suppress
from fnmatch import fnmatchcase
from itertools import count

from reporter.app import disk
from reporter.app.recognition import days_of, likely_kinds, shape_of
from reporter.app.workspace import INBOX, Source, Workspace
from reporter.errors import Fault, InputError
from reporter.load import size_limits
from reporter.load.books.sources import READERS
from reporter.load.files import File, read_file

_RECENT = 5


def receive(space: Workspace, given_name: str, data: bytes) -> None:
    """Where there is any doubt, the file waits in the inbox."""
    file = File(disk.safe_name(given_name), data)
    size_limits.check(len(data), size_limits.FILE_BYTES, "bytes", file.name)
    sources = filled_sources(space)
    alike = [one for one in sources if _is_like(space, one, file)]
    named = [one for one in alike if file.name in map(posixpath.basename, one.files)]
    if len(alike := named or alike) == 1 and twin_of(space, alike[0], file) is None:
        with suppress(InputError):
            return join(space, alike[0], file)
    kinds = [] if alike else likely_kinds(file)
    # Beside another source of a book it could be a further part, or the same in a new layout.
    is_second = any(one.kind in kinds and one.kind in READERS for one in sources)
    if len(kinds) == 1 and not is_second:
        return begin_source(space, kinds[0], file)
    disk.put(space.folder, f"{INBOX}/{file.name}", data)
    return None


def opened(space: Workspace, name: str) -> File:
    return read_file(disk.inside(space.folder, name), name, size_limits.FILE_BYTES)


def begin_source(space: Workspace, kind: str, file: File) -> None:
    settings, folder = space.settings(), _new_folder(space, kind)
    disk.put(space.folder, f"{folder}/{posixpath.basename(file.name)}", file.data)
    blank = next(
        (one for one in space.sources() if one.kind == kind and is_blank(space, one)), None
    )
    if blank:
        settings.set_in_source(kind, blank.number, ["path"], folder)
    else:
        settings.add_source(kind, folder)
    settings.save()
    space.news.append({"code": "placed", "name": posixpath.basename(file.name), "kind": kind})


def join(space: Workspace, source: Source, file: File) -> None:
    name = posixpath.basename(file.name)
    place = next((one for one in source.files if posixpath.basename(one) == name), None)
    if place and _is_of_other_days(space, source, place, file):
        stem, suffix = posixpath.splitext(name)
        names, place = (f"{stem} ({number}){suffix}" for number in count(2)), None
        name = next(one for one in names if one not in map(posixpath.basename, source.files))
    kept = disk.put(space.folder, place or _place_in(space, source, name), file.data)
    space.news.append({"code": "placed", "name": name, "kind": source.kind, "kept": kept})


def twin_of(space: Workspace, source: Source, file: File) -> str | None:
    """A recent file of another name with the very same days: this one may correct it."""
    if source.kind not in READERS or not (days := days_of(file, source.kind, source.spec)):
        return None
    recent = sorted(source.files, key=lambda name: (space.folder / name).stat().st_mtime)[-_RECENT:]
    twins = (
        name
        for name in reversed(recent)
        if posixpath.basename(name) != posixpath.basename(file.name)
        and days_of(opened(space, name), source.kind, source.spec) == days
    )
    return next(twins, None)


def _is_of_other_days(space: Workspace, source: Source, name: str, file: File) -> bool:
    """Each month's export may bear the same name, and must not push out the month before."""
    old, new = (days_of(one, source.kind, source.spec) for one in (opened(space, name), file))
    return bool(old and new) and old.isdisjoint(new)


def set_aside(space: Workspace, name: str) -> None:
    kept = disk.keep(space.folder, name)
    _take_out(space, name)
    space.news.append({"code": "set_aside", "name": posixpath.basename(name), "kept": kept})


def ask_again(space: Workspace, name: str) -> None:
    """For a file that was taken for something else."""
    disk.put(space.folder, f"{INBOX}/{posixpath.basename(name)}", opened(space, name).data)
    _take_out(space, name)


def _take_out(space: Workspace, name: str) -> None:
    """A source that is left without files goes too."""
    settings = space.settings()
    for source in reversed([one for one in space.sources() if one.files == [name]]):
        settings.remove_source(source.kind, source.number)
    settings.save()
    disk.inside(space.folder, name).unlink()


def filled_sources(space: Workspace) -> list[Source]:
    return [one for one in space.sources() if not is_blank(space, one)]


def is_blank(space: Workspace, source: Source) -> bool:
    """As `reporter init --example blank` leaves it: a row of headings at most."""
    paths = [space.folder / name for name in source.files]
    return all(
        not path.is_file() or (path.stat().st_size < 200 and b"\n" not in path.read_bytes().strip())
        for path in paths
    )


def _is_like(space: Workspace, source: Source, file: File) -> bool:
    if not (shape := shape_of(file, source.kind, source.spec)):
        return False
    try:
        return shape == shape_of(opened(space, source.files[-1]), source.kind, source.spec)
    except InputError:
        return False


def _place_in(space: Workspace, source: Source, name: str) -> str:
    """A source of one file becomes a folder. As a second source, the new month would add to it."""
    path = source.spec.path.replace("\\", "/")
    if disk.inside(space.folder, path).is_dir():
        return posixpath.join(path, name)
    if source.files != [source.spec.path]:
        place = posixpath.join(posixpath.dirname(source.files[-1]), name)
        if not fnmatchcase(place, path):
            cause = f"this name does not match {path}, by which the settings find these files."
            raise InputError(Fault("no_file", cause, "Rename it.", name))
        return place
    settings, folder = space.settings(), _new_folder(space, source.kind)
    disk.put(space.folder, f"{folder}/{posixpath.basename(path)}", opened(space, path).data)
    settings.set_in_source(source.kind, source.number, ["path"], folder)
    settings.save()
    if not any(source.spec.path in one.files for one in space.sources()):
        disk.inside(space.folder, path).unlink()
    return f"{folder}/{name}"


def _new_folder(space: Workspace, kind: str) -> str:
    names = (kind + f"-{number}" * (number > 1) for number in count(1))
    return next(name for name in names if not (space.folder / name).exists())
