"""Words in titles, notes and unread cells that change what the amounts mean. Each is refused."""

from collections.abc import Iterator

from reporter.errors import Fault, quoted
from reporter.load import concepts
from reporter.load.currencies import labelled_currency
from reporter.load.grids.grid import as_text
from reporter.load.tables.header import is_ignored
from reporter.load.tables.statement import starts_of_which
from reporter.load.tables.table import Table

_METALS = {"XAU", "XAG", "XPT", "XPD"}


def check_qualifiers(table: Table) -> None:
    columns = [n for n in table.unread_columns() if not is_ignored([table.names[n]], table.spec)]
    cells = {cell for n in columns for cell in set(table.cells(n)) if isinstance(cell, str)}
    for text, cause, remedy in _of_the_table(table, sorted(cells)):
        if not is_ignored([text], table.spec):
            remedy += f" If that is not so, set ignore = [{quoted(text)}]."
            cause = f"the file says {quoted(text)}: {cause}."
            table.log.faults.append(
                Fault("qualified", cause, remedy, table.grid.file, table.grid.sheet)
            )
    parts = set(filter(starts_of_which, cells))
    for column in columns if parts else ():
        for row, cell in enumerate(table.cells(column)):
            if cell in parts:
                remedy = (
                    f"Leave such rows out with ignore = [{quoted(as_text(cell))}];"
                    f" or count them, with ignore = [{quoted(table.names[column])}]."
                )
                table.fault(row, column, "qualified", "this seems part of another row.", remedy)


def _of_the_table(table: Table, cells: list[str]) -> Iterator[tuple[str, str, str]]:
    """Each text, with what it may mean, and what to do if it does."""
    kind = table.layout.kind
    if kind in ("pnl", "banking_book") and not _any(table.names, "cumulative"):
        for text in _any(table.titles, "cumulative"):
            yield text, "the amounts may be running totals", "Give each day or bucket its own."
    if kind != "positions":
        return
    names = {*table.texts("instrument"), *table.texts("currency")}
    if not _METALS.isdisjoint(map(labelled_currency, names)):
        for text in _any([*table.titles, *table.remarks, *table.names, *cells], "mass"):
            yield text, "metals may not be in ounces", "Give them in troy ounces."
    if "maturity" in table and "reset" not in table:
        for text in _any(cells, "floating"):
            yield text, "a bond's rate may float", "Give its next `reset`, and its `margin`."
    for text in _any(cells, "cancelled") if "maturity" in table else ():
        yield text, "a deal may no longer stand", "Remove its row."
    if "right" in table:
        for text in _any(table.names, "barrier"):
            yield text, "these may be barrier options", "Those are not supported."


def _any(texts: list[str], concept: str) -> list[str]:
    return [text for text in texts if concepts.has(text, concept)][:1]
