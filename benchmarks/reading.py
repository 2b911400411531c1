"""Times reading, as whole processes, at two sizes of each kind of input.

Run: python -m benchmarks.reading. The inputs are simulated.
"""

import itertools
import string
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

from benchmarks.tables import show
from benchmarks.timing import python

CODES = ["".join(letters) for letters in itertools.product(string.ascii_uppercase, repeat=3)]


def bulletins(folder: Path, count: int) -> list[str]:
    """Daily files in the shape of the Central Bank of Azerbaijan's, with 49 rates each."""
    generator = np.random.default_rng(1)
    for day in pd.date_range(end="2026-09-30", periods=count):
        rates = "".join(
            f'<Valute Code="{code}">\n<Nominal>1</Nominal>\n<Name>1 valyuta vahidi</Name>\n'
            f"<Value>{rate:.4f}</Value>\n</Valute>\n"
            for code, rate in zip(CODES, generator.uniform(0.1, 3, 49), strict=False)
        )
        head = f'<ValCurs Date="{day:%d.%m.%Y}" Name="AZN məzənnələri"><ValType Type="Xarici">'
        text = f'<?xml version="1.0" encoding="UTF-8"?>\n{head}\n{rates}</ValType></ValCurs>'
        (folder / f"{day:%d.%m.%Y}.xml").write_text(text, encoding="utf-8")
    return [str(folder / "*.xml")]


def wide_prices(folder: Path, count: int) -> list[str]:
    days = pd.bdate_range(end="2026-09-30", periods=2500, name="date")
    prices = np.random.default_rng(1).uniform(1, 300, (len(days), count)).round(4)
    pd.DataFrame(prices, days).add_prefix("S").to_csv(folder / "prices.csv")
    return [str(folder / "prices.csv")]


def position_rows(folder: Path, count: int) -> list[str]:
    days = pd.bdate_range(end="2026-09-30", periods=250).repeat(count // 250)
    names = [f"S{at % (count // 250)}" for at in range(count)]
    amounts = np.random.default_rng(1).normal(0, 1e6, count).round(2)
    rows = pd.DataFrame({"date": days, "type": "equity", "instrument": names, "amount": amounts})
    rows.to_csv(folder / "rows.csv", index=False, sep=";", decimal=",", date_format="%d.%m.%Y")
    return [str(folder / "rows.csv"), "--kind", "positions"]


def daily_workbooks(folder: Path, count: int) -> list[str]:
    """Twelve currencies each, under a title with the date and a merged header of two rows."""
    generator = np.random.default_rng(1)
    codes = ["USD", "EUR", "GBP", "CHF", "JPY", "TRY", "RUB", "CNY", "AED", "GEL", "KZT", "PLN"]
    for day in pd.bdate_range(end="2026-09-30", periods=count):
        with xlsxwriter.Workbook(folder / f"{day:%Y%m%d}.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write(0, 0, f"Open currency position as of {day:%d.%m.%Y}")
            sheet.merge_range(2, 0, 3, 0, "Currency")
            for column, heading in ((1, "Balance sheet"), (3, "Off-balance sheet")):
                sheet.merge_range(2, column, 2, column + 1, heading)
                sheet.write_row(3, column, ["Assets", "Liabilities"])
            for row, code in enumerate(codes, 4):
                sheet.write_row(row, 0, [code, *generator.uniform(0, 1e7, 4).round(2)])
    return [str(folder), "--kind", "positions"]


CASES: dict[str, tuple[Callable[[Path, int], list[str]], int]] = {
    "daily bulletins": (bulletins, 1500),
    "series of 2,500 days": (wide_prices, 1000),
    "daily workbooks": (daily_workbooks, 2500),
    "position rows": (position_rows, 500_000),
}


def rows() -> Iterator[list[str]]:
    for name, (make, size) in CASES.items():
        for count in (size // 10, size):
            with tempfile.TemporaryDirectory() as folder:
                cost = python("-m", "reporter", "read", *make(Path(folder), count))
            yield [f"{count:,} {name}", *cost.cells()]


if __name__ == "__main__":
    show("Reading", ["Input", "Seconds", "Peak MB"], rows())
