"""FRTB's weighted sensitivities and its jumps to default, one a row."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any, TypeAlias

from reporter.render.workbook.sheets import Sheets
from reporter.results.frtb import FrtbCharge

_Row: TypeAlias = Sequence[tuple[Any, str | None]]
_A_SHEET = 1_000_000  # rows; Excel has few more


def write_frtb(sheets: Sheets, frtb: FrtbCharge, currency: str) -> None:
    factors = (
        [
            *((text, None) for text in (one.risk, one.measure, bucket.bucket, name, tenor, detail)),
            *((amount, "money"), (weight, "fraction"), (amount * weight, "money")),
        ]
        for one in frtb.classes
        for bucket in one.buckets
        for own in [bucket.factors]
        for name, tenor, detail, amount, weight in zip(
            own.name, own.tenor, own.detail, own.amount, own.weight, strict=True
        )
    )
    headings = [
        "Risk",
        "Measure",
        "Bucket",
        "Name",
        "Tenor",
        "Detail",
        "Sensitivity",
        "Weight",
        "Weighted sensitivity",
    ]
    note = f"Amounts are in {currency}, netted by risk factor. Curvature has no weight of its own."
    _write(
        sheets, "FRTB sensitivities", "FRTB: every weighted sensitivity", note, headings, factors
    )
    if jumps := frtb.jumps:
        columns = (
            jumps.bucket,
            jumps.name,
            jumps.seniority,
            jumps.rating,
            jumps.gross,
            jumps.net,
            jumps.weight,
        )
        units = *[None] * 4, "money", "money", "fraction"
        rows = (list(zip(row, units, strict=True)) for row in zip(*columns, strict=True))
        headings = ["Bucket", "Obligor", "Seniority", "Rating", "Gross", "Net", "Weight"]
        note = f"Amounts are in {currency}. Net is after scaling by maturity, and netting."
        _write(sheets, "FRTB jumps", "FRTB: jumps to default", note, headings, rows)


def _write(
    sheets: Sheets, name: str, title: str, note: str, headings: list[str], rows: Iterator[_Row]
) -> None:
    for number, first in enumerate(rows, 1):
        sheet = sheets.add(name if number == 1 else f"{name} {number}", title, note)
        sheet.table(headings, chain([first], islice(rows, _A_SHEET - 1)))
