"""An unread column must be harmless. One that could change an amount is read, or refused."""

from reporter.base.names import fold
from reporter.errors import quoted
from reporter.load import concepts, vocabulary
from reporter.load.books.qualifiers import check_qualifiers
from reporter.load.currencies import MINOR_UNITS, labelled_currency
from reporter.load.grids.grid import as_text
from reporter.load.tables import numbers
from reporter.load.tables.header import is_ignored
from reporter.load.tables.table import Table
from reporter.load.tables.titles import unit_of

# Pairs of words that may turn a sign, though which is which differs from bank to bank.
_SIGN_WORDS = (
    {"d", "c", "k", "dr", "cr", "debit", "credit", "дт", "кт", "д", "к", "дебет", "кредит"},
    {
        "a",
        "l",
        "p",
        "asset",
        "liability",
        "assets",
        "liabilities",
        "aktiv",
        "passiv",
        "актив",
        "пасив",
        "пассив",
    },
    {"profit", "loss", "gain"},
)
_KNOWN_ASIDES = (
    "serial",
    "rate",
    "capital",
    "equivalent",
    "date",
    "code",
    "total",
    *concepts.ASIDE,
)


def adopt_columns(table: Table) -> None:
    """Gives the roles `side` and `book` to columns whose every cell is such a word."""
    for column in _open_columns(table):
        words = _words(table, column)
        for role in ("side", "book"):
            meant = {vocabulary.meaning(role, word) for word in words}
            # A lone letter, or "Bank", may well mean something else.
            is_telling = any(len(fold(word)) > 1 and fold(word) != "bank" for word in words)
            is_named = role == "book" and concepts.has(table.names[column], "portfolio")
            if role not in table and words and ((None not in meant and is_telling) or is_named):
                table.columns[role] = column
                if role == "book":
                    table.note("book_column", table.names[column])
                break


def check_unread(table: Table, *, has_own_net: bool = True) -> None:
    """Lists them all. Without `has_own_net`, nothing would show that a part of a sum was lost."""
    check_qualifiers(table)
    for column in _open_columns(table):
        if cause := _harm(table, column, has_own_net):
            name = quoted(table.names[column])
            remedy = (
                f"Give its role in the settings, as columns = {{ … = {name} }}, or work it into"
                f" the amounts. If it changes nothing, set ignore = [{name}]."
            )
            table.fault(
                None, column, "unread_column", f"this column is not read, but {cause}.", remedy
            )
    unread = [
        table.names[column] or f"#{column + 1}"
        for column in table.unread_columns()
        if table.names[column] or _words(table, column)
    ]
    if unread:
        table.note("unused_columns", columns=unread)


def _open_columns(table: Table) -> list[int]:
    parts = table.header.parts
    return [
        n for n in table.unread_columns() if not is_ignored(parts[n] or [f"#{n + 1}"], table.spec)
    ]


def _words(table: Table, column: int) -> set[str]:
    return {as_text(cell) for cell in set(table.cells(column)) if not table.is_blank(cell)}


def _harm(table: Table, column: int, has_own_net: bool) -> str | None:
    words, found = _words(table, column), concepts.concepts_of(table.names[column])
    if not words:
        return None
    values = {min(cell.values.values()) for word in words if (cell := numbers.read_cell(word))}
    if not values:
        return _harm_of_words(table, words, found)
    if values == {0} or found & concepts.ASIDE or table.layout.kind == "capital":
        return None
    if values <= {1, -1} and -1 in values:
        return "may give each row's sign"
    if "multiplier" in found and values != {1} and not found & {"price", "cost", "value", "rate"}:
        return "may multiply the amounts"
    if table.layout.kind == "pnl":
        return (
            "may hold losses apart from the profits"
            if "loss" in found and "pnl" not in found
            else None
        )
    if found & concepts.SIZES and not found & {"price", "cost", "date", "value", "term"}:
        return "seems to hold a part of the position"
    if not has_own_net and found.isdisjoint(_KNOWN_ASIDES):
        return "may hold a part of the position, and no column of net positions is there to tell"
    return None


def _harm_of_words(table: Table, words: set[str], found: frozenset[str]) -> str | None:
    folded = set(map(fold, words))
    sides = {vocabulary.meaning("side", word) for word in words}
    is_sign = "short" in sides and (
        None not in sides or "short" in {vocabulary.meaning("side", w) for w in words if len(w) > 2}
    )
    if "side" not in table and (
        is_sign or any(len(folded) > 1 and folded <= pair for pair in _SIGN_WORDS)
    ):
        return "seems to say which rows are negative"
    # Alone, these name a counterparty or an industry.
    books = {
        vocabulary.meaning("book", word) for word in words if fold(word) not in ("bank", "banking")
    }
    books |= {"banking"} if "trading" in books and "banking" in folded else set()
    if "book" in table.layout.roles and "book" not in table and books - {None, "trading"}:
        return "seems to name a book"
    if (
        all(len(word) < 30 for word in words)
        and any(unit_of(word).scale for word in words)
        and not found & {"name", "security", "issuer"}
    ):
        return "seems to give a scale"
    if not words.isdisjoint(MINOR_UNITS):
        return "seems to say that prices are in hundredths"
    is_currency = all(
        len(word) == 3 and word.isupper() and labelled_currency(word) for word in words
    )
    if (
        is_currency
        and "currency" not in table
        and not any(
            set(table.texts(role)) == words for role in table.columns if role == "instrument"
        )
    ):
        return "seems to give each row's currency"
    return None
