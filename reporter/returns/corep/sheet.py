"""One sheet of a template, while it is filled. Rows and columns go by their codes, as numbers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import fsum
from typing import Any

from reporter.results.returns import CorepCell, EmptyCell, Lack

_At = tuple[int, int]
TOTAL = 1  # the sheet that adds up the others


@dataclass
class Sheet:
    template: str
    code: int = 0
    _parts: dict[_At, dict[str, float]] = field(default_factory=dict)
    _derived: dict[_At, tuple[float, str]] = field(default_factory=dict)
    _empty: dict[_At, tuple[Lack, list[str]]] = field(default_factory=dict)

    def __getitem__(self, at: _At) -> float:
        return (
            self._derived[at][0] if at in self._derived else fsum(self._parts.get(at, {}).values())
        )

    def put(self, row: int, column: int, parts: Mapping[str, float]) -> None:
        """More positions of a cell, by name."""
        own = self._parts.setdefault((row, column), defaultdict(float))
        for name, amount in parts.items():
            own[name] += amount

    def put_by_side(self, row: int, long: int, parts: Mapping[str, float]) -> None:
        """Positions that net: into that column if they are long, and else into the next."""
        net = fsum(parts.values())
        if abs(net) > 1e-12 * fsum(map(abs, parts.values())):
            signed = {name: amount if net > 0 else -amount for name, amount in parts.items()}
            self.put(row, long if net > 0 else long + 10, signed)

    def derive(self, row: int, column: int, value: float, how: str) -> None:
        self._derived[row, column] = value, how

    def scale(self, row: int, column: int, source: int, factor: float) -> None:
        self.derive(row, column, factor * self[row, source], f"{factor:g} × c{source:04}")

    def add_rows(self, row: int, rows: Sequence[int], columns: Iterable[int]) -> None:
        """A sum with an empty cell in it is empty."""
        for column in columns:
            cells = [(one, column) for one in rows]
            for at in filter(self._empty.__contains__, cells):
                self.leave([row], [column], *self._empty[at])
            used = " + ".join(f"r{at[0]:04}" for at in cells if self[at])
            self.derive(row, column, fsum(self[at] for at in cells), used or "nothing")

    def leave(
        self, rows: Iterable[int], columns: Sequence[int], reason: Lack, names: Iterable[str] = ()
    ) -> None:
        """These cannot be filled. The first reason stands."""
        for at in ((row, column) for row in rows for column in columns):
            first, listed = self._empty.get(at, (reason, []))
            self._empty[at] = first, sorted({*listed, *(names if first == reason else ())})

    @classmethod
    def total_of(cls, sheets: Sequence["Sheet"]) -> "Sheet":
        total = cls(sheets[0].template, TOTAL)
        for at in {at for sheet in sheets for at in (*sheet._parts, *sheet._derived)}:
            used = " + ".join(f"s{sheet.code:04}" for sheet in sheets if sheet[at])
            total.derive(*at, fsum(sheet[at] for sheet in sheets), used or "nothing")
        return total

    def cells(self, kept_if_zero: Iterable[_At] = ()) -> Iterator[CorepCell]:
        for at in sorted({*self._parts, *self._derived} - self._empty.keys()):
            if self[at] or at in kept_if_zero:
                parts = None if at in self._derived else dict(sorted(self._parts[at].items()))
                derived = self._derived[at][1] if at in self._derived else None
                yield CorepCell(**self._place(at), value=self[at], parts=parts, derived=derived)

    def empty_cells(self) -> Iterator[EmptyCell]:
        for at, (reason, names) in sorted(self._empty.items()):
            yield EmptyCell(**self._place(at), reason=reason, names=names)

    def _place(self, at: _At) -> dict[str, Any]:
        codes = {
            "sheet": f"{self.code:04}" * bool(self.code),
            "row": f"{at[0]:04}",
            "column": f"{at[1]:04}",
        }
        return {"template": self.template, **codes}
