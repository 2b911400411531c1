"""How large an input may be. Each limit is far above what a large bank needs."""

from reporter.errors import Fault, InputError

FILE_BYTES = 256 * 2**20
UNPACKED_BYTES = 512 * 2**20
RESULTS_BYTES = 2**30
LOGO_BYTES = 2_000_000
LOGO_PIXELS = 25_000_000
SETTINGS_BYTES = 2**20
FILES = 20_000
ROWS = 6_000_000
COLUMNS = 16_384
CELLS = 40_000_000
LINES = 1_000  # of a statement, whose lines become columns
NESTING = 20
RECORD_FIELDS = 100


def check(amount: int, limit: int, unit: str, file: str) -> None:
    if amount > limit:
        remedy = "Split the data over several files, or leave out what the report does not need."
        raise InputError(Fault("too_large", f"over the limit of {limit:,} {unit}.", remedy, file))


def check_shape(rows: int, columns: int, file: str) -> None:
    check(rows, ROWS, "rows", file)
    check(columns, COLUMNS, "columns", file)
    check(rows * columns, CELLS, "cells", file)
