"""A workbook that is meant to be printed."""

import datetime as dt
import io
from collections.abc import Sequence
from typing import Any

from xlsxwriter import Workbook

from reporter.render.workbook.sheets import GREY, NAVY, write_text
from reporter.results import Results

MONEY, SHARE = "#,##0", "0.00%"
TOP = 3  # the first row under a sheet's title, from 0


class Paper:
    """`mark` stands at the head of every page."""

    def __init__(self, results: Results, mark: str) -> None:
        self._stream, self._results, self._mark = io.BytesIO(), results, mark
        self._book = Workbook(self._stream, {"in_memory": True})
        self._book.set_properties({"created": dt.datetime.combine(results.as_of, dt.time())})
        self._looks: dict[tuple[Any, ...], Any] = {}

    def look(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._looks:
            self._looks[key] = self._book.add_format(
                {"font_size": 9, "valign": "vcenter"} | properties
            )
        return self._looks[key]

    def ruled(self, **properties: Any) -> Any:
        return self.look(**{"border": 1, "border_color": "#b8bfc9"} | properties)

    def head(self) -> Any:
        return self.ruled(
            bold=True, font_color="white", bg_color=NAVY, text_wrap=True, align="center"
        )

    def sheet(
        self,
        name: str,
        title: str,
        subtitle: str,
        widths: Sequence[float],
        *,
        upright: bool = False,
    ) -> Any:
        page, evidence = self._book.add_worksheet(name), self._results.evidence
        page.hide_gridlines(2)
        page.set_paper(9)
        if not upright:
            page.set_landscape()
        page.set_margins(0.5, 0.5, 0.7, 0.7)
        page.fit_to_pages(1, 0)
        if self._mark:
            page.set_header("&C" + self._mark[:120].replace("&", "&&"))
        page.set_footer(
            f"&L&8{' ' + evidence.fingerprint[:16] if evidence else ''}&C&8&A&R&8&P / &N"
        )
        for column, width in enumerate(widths):
            page.set_column(column, column, width)
        write_text(page, 0, 0, title, self.look(bold=True, font_size=13, font_color=NAVY))
        write_text(page, 1, 0, subtitle, self.look(font_color=GREY))
        page.set_row(0, 20)
        return page

    def row(self, page: Any, at: int, cells: Sequence[tuple[Any, Any]], first: int = 0) -> None:
        """Each cell is a value and its look."""
        for column, (value, look) in enumerate(cells, first):
            if isinstance(value, str):
                write_text(page, at, column, value, look)
            else:
                page.write(at, column, value, look)

    def paragraph(
        self, page: Any, at: int, text: str, columns: int, letters: int, **look: Any
    ) -> None:
        """Across `columns`, which hold about so many `letters` a line."""
        style = self.look(text_wrap=True, valign="top", **look)
        if columns > 1:
            page.merge_range(at, 0, at, columns - 1, "", style)
        write_text(page, at, 0, text, style)
        page.set_row(at, 4 + 12 * (len(text) // letters + 1))

    def close(self) -> bytes:
        self._book.close()
        return self._stream.getvalue()
