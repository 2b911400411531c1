"""`manifest.json`: every file of a bundle with its hash, and where each input is stored."""

import hashlib
import json
from collections.abc import Mapping
from typing import Literal

from pydantic import BaseModel, ConfigDict

from reporter.base.resources import DISTRIBUTION
from reporter.evidence.layout import Layout
from reporter.load.files import File, Originals
from reporter.results.record import Omitted

MANIFEST = "manifest.json"
SIGNATURE = "manifest.json.p7s"


class Seal(BaseModel):
    """The SHA-256 of the signer's certificate, and of the manifest before anything was signed."""

    certificate: str
    unsigned_manifest: str


class Manifest(BaseModel):
    """No file can hold its own hash, so `checksum` is that of all the other keys."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    format: Literal[1]
    product: dict[str, str]
    libraries: dict[str, str]
    flags: dict[str, str]
    settings: str
    built_in: dict[str, str]
    previous: dict[str, str]
    inputs: dict[str, dict[str, str]]
    files: dict[str, str]
    signed: Omitted[Seal] = None
    checksum: str = ""

    @property
    def due_checksum(self) -> str:
        keys = self.model_dump(exclude={"checksum"})
        return sha256(json.dumps(keys, sort_keys=True, separators=(",", ":")).encode())

    def to_json(self) -> bytes:
        whole = self.model_copy(update={"checksum": self.due_checksum})
        return (whole.model_dump_json(indent=1) + "\n").encode()

    def originals(self, contents: Mapping[str, bytes]) -> Originals:
        """The inputs under the names that the settings give them. One that is lost stays out."""

        def named(places: Mapping[str, str]) -> dict[str, File]:
            return {name: File(name, contents[at]) for name, at in places.items() if at in contents}

        return Originals(
            files={k: v for places in self.inputs.values() for k, v in named(places).items()},
            matches={pattern: list(places) for pattern, places in self.inputs.items()},
            built_in=named(self.built_in),
            previous=named(self.previous),
            settings=File(self.settings, contents.get(self.settings, b"")),
        )


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def assemble(
    documents: Mapping[str, bytes],
    layout: Layout,
    versions: Mapping[str, str],
    flags: Mapping[str, str],
) -> dict[str, bytes]:
    """Every file of the bundle, by its path there. `flags` are those that shaped it."""
    contents, libraries = {**documents, **layout.contents}, dict(versions)
    manifest = Manifest(
        format=1,
        product={"name": DISTRIBUTION, "version": libraries.pop(DISTRIBUTION)},
        libraries=libraries,
        flags=dict(flags),
        settings=layout.settings,
        built_in=layout.built_in,
        previous=layout.previous,
        inputs=layout.inputs,
        files={path: sha256(contents[path]) for path in sorted(contents)},
    )
    return {**contents, MANIFEST: manifest.to_json()}
