"""The sheet that sets each live formula beside the product's own figure."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from reporter.render.workbook.sheets import FIRST, Formula, Sheet

NOTE = "If the formulas show nothing, choose Enable Editing: no result is stored with them."


class Check(NamedTuple):
    """`reported` is `None` for a figure that the settings did not ask for."""

    label: str
    formula: str
    reported: float | None
    unit: str | None = None


def write_proof(sheet: Sheet, checks: Sequence[Check]) -> None:
    rows = []
    for row, check in enumerate(checks, FIRST):
        cells: list[tuple[Any, str | None]] = [(check.label, None)]
        cells += [(Formula(check.formula), check.unit), (check.reported, check.unit)]
        if check.reported is None:
            cells += [(None, None), ("Not in the report", None)]
        else:
            slack = "0.005" if check.unit == "money" else "0"
            verdict = f'=IF(ABS(D{row})<=1E-9*ABS(C{row})+{slack},"Yes","NO")'
            cells += [(Formula(f"=B{row}-C{row}"), check.unit), (Formula(verdict), None)]
        rows.append(cells)
    sheet.table(["Figure", "By the formulas", "In the report", "Difference", "Agrees"], rows)
