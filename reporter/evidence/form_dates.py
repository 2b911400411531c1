"""How a date goes into a form's cell."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from reporter.load.project.regulator_forms import WORKBOOK, attribute, element


@dataclass(frozen=True)
class DateCells:
    """`styles` are the numbers of those whose format is a date's."""

    styles: frozenset[str] = frozenset()
    epoch: dt.date = dt.date(1899, 12, 30)

    @classmethod
    def of(cls, parts: Mapping[str, str]) -> Self:
        from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

        xml = parts.get("xl/styles.xml", "")
        formats = {str(number): code for number, code in BUILTIN_FORMATS.items()} | {
            attribute(one[2], "numFmtId"): attribute(one[2], "formatCode")
            for one in element("numFmt").finditer(xml)
        }
        listed = element("cellXfs").search(xml)
        styles = frozenset(
            str(number)
            for number, one in enumerate(element("xf").finditer(listed[0] if listed else ""))
            if is_date_format(formats.get(attribute(one[2], "numFmtId"), ""))
        )
        options = element("workbookPr").search(parts[WORKBOOK])
        from_1904 = options and attribute(options[2], "date1904") in ("1", "true")
        return cls(styles, dt.date(1904, 1, 1)) if from_1904 else cls(styles)

    def written(self, value: Any, style: str) -> Any:
        """In any other cell a date stays text, since its serial number would pass for a figure."""
        is_date = isinstance(value, dt.date) and style in self.styles
        return (value - self.epoch).days if is_date else value
