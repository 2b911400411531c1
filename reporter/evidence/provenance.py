"""Adds to the results what they were made from and with."""

import platform
import re
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from typing import TypeVar

from reporter.base.resources import DISTRIBUTION
from reporter.config.settings import Settings
from reporter.evidence.layout import lay_out
from reporter.evidence.manifest import sha256
from reporter.evidence.tie_outs import tie_out
from reporter.load.files import Originals
from reporter.results.evidence import Evidence, StoredFile
from reporter.results.parsing import AnyResults

_Results = TypeVar("_Results", bound=AnyResults)


def with_evidence(results: _Results, originals: Originals, settings: Settings | None) -> _Results:
    """Raises `BuildError` if a tie-out fails."""
    inputs = [
        StoredFile(path=path, size=len(data), sha256=sha256(data))
        for path, data in lay_out(originals).contents.items()
    ]
    evidence = Evidence(
        fingerprint=fingerprint((one.path, one.sha256) for one in inputs),
        inputs=inputs,
        settings=settings.model_dump(mode="json", exclude_none=True) if settings else {},
        versions=versions(),
        tie_outs=tie_out(results),
    )
    return results.model_copy(update={"evidence": evidence})  # type: ignore[return-value]


def fingerprint(hashes: Iterable[tuple[str, str]]) -> str:
    """Of pairs of a path and a hash, so that `sha256sum` alone can work it out again."""
    return sha256("".join(f"{digest}  {path}\n" for path, digest in sorted(hashes)).encode())


@cache
def versions() -> dict[str, str]:
    required = (line for line in metadata.requires(DISTRIBUTION) or [] if "extra ==" not in line)
    names = [DISTRIBUTION, *sorted(re.split(r"[^\w.-]", line)[0] for line in required)]
    return {"python": platform.python_version(), **{name: metadata.version(name) for name in names}}
