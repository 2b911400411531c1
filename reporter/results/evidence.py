"""What the figures were made from and with, and the checks that they passed."""

from typing import Annotated, Literal

from pydantic import Field, JsonValue

from reporter.results.record import Omitted, Record
from reporter.results.style import Style

Sha256 = Annotated[str, Field(pattern=r"^[0-9a-f]{64}$")]


class StoredFile(Record):
    """`path` is its place in the bundle."""

    path: str
    size: int
    sha256: Sha256


class TieOut(Record):
    """One figure by two routes. Of several `cases`, this is the one that differs most."""

    id: str
    unit: Literal["money", "fraction", "count"]
    cases: int
    reported: float
    recomputed: float


class Evidence(Record):
    """`fingerprint` is the SHA-256 of the lines that `sha256sum` prints for `inputs`, in order.

    `settings` has the defaults filled in. `versions` are of the product and its libraries.
    """

    fingerprint: Sha256
    inputs: list[StoredFile]
    settings: dict[str, JsonValue]
    versions: dict[str, str]
    tie_outs: list[TieOut]


class Document(Record):
    """A whole `results.json`. Its `kind` says which."""

    schema_version: Literal[1] = Field(default=1, alias="schema")
    evidence: Omitted[Evidence] = None
    style: Omitted[Style] = None

    def to_json(self) -> bytes:
        return (self.model_dump_json(indent=1) + "\n").encode()
