"""A lone label among the rows heads those after it. It becomes a column, or must be harmless."""

import re
from bisect import bisect

from reporter.base.names import fold
from reporter.errors import Fault, quoted
from reporter.load import concepts, vocabulary
from reporter.load.currencies import labelled_currency
from reporter.load.grids.grid import Cell
from reporter.load.tables.body import lone_label
from reporter.load.tables.table import Table
from reporter.load.tables.titles import dates_in, unit_of


def supply_sections(table: Table, rows: list[int], sections: list[int]) -> None:
    """`rows` and `sections` are indices into the grid."""
    grid, starts = table.grid, dict[str, dict[int, Cell]]()
    for index in sections:
        label = lone_label(grid.rows[index]) or ""
        meanings = _meanings(label, table)
        if meanings is None:
            cause = "this label stands among the rows, and may change those after it."
            remedy = (
                f'Say what it means: words = {{ label = {{ {quoted(label)} = "short" }} }}, or'
                f' "ignore" to leave its rows out. If they count as they are, set'
                f" ignore = [{quoted(label)}]."
            )
            place = grid.file, grid.sheet, grid.numbers[index], None, label
            table.log.faults.append(Fault("unknown_label", cause, remedy, *place))
        for role, value in (meanings or {}).items():
            starts.setdefault(role, {})[index] = value
    for role, values in starts.items():
        heads = list(values)
        cells = [values[heads[n - 1]] if (n := bisect(heads, row)) else "" for row in rows]
        if role in table:
            table.also_read.add(table.columns[role])
            cells = [
                own if own != "" else cell
                for own, cell in zip(table.cells(role), cells, strict=True)
            ]
        table.supply(role, cells)
    if sections:
        table.note("section_rows", rows=[grid.numbers[index] for index in sections])


def _meanings(label: str, table: Table) -> dict[str, Cell] | None:
    """By role; empty if the label only groups the rows, and `None` if it is not understood."""
    if fold(label) in map(fold, table.spec.ignore or ()):
        return {}
    own = {fold(word): ours for word, ours in (table.spec.words or {}).get("label", {}).items()}
    text = re.sub(r"^\s*(?:[IVXІ]+|\d+|[A-ZА-Я])[.)]\s+|:$", "", own.get(fold(label), label))
    if unit_of(text).scale is not None:
        return None
    if len(days := dates_in(text)) == 1 and len(days[0][1]) == 1:
        return {"date": min(days[0][1])}
    if code := labelled_currency(text.rpartition(":")[2].strip()):
        return {"currency": code}
    parts = [text, *re.split(r"[-–—:(),]", text)]
    meanings: dict[str, Cell] = {
        role: meant
        for role in ("side", "book", "type")
        for part in parts
        if role in table.layout.roles
        and len(part) > 1
        and (meant := vocabulary.meaning(role, part))
    }
    if "book" in table.layout.roles and len(books := vocabulary.books_named(text)) == 1:
        meanings["book"] = books.pop()
    found = concepts.concepts_of(text)
    kinds = [kind for name, kind in (("bonds", "bond"), ("shares", "equity")) if name in found]
    if len(kinds) == 1 and "type" in table.layout.roles:
        meanings.setdefault("type", kinds[0])
    if "side" not in meanings and found & concepts.SIZES:
        return None
    # "Bonds at amortised cost" names a book, in words that we may not know.
    if (
        "book" not in meanings
        and "book" not in table
        and found & {"portfolio", "cost", "market", "maturity"}
    ):
        return None
    return meanings if meanings or "grouping" in found else None
