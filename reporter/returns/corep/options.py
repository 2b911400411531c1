"""The rows for options' gamma and vega, which three templates have."""

from collections.abc import Iterable

from reporter.results.deals import OptionCharge
from reporter.returns.corep.sheet import Sheet


def put_options(sheet: Sheet, charges: Iterable[OptionCharge], row: int, column: int) -> None:
    """`row` is that of their sum; the delta-plus method's are the second and third under it."""
    for one in charges:
        sheet.put(row + 20, column, {one.underlying: one.gamma})
        sheet.put(row + 30, column, {one.underlying: one.vega})
    sheet.add_rows(row, (row + 20, row + 30), [column])
