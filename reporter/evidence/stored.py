"""A bundle on disk, which is not trusted.

Its files are found by walking its folder. A path in its manifest is only ever a key into that
list, and a link is never followed, so nothing can lead outside.
"""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Literal

from pydantic import ValidationError

from reporter.errors import Fault, InputError
from reporter.evidence.manifest import MANIFEST, SIGNATURE, Manifest, sha256
from reporter.load import size_limits
from reporter.load.file_names import as_text, composed, is_clutter
from reporter.load.files import read_file
from reporter.results.parsing import RESULTS

Kind = Literal["changed", "missing", "added", "not_a_file", "signature", "recompute", "document"]


@dataclass(frozen=True)
class Problem:
    """`path` is within the bundle."""

    kind: Kind
    path: str
    detail: str = ""


class Folder(Mapping[str, bytes]):
    """The regular files under a folder, by path. `others` are links, devices and the like."""

    def __init__(self, root: Path) -> None:
        self._files: dict[str, Path] = {}
        self.others: list[str] = []
        waiting = [(root, "")]
        while waiting:
            folder, prefix = waiting.pop()
            for entry in list(os.scandir(folder)):
                name = prefix + composed(as_text(entry.name))
                # A junction is Windows' link to a folder.
                linked = getattr(entry.stat(follow_symlinks=False), "st_reparse_tag", 0) & 2**29
                if entry.is_dir(follow_symlinks=False) and not linked:
                    waiting.append((Path(entry.path), f"{name}/"))
                elif entry.is_file(follow_symlinks=False) and name not in self._files:
                    self._files[name] = Path(entry.path)
                else:
                    self.others.append(name)

    def __getitem__(self, path: str) -> bytes:
        return read_file(self._files[composed(path)], path, size_limits.RESULTS_BYTES).data

    def __contains__(self, path: object) -> bool:
        return isinstance(path, str) and composed(path) in self._files

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(self._files))

    def __len__(self) -> int:
        return len(self._files)


@dataclass(frozen=True)
class Bundled:
    files: Folder
    manifest: Manifest

    @classmethod
    def open(cls, root: Path) -> "Bundled":
        """Raises `BrokenManifest` for a bundle whose manifest is lost or cannot be read."""
        if not any(os.path.lexists(root / name) for name in (MANIFEST, RESULTS)):
            cause, remedy = "this is not a bundle.", f"Name the folder that holds {MANIFEST}."
            raise InputError(Fault("not_a_bundle", cause, remedy, str(root)))
        files = Folder(root)
        if MANIFEST not in files:
            raise BrokenManifest(Problem("missing", MANIFEST))
        try:
            return cls(files, Manifest.model_validate_json(files[MANIFEST]))
        except ValidationError:
            detail = "it is damaged, or of a later release's format"
            raise BrokenManifest(Problem("changed", MANIFEST, detail)) from None

    def damage(self) -> list[Problem]:
        manifest, files = self.manifest, self.files
        found = [Problem("not_a_file", path) for path in sorted(files.others)]
        if manifest.checksum != manifest.due_checksum:
            found.append(Problem("changed", MANIFEST))
        for path, digest in manifest.files.items():
            if path in files and sha256(files[path]) != digest:
                found.append(Problem("changed", path))
            elif path not in files and path not in files.others:
                found.append(Problem("missing", path))
        if manifest.signed and SIGNATURE not in files:
            found.append(Problem("missing", SIGNATURE))
        return found + [Problem("added", path) for path in self._unlisted() if not is_clutter(path)]

    def clutter(self) -> list[str]:
        """Files that a desktop has left in the bundle, such as `Thumbs.db`. They are no damage."""
        return list(filter(is_clutter, self._unlisted()))

    def _unlisted(self) -> list[str]:
        due = {MANIFEST, *map(composed, self.manifest.files)}
        if self.manifest.signed:
            due.add(SIGNATURE)
        return [path for path in self.files if path not in due]


class BrokenManifest(InputError):
    def __init__(self, problem: Problem) -> None:
        super().__init__(Fault("bad_manifest", problem.kind, "Use a whole copy.", problem.path))
        self.problem = problem


def damage_warnings(root: Path) -> list[str]:
    """For a command that reads a bundle without verifying it."""
    problems = _damage(root)
    paths = ", ".join(one.path for one in problems[:5]) + ", …" * (len(problems) > 5)
    return [f"{root} is not as it was built ({paths}). Run `reporter verify` on it."] * bool(paths)


def refuse_changed_results(path: Path) -> None:
    """Of a bundle, or of its `results.json`: they would pass into a new bundle that verifies."""
    root = path.parent if path.name == RESULTS else path
    for one in _damage(root):
        if one.kind == "changed" and PurePosixPath(one.path).name in (RESULTS, MANIFEST):
            cause = f"{one.path} is not as it was built."
            remedy = "Run `reporter verify` on this bundle, and give --previous a whole copy."
            raise InputError(Fault("bad_previous", cause, remedy, str(root)))


def refuse_inside_bundle(folder: Path) -> None:
    """For a folder that is to be written to."""
    for one in (folder.resolve(), *folder.resolve().parents):
        if (one / MANIFEST).is_file() and (one / RESULTS).is_file():
            cause = "this is a bundle, or inside one; a file added to it would fail `verify`."
            raise InputError(Fault("usage", cause, "Give --out another folder.", str(one)))


def _damage(root: Path) -> list[Problem]:
    if not (root / MANIFEST).is_file():
        return []
    try:
        return Bundled.open(root).damage()
    except BrokenManifest as error:
        return [error.problem]
