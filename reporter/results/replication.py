"""`results.json` of the replication of the five papers."""

from typing import Literal

from reporter.results.evidence import Document
from reporter.results.record import Omitted, Record


class Comparison(Record):
    """A printed figure, the same worked out the paper's way, and the right one if that differs.

    A paper may print a verdict and no figure; `printed` is then its code. `matches` says
    whether the recomputed figures are the printed ones, to the digits printed.
    """

    id: str
    subject: str = ""
    digits: int
    printed: Omitted[list[float] | str] = None
    recomputed: list[float] | None
    corrected: Omitted[list[float]] = None
    matches: Omitted[bool] = None
    details: dict[str, float | str] = {}


class Paper(Record):
    id: str
    comparisons: list[Comparison]


class Replication(Document):
    kind: Literal["replication"] = "replication"
    papers: list[Paper]
