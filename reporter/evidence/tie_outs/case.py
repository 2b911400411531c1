"""One total, by two routes."""

from typing import Literal, NamedTuple


class Case(NamedTuple):
    id: str
    reported: float
    recomputed: float
    size: float = 0.0
    unit: Literal["money", "fraction", "count"] = "money"

    @property
    def gap(self) -> float:
        size = max(abs(self.reported), abs(self.recomputed), self.size)
        return abs(self.reported - self.recomputed) / size if size else 0.0
