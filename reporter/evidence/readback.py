"""What a reader sees in a stored page, PDF or workbook."""

import io
import re
from contextlib import closing
from dataclasses import dataclass, field
from html.parser import HTMLParser

from reporter.load.files import File
from reporter.load.grids.archive import unpack

_BLOCKS = {"p", "h1", "h2", "h3", "li", "figcaption", "dt", "dd", "title", "div", "tr", "td", "th"}
_MARGIN = 14 / 25.4 * 72  # points, which hold the running heads and feet


class Unreadable(ValueError):
    """The file is not of the kind that its name says."""


@dataclass
class Page:
    """`sentences` are by the id of their section; `cells` by their table, row and column."""

    sentences: dict[str, list[str]] = field(default_factory=dict)
    cells: dict[str, str] = field(default_factory=dict)

    @property
    def text(self) -> str:
        sentences = (one for section in self.sentences.values() for one in section)
        return " ".join([*sentences, *self.cells.values()])


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.page, self._text, self._section, self._figure = Page(), "", "front", ""
        self._row: list[str] | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _BLOCKS:
            self._end_block()
        self._text += " " * (tag == "br")
        name = dict(attrs).get("id") or ""
        if tag == "h2":
            self._section = name or self._section
        elif tag == "figure":
            self._figure = name
        elif tag == "tr":
            self._row = []

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th") and self._row is not None:
            self._row.append(self._taken())
        elif tag == "tr" and self._row is not None:
            row, self._row = self._row, None
            name = f"{self._figure}, {row[0] if row else ''}"
            while f"{name}, column 1" in self.page.cells:
                name += "′"
            self.page.cells |= {f"{name}, column {at}": text for at, text in enumerate(row, 1)}
        elif tag in _BLOCKS:
            self._end_block()
        elif tag in ("style", "script"):
            self._text = ""

    def handle_data(self, data: str) -> None:
        self._text += data

    def _end_block(self) -> None:
        if self._row is None and (text := self._taken()):
            self.page.sentences.setdefault(self._section, []).extend(
                re.split(r"(?<=\D[.?]) ", text)
            )

    def _taken(self) -> str:
        text, self._text = " ".join(self._text.split()), ""
        return text


def html_page(data: bytes) -> Page:
    reader = _Reader()
    reader.feed(data.decode(errors="replace") + "<p>")
    return reader.page


def html_markup(data: bytes) -> str:
    """Without its pictures and fonts, whose bytes follow the machine."""
    drawn = r"data:[\w/+]+;base64,[\w+/=]+(\" data-values='[^']*')?"
    return re.sub(drawn, "data:", data.decode(errors="replace"))


def pdf_pages(data: bytes, *, margins: bool = True) -> list[list[str]]:
    """The words of each page."""
    import pypdfium2

    try:
        with closing(pypdfium2.PdfDocument(data)) as pdf:
            edge = 0 if margins else _MARGIN
            return [
                page.get_textpage()
                .get_text_bounded(bottom=edge, top=page.get_height() - edge)
                .split()
                for page in pdf
            ]
    except pypdfium2.PdfiumError as error:
        raise Unreadable from error


def pdf_attachments(data: bytes) -> dict[str, bytes]:
    import pypdfium2

    try:
        with closing(pypdfium2.PdfDocument(data)) as pdf:
            attached = map(pdf.get_attachment, range(pdf.count_attachments()))
            return {one.get_name(): bytes(one.get_data()) for one in attached}
    except pypdfium2.PdfiumError as error:
        raise Unreadable from error


def workbook_cells(data: bytes) -> dict[str, object]:
    """By `Sheet!A1`. A formula stands with the result that was saved for it."""
    import openpyxl

    cells: dict[str, object] = {}
    try:
        unpack(File("workbook", data))  # It refuses one that would fill the memory.
        for saved in (True, False):
            with closing(openpyxl.load_workbook(io.BytesIO(data), True, data_only=saved)) as book:
                for sheet in book:
                    for cell in (cell for row in sheet.iter_rows() for cell in row):
                        if cell.value is not None and (saved or cell.data_type == "f"):
                            place = f"{sheet.title}!{cell.coordinate}"
                            cells[place if saved else f"{place}, formula"] = getattr(
                                cell.value, "text", cell.value
                            )
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise Unreadable from error
    return cells
