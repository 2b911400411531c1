import datetime as dt

import openpyxl
import pytest

from tests.deals import FORWARD, PRICES, holding
from tests.evidence.bundles import build
from tests.projects import END

MID = dt.date(2025, 12, 15)
ROWS = [
    {
        "date": day,
        "type": "fx",
        "instrument": "USD",
        "amount": None,
        "assets": size,
        "liabilities": 1e6,
    }
    for day, size in ((dt.date(2025, 11, 28), 1e6), (MID, 9e6), (END, 2e6))
] + [{"type": "fx", "instrument": "EUR", "amount": -5e5}, FORWARD | {"amount": -4e5}]
BANK = 'rulebook = "cbar"\nfx_rows_include = ["securities"]'


def test_it_has_each_known_day_and_currency_against_its_limit(project):
    bundle = build(holding(project, *ROWS, bank=BANK, name="=Bank"), reports=["returns"])
    book = openpyxl.load_workbook(bundle.path / "returns/open-position-en.xlsx")
    sheet = book["By currency"]
    rows = [row[1:] for row in sheet.iter_rows(min_row=5, values_only=True)]
    then, (usd, eur) = PRICES.USD[str(MID)], PRICES[["USD", "EUR"]].iloc[-1]
    assert [cell.value.date() for cell in sheet["A"][4:]] == [
        MID,
        *[dt.date.fromisoformat(END)] * 2,
    ]
    for row, expected in zip(
        rows,
        [
            (
                "USD",
                9e6,
                1e6,
                None,
                None,
                None,
                8e6,
                "Long",
                then,
                8e6 * then,
                8e6 * then / 5e7,
                0.1,
            ),
            ("EUR", None, None, None, None, -5e5, -5e5, "Short", eur, -5e5 * eur, eur / 100, 0.1),
            ("USD", 2e6, 1e6, None, None, -4e5, 6e5, "Long", usd, 6e5 * usd, 6e5 * usd / 5e7, 0.1),
        ],
        strict=True,
    ):
        assert row == pytest.approx(expected)
    assert [cell.font.b for cell in sheet["L"][4:]] == [True, False, False]
    assert "no regulator’s official layout" in sheet["A3"].value
    assert sheet["A2"].data_type == "s"
    assert book["Totals"]["F6"].value == pytest.approx(bundle.results.book.fx_open.value)


def test_it_says_which_currency_is_not_stated(project):
    share = {"type": "equity", "instrument": "ACME", "amount": 1e6, "currency": "USD"}
    bundle = build(holding(project, ROWS[3], share), reports=["returns"])
    sheet = openpyxl.load_workbook(bundle.path / "returns/open-position-en.xlsx").active
    assert "No open position is stated for USD" in sheet["A3"].value
