"""Makes the workbooks of inputs/sheets, and with --pictures their pictures for the manual.

The bank is made up. Its exchange rates and its curve are the last three years of the demo's.
The pictures need LibreOffice and Poppler.
"""

import datetime as dt
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter
from PIL import Image, ImageOps
from xlsxwriter.utility import xl_col_to_name

ROOT = Path(__file__).parents[1]
DEMO, FOLDER, PICTURES = (
    ROOT / "inputs" / "demo",
    ROOT / "inputs" / "sheets",
    ROOT / "docs" / "sheets",
)
BANK = "Sample Savings Bank (fictional)"
SEED, FIRST_PRICE, FIRST_POSITION, AZN_PER_USD = 2026, "2023-09-01", "2026-08-01", 1.70

# Liabilities, and the usual open position, in each currency.
CURRENCIES = {
    "USD": (148e6, -1.9e6),
    "EUR": (21e6, 0.8e6),
    "GBP": (1.4e6, 0.2e6),
    "TRY": (36e6, -9e6),
}
# Name, issuer, portfolio, maturity, coupon, pieces, clean price, and accrued interest.
BONDS = [
    ("Sample note 2027", "Ministry of Finance", "FVTPL", "2027-09-30", 7.5, 42_000, 99.55, 0),
    ("Sample note 2029", "Ministry of Finance", "FVOCI", "2029-06-30", 8.0, 96_000, 99.10, 192_000),
    ("Sample note 2031", "Ministry of Finance", "HTM", "2031-03-31", 8.5, 120_000, 98.90, 0),
    ("Sample Rail 2028", "Sample Rail", "FVTPL", "2028-06-30", 10.0, 15_000, 101.20, 37_500),
]
BUCKETS = ["Up to 1 month", "1-3 months", "3-12 months", "1-5 years", "Non-interest-bearing"]


class Sheet:
    """Rows are added from the top."""

    def __init__(self, book: xlsxwriter.Workbook, name: str, widths: Sequence[int]) -> None:
        self.book, self.cells, self.row = book, book.add_worksheet(name), 0
        for column, width in enumerate(widths):
            self.cells.set_column(column, column, width)
        self.cells.set_landscape()
        self.cells.fit_to_pages(1, 1)
        self.cells.print_row_col_headers()
        self.heading = book.add_format(
            {"bold": True, "border": 1, "align": "center", "valign": "vcenter", "text_wrap": True}
            | {"bg_color": "#E4E9F0"}
        )

    def titles(self, *texts: str) -> None:
        for text in (BANK, *texts):
            self.cells.write(self.row, 0, text, self.book.add_format({"bold": self.row == 1}))
            self.row += 1
        self.row += 1

    def header(self, headings: dict[str, Sequence[str]]) -> None:
        """Each heading is merged over those under it, or down where it has none."""
        column, depth = 0, int(any(headings.values()))
        for text, under in headings.items():
            if depth:
                corner = (self.row, column + len(under) - 1) if under else (self.row + 1, column)
                self.cells.merge_range(self.row, column, *corner, text, self.heading)
            else:
                self.cells.set_row(self.row, 32)
                self.cells.write(self.row, column, text, self.heading)
            self.cells.write_row(self.row + 1, column, under, self.heading)
            column += len(under) or 1
        self.row += depth + 1

    def line(self, *values: object, shown: dict[int, str] | None = None) -> None:
        for column, value in enumerate(values):
            style = {"border": 1, "num_format": (shown or {}).get(column, "#,##0")}
            self.cells.write(self.row, column, value, self.book.add_format(style))
        self.row += 1

    def total(self, label: str, rows: int, sums: Sequence[float | None]) -> None:
        """Of the last `rows` rows, as formulas."""
        style = self.book.add_format({"bold": True, "border": 1, "num_format": "#,##0"})
        self.cells.write_row(self.row, 0, [label, *[None] * len(sums)], style)
        for column, value in enumerate(sums, 1):
            if value is not None:
                name = xl_col_to_name(column)
                formula = f"=SUM({name}{self.row - rows + 1}:{name}{self.row})"
                self.cells.write_formula(self.row, column, formula, style, value)
        self.row += 1


@contextmanager
def workbook(name: str) -> Iterator[xlsxwriter.Workbook]:
    (FOLDER / name).parent.mkdir(exist_ok=True)
    with xlsxwriter.Workbook(FOLDER / name) as book:
        book.set_properties({"created": dt.datetime(2026, 10, 1)})
        yield book


def open_position(sheet: Sheet, rates: pd.Series, generator: np.random.Generator) -> None:
    sheet.titles(f"Open currency position as of {rates.name:%d.%m.%Y}")
    legs = ["Assets", "Liabilities"]
    sheet.header(
        {"Currency": [], "Balance sheet": legs, "Off-balance sheet": legs}
        | {"Open position": ["Long", "Short"], "Official rate": [], "Equivalent, AZN": []}
    )
    equivalents = []
    for code, (funding, usual) in CURRENCIES.items():
        sizes = np.array([funding, usual, 0.02 * funding, 0.03 * funding])
        owed, net, bought, sold = np.round(sizes * generator.normal(1, [0.01, 0.15, 0.1, 0.1]))
        equivalents.append(round(net * rates[code]))
        sides = (net, None) if net > 0 else (None, -net)
        amounts = (owed + net - bought + sold, owed, bought, sold, *sides)
        sheet.line(code, *amounts, rates[code], equivalents[-1], shown={7: "0.0000"})
    sheet.total("Total", len(equivalents), [*[None] * 7, sum(equivalents)])


def depositary(sheet: Sheet) -> None:
    sheet.titles("Statement of securities held on 30 September 2026")
    names = "Security|Issuer|Portfolio|Currency|Maturity date|Coupon rate|Coupons per year"
    names += "|Quantity, pieces|Nominal per piece|Clean price, %|Accrued interest"
    sheet.header(dict.fromkeys(names.split("|"), ()))
    for name, issuer, portfolio, maturity, coupon, pieces, price, accrued in BONDS:
        terms = (dt.date.fromisoformat(maturity), coupon / 100, 2)
        row = (name, issuer, portfolio, "AZN", *terms, pieces, 100, price, accrued)
        sheet.line(*row, shown={4: "dd.mm.yyyy", 5: "0.00%", 9: "0.00"})


def statement(sheet: Sheet, total: str, lines: dict[str, list[int]]) -> None:
    for label, amounts in lines.items():
        sheet.line(label, *amounts)
    sheet.total(total, len(lines), np.sum(list(lines.values()), axis=0).tolist())


def capital(sheet: Sheet) -> None:
    sheet.titles("Capital adequacy", "AZN thousands")
    sheet.header(dict.fromkeys(["Item", "31.07.2026", "31.08.2026", "30.09.2026"], ()))
    tiers = {"Tier 1 capital": [71_200, 71_850, 72_400], "Tier 2 capital": [14_300, 14_300, 14_100]}
    statement(sheet, "Total regulatory capital", tiers)
    risks = {
        "RWA for credit risk": [498_000, 503_400, 509_800],
        "RWA for operational risk": [52_600, 52_600, 52_600],
        "RWA for market risk": [9_100, 8_700, 9_400],
    }
    statement(sheet, "Total risk-weighted assets", risks)


def gap(sheet: Sheet) -> None:
    sheet.titles("Repricing gap in AZN as of 30.09.2026", "AZN thousands")
    sheet.header(dict.fromkeys(["Item", *BUCKETS, "Total"], ()))
    sides = {
        "Total assets": {
            "Cash and due from banks": [46_000, 8_000, 0, 0, 21_000],
            "Loans to customers": [31_000, 52_000, 148_000, 139_000, 0],
        },
        "Total liabilities": {
            "Customer deposits": [98_000, 61_000, 126_000, 44_000, 33_000],
            "Borrowed funds": [4_000, 0, 12_000, 26_000, 0],
        },
    }
    for total, lines in sides.items():
        statement(sheet, total, {label: [*row, sum(row)] for label, row in lines.items()})


def main() -> None:
    generator = np.random.default_rng(SEED)
    per_euro, curves = (
        pd.read_csv(DEMO / name, index_col="date", parse_dates=True)[FIRST_PRICE:]
        for name in ("ecb_rates.csv", "simulated_curves.csv")
    )
    per_euro = per_euro[[code for code in CURRENCIES if code != "EUR"]]
    per_euro.to_csv(FOLDER / "ecb_rates.csv", lineterminator="\n")
    curves.filter(like="AZN").to_csv(FOLDER / "simulated_curve.csv", lineterminator="\n")
    rates = per_euro.assign(EUR=1).rdiv(per_euro["USD"] * AZN_PER_USD, axis=0).round(4)
    for month, days in rates[FIRST_POSITION:].groupby(lambda day: f"{day:%Y-%m}"):
        with workbook(f"open_position/{month}.xlsx") as book:
            for day, row in days.iterrows():
                open_position(Sheet(book, f"{day:%d.%m}", [10, *[13] * 6, 10, 13]), row, generator)
    for make, widths in (
        (depositary, [18, 20, 9, 9, 11, 8, 9, 10, 10, 9, 10]),
        (capital, [30, 13, 13, 13]),
        (gap, [26, *[13] * 6]),
    ):
        with workbook(f"{make.__name__}.xlsx") as book:
            make(Sheet(book, "Sheet1", widths))


def picture(source: Path, name: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder) / source.stem
        for command in (
            ["soffice", "--headless", "--convert-to", "pdf", "--outdir", folder, source],
            ["pdftoppm", "-png", "-r", "110", "-singlefile", f"{page}.pdf", page],
        ):
            subprocess.run(list(map(str, command)), check=True, capture_output=True)
        image = Image.open(f"{page}.png").convert("RGB")
        PICTURES.mkdir(exist_ok=True)
        image.crop(ImageOps.invert(image).getbbox()).quantize(32).save(PICTURES / f"{name}.png")


if __name__ == "__main__":
    main()
    if "--pictures" in sys.argv:
        picture(FOLDER / "open_position" / "2026-09.xlsx", "open_position")
        for name in ("depositary", "capital", "gap"):
            picture(FOLDER / f"{name}.xlsx", name)
