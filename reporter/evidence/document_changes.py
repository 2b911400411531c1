"""Where two documents say different things: sentences, cells and pages."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import accumulate, zip_longest

from reporter.evidence import readback
from reporter.evidence.difference import agree
from reporter.load.file_names import is_clutter

_CONTEXT = 4  # words on each side of a change in a PDF
_TABLE_HEAD = 2  # the fewest words of one


@dataclass(frozen=True)
class TextChange:
    """A side is empty where the document has nothing."""

    place: str
    before: str
    after: str


def is_document(path: str) -> bool:
    """Of a bundle's files. A sector has its banks' bundles inside it."""
    return not re.match("(banks/[^/]+/)?inputs/", path) and not path.endswith((".json", ".p7s"))


def between_bundles(
    before: Mapping[str, bytes], after: Mapping[str, bytes]
) -> dict[str, list[TextChange]]:
    """By document, of those that differ."""
    found = {}
    for path in filter(is_document, sorted({*before, *after})):
        if path in before and path in after:
            found[path] = changes(path, before[path], after[path])
        elif not is_clutter(path):
            sides = ("present" if path in files else "" for files in (before, after))
            found[path] = [TextChange("the whole file", *sides)]
    return {path: listed for path, listed in found.items() if listed}


def changes(path: str, before: bytes, after: bytes) -> list[TextChange]:
    if before == after:
        return []
    try:
        if path.endswith(".html"):
            return _of_pages(before, after)
        if path.endswith(".pdf"):
            return _of_pdfs(before, after)
        if path.endswith((".xlsx", ".xlsm")):
            return _of_cells(readback.workbook_cells(before), readback.workbook_cells(after))
    except readback.Unreadable:
        return [TextChange("the whole file", "one of the two cannot be read", "")]
    return [TextChange("the whole file", f"{len(before):,} bytes", f"{len(after):,} other bytes")]


def _of_pages(before: bytes, after: bytes) -> list[TextChange]:
    old, new = readback.html_page(before), readback.html_page(after)
    found = [
        TextChange(section, *pair)
        for section in old.sentences | new.sentences
        for pair in _replaced(old.sentences.get(section, []), new.sentences.get(section, []))
    ] + _of_cells(old.cells, new.cells)
    # A style or a script could hide what the text says.
    markups = (readback.html_markup(data).splitlines() for data in (before, after))
    return found or [TextChange("markup", *pair) for pair in _replaced(*markups)]


def _replaced(old: Sequence[str], new: Sequence[str]) -> Iterator[tuple[str, str]]:
    for kind, start, end, since, until in SequenceMatcher(None, old, new, False).get_opcodes():
        if kind != "equal":
            yield from zip_longest(old[start:end], new[since:until], fillvalue="")


def _of_cells(old: Mapping[str, object], new: Mapping[str, object]) -> list[TextChange]:
    return [
        TextChange(place, str(old.get(place, "")), str(new.get(place, "")))
        for place in {**old, **new}
        if not agree(old.get(place, ""), new.get(place, ""))
    ]


def _of_pdfs(before: bytes, after: bytes) -> list[TextChange]:
    pages = [readback.pdf_pages(data) for data in (before, after)]
    if pages[0] == pages[1]:
        return []
    bodies = [readback.pdf_pages(data, margins=False) for data in (before, after)]
    # Where the pages end at other words, their heads, feet and numbers differ for that alone.
    old, new = map(_Words.of, pages if bodies[0] == bodies[1] else bodies)
    found = []
    for kind, start, end, since, until in SequenceMatcher(None, old.words, new.words).get_opcodes():
        is_head = (kind == "delete" and old.is_repeated_head(start, end, new)) or (
            kind == "insert" and new.is_repeated_head(since, until, old)
        )
        if kind != "equal" and not is_head:
            numbers = dict.fromkeys((old.page_of(start), new.page_of(since)))
            place = f"page {', now '.join(map(str, numbers))}"
            found.append(TextChange(place, old.around(start, end), new.around(since, until)))
    return found


@dataclass(frozen=True)
class _Words:
    """Of a whole PDF. `starts` has the place of each page's first."""

    words: list[str]
    starts: list[int]

    @classmethod
    def of(cls, pages: list[list[str]]) -> "_Words":
        # In the contents, a row of dots leads to a page's number.
        pages = [re.sub(r"\.{4,} ?\d+", " ", " ".join(page)).split() for page in pages]
        return cls(
            [word for page in pages for word in page], [0, *accumulate(map(len, pages))][:-1]
        )

    def page_of(self, at: int) -> int:
        return bisect_right(self.starts, at)

    def around(self, start: int, end: int) -> str:
        return " ".join(self.words[max(start - _CONTEXT, 0) : end + _CONTEXT])

    def is_repeated_head(self, start: int, end: int, other: "_Words") -> bool:
        """A table that runs on to the next page has its head again there."""
        text = " ".join(self.words[start:end])
        return start in self.starts and end - start >= _TABLE_HEAD and text in " ".join(other.words)
