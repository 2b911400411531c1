"""Numbers sections, tables, figures and formulas, so that the text can refer to them."""

from collections import Counter
from dataclasses import dataclass, field
from string import ascii_uppercase


@dataclass(frozen=True)
class Entry:
    id: str
    kind: str  # section, annex, unnumbered, table, figure or formula
    number: str
    title: str


@dataclass
class Outline:
    """A document is rendered twice: `earlier` is the first pass, which lets text refer ahead.

    `whole` is a pass with no section left out.
    """

    earlier: "Outline | None" = None
    whole: "Outline | None" = None
    entries: dict[str, Entry] = field(default_factory=dict)
    _counts: Counter[str] = field(default_factory=Counter)

    def add(self, id: str, kind: str, title: str = "") -> Entry:
        if id in self.entries:
            raise ValueError(f"the templates use the id {id} twice")
        self._counts[kind] += 1
        count = self._counts[kind]
        number = {"annex": ascii_uppercase[(count - 1) % 26], "unnumbered": ""}.get(
            kind, str(count)
        )
        self.entries[id] = Entry(id, kind, number, title)
        return self.entries[id]

    def find(self, id: str) -> Entry:
        if not (self.earlier and self.whole):
            return Entry(id, "section", "", "")
        if id not in self.whole.entries:
            raise ValueError(f"the text refers to `{id}`, which the report does not have")
        return self.earlier.entries.get(id, Entry(id, "left_out", "", ""))

    def left_out(self) -> list[Entry]:
        return [one for one in self._sections(self.whole) if self.find(one.id).kind == "left_out"]

    def contents(self) -> list[Entry]:
        return self._sections(self.earlier)

    @staticmethod
    def _sections(outline: "Outline | None") -> list[Entry]:
        entries = outline.entries.values() if outline else ()
        return [entry for entry in entries if entry.kind in ("section", "annex", "unnumbered")]
