"""Sheets as banks keep them: each is read rightly or refused, and never read as another book."""

import datetime as dt
import random

import pandas as pd
import pytest

from reporter.errors import InputError
from reporter.load.project.one_input import read_one_input
from tests.load import layouts
from tests.load.layouts import Layout, saved
from tests.load.saving import read
from tests.projects import shared

DAY = dt.date(2025, 12, 31)


def random_book(chance):
    days = [DAY - dt.timedelta(back) for back in range(chance.randint(1, 3))]
    codes = chance.sample(list(layouts.RATES), chance.randint(1, 5))
    legs = lambda: [1000 * chance.randint(0, 10 ** chance.randint(1, 5)) for _ in range(4)]  # noqa: E731
    return {day: {code: legs() for code in codes} for day in days}


def random_layout(chance):
    options = layouts.WORDS, layouts.SIZES, ("rows", *layouts.SHAPES), layouts.DATES
    flags = (chance.random() < 0.5 for _ in range(4))
    return Layout(*(chance.choice(list(some)) for some in options), *flags, chance.randint(0, 2))


@pytest.mark.parametrize("seed", range(4))
def test_a_random_book_comes_back_from_any_layout(project, seed):
    chance, refused = random.Random(seed), []
    for trial in range(50):
        book, layout = random_book(chance), random_layout(chance)
        for name, data in layouts.workbooks(book, layout).items():
            project.put(f"{trial}/{name}", data)
        try:
            rows = read(project.folder / str(trial), "positions")
        except InputError as error:
            refused.append((layout, str(error)))
            continue
        due = {(day, code): layouts.net(legs) for day in book for code, legs in book[day].items()}
        got = {(row.date.date(), row.instrument): row.amount for row in rows.itertuples()}
        assert (got, len(rows)) == (pytest.approx(due), len(due)), layout
    assert len(refused) <= 2, refused


KINDS = {"capital_uk": "capital", "gap_en": "banking_book"}
SHEETS = (
    *("bonds_en", "capital_uk", "fx_en", "gap_en", "ifrs_note_en", "ocp_az", "ocp_en", "wide_sr"),
    *("ocp_daily_files_uk", "ocp_daily_sheets_uk", "securities_en"),
)


@pytest.mark.parametrize("name", SHEETS)
def test_the_reference_workbooks(name):
    folder = shared("cases/sheets")
    path = folder / name if (folder / name).is_dir() else folder / f"{name}.xlsx"
    words = {"words": {"issuer": {"Example Railways": "other"}}} if name == "bonds_en" else {}
    rows = read(path, KINDS.get(name, "positions"), **words).replace("fair_value", "banking")
    due = pd.read_csv(folder / f"{name}.expected.csv")
    got = pd.read_csv(pd.io.common.StringIO(rows[due.columns].to_csv(index=False)))
    pd.testing.assert_frame_equal(got, due, check_dtype=False)


@pytest.fixture
def sheet(project):
    def reading(rows, kind="positions", looks=None, **options):
        path = project.put("book.xlsx", saved({"Sheet1": rows}, **(looks or {})))
        frame, notes = read_one_input(str(path), kind, options)
        frame.attrs["notes"] = {note.code: note for note in notes}
        return frame

    return reading


def refusal(read, *arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return caught.value.faults


NOTE = [
    ["Currency risk at 31 December 2025"],
    ["(in thousands of manats)"],
    ["", "AZN", "USD", "EUR", "Total"],
    ["Assets"],
    ["Cash", 10, 20, 5, 35],
    ["Loans", 100, 40, "-", 140],
    ["of which overdue", 7, 3, "-", 10],
    ["Total assets", 110, 60, 5, 175],
    ["Liabilities"],
    ["Deposits", 70, 75, 1, 146],
    ["Total liabilities", 70, 75, 1, 146],
    ["Forwards, net", -9, 9, "-", 0],
    ["Net position", 31, -6, 4, 29],
]


def test_a_note_of_the_accounts_is_in_the_reporting_currency(sheet):
    rows = sheet(NOTE)
    assert rows[["instrument", "value"]].to_numpy().tolist() == [["USD", -6000], ["EUR", 4000]]


@pytest.mark.parametrize(
    ("row", "cells", "code"),
    [
        (4, ["Cash", 10, 90, 5, 105], "wrong_total"),
        (12, ["Net position", 31, -15, 4, 20], "bad_value"),
        (2, ["", "AZN", "USD", "Other", "Total"], "unread_column"),
    ],
)
def test_a_statement_is_held_against_itself(sheet, row, cells, code):
    assert refusal(sheet, [*NOTE[:row], cells, *NOTE[row + 1 :]])[0].code == code


def test_a_statement_that_names_no_unit_asks_for_it(sheet):
    bare = [row[:4] for row in NOTE[:1] + NOTE[2:]]
    assert "amounts_in" in refusal(sheet, bare)[0].remedy
    assert sheet(bare, amounts_in="own")["amount"].tolist() == [31, -6, 4]


@pytest.mark.parametrize(
    ("lines", "due"),
    [
        ([["Credit risk-weighted assets", 700], ["Operational risk-weighted assets", 90]], 790),
        (
            [
                ["Total risk-weighted assets", 810],
                ["Credit risk", 700],
                ["Market risk", 20],
                ["Operational risk", 90],
            ],
            790,
        ),
        ([["Total risk-weighted assets", 810], ["Market risk-weighted assets", 20]], 790),
        (
            [["Credit risk-weighted assets", 700], ["Capital requirement for operational risk", 7]],
            None,
        ),
        (
            [["Total risk-weighted assets", 900], ["Credit risk", 700], ["Operational risk", 90]],
            None,
        ),
    ],
)
def test_a_capital_statement_leaves_market_risk_out(sheet, lines, due):
    rows = [
        ["Own funds at 31.12.2025, AZN million"],
        ["Item", "Amount"],
        *(["Tier 1 capital", 85], ["Deductions", 5], ["Tier 1 capital after deductions", 80]),
        *(["Tier 2 capital", 20], ["Total capital", 100], *lines, ["Capital ratio, %", 12.3]),
    ]
    if due is None:
        assert refusal(sheet, rows, "capital")
    else:
        assert sheet(rows, "capital").iloc[0].tolist() == [
            pd.Timestamp(DAY),
            100e6,
            80e6,
            due * 1e6,
        ]


def test_a_gap_table_with_a_block_for_each_currency(sheet):
    header = [
        "",
        "Up to 1 month",
        "Up to 6 months",
        "Over 6 months",
        "Non-interest-bearing",
        "Total",
    ]
    block = [header, ["Total assets", 5, 7, 9, 2, 23], ["Total liabilities", 8, 4, 1, 3, 16]]
    titles = [["Repricing gap at 31.12.2025"], ["AZN thousand equivalent"]]
    rows = sheet([*titles, ["Part 1: AZN"], *block, ["Part 2: USD"], *block], "banking_book")
    assert rows["bucket"].tolist() == ["1M", "1-6M", ">6M"] * 2
    assert rows.iloc[-1][["currency", "assets", "value_currency"]].tolist() == ["USD", 9000, "AZN"]


def test_desks_across_are_proved_by_their_total(sheet):
    rows = [["Trading result"], ["Date", "FX", "Bonds", "Total"], [DAY, 5, -2, 3]]
    assert sheet(rows, "pnl")[["desk", "actual"]].to_numpy().tolist() == [["FX", 5], ["Bonds", -2]]
    assert refusal(sheet, [*rows[:2], [DAY, 5, -2, 30]], "pnl")[0].code == "wrong_total"


def test_sections_become_columns_and_totals_say_whether_they_were_compared(sheet):
    rows = sheet(
        [
            ["Date", "Currency", "Position"],
            *(["Long positions"], [DAY, "USD", 5], ["Total long", "", 5]),
            *(["Short positions"], [DAY, "EUR", 3], ["Overall open position", "", 5.5e3]),
        ]
    )
    assert rows["amount"].tolist() == [5, -3]
    notes = rows.attrs["notes"]
    assert (notes["total_rows"].details, notes["totals_not_compared"].details) == (
        {"rows": [4]},
        {"rows": [7]},
    )


def test_a_scale_in_the_reporting_currency_is_not_that_of_the_own_amounts(sheet):
    rows = [["31.12.2025"], ["AZN thousand"], ["Currency", "Position", "Rate", "Equivalent"]]
    assert sheet([*rows, ["USD", 2e6, 1.7, 3400]])["amount"].tolist() == [2e6]
    assert sheet([*rows, ["USD", 2000, 1.7, 3400]])["amount"].tolist() == [2e6]
    assert refusal(sheet, [*rows, ["USD", 2e6, 1.7, 5100]])[0].column == "Equivalent"


def test_the_date_of_a_regulation_is_not_that_of_the_sheet(sheet):
    titles = [["Annex 2 to resolution 64 of 11.05.2017"], ["Position as of 31 December 2025"]]
    assert sheet([*titles, ["Currency", "Position"], ["USD", 5]])["date"].tolist() == [
        pd.Timestamp(DAY)
    ]


def test_a_days_sheet_that_was_copied_or_cannot_be_read_is_refused(project):
    day = [["Position at 30.12.2025"], ["Currency", "Position"], ["USD", 5]]
    for sheets, code in [
        ({"30.12": day, "31.12": day}, "two_dates"),
        ({"A": day, "A (2)": day}, "ambiguous_sheet"),
        ({"30.12": day, "31.12": [["Ccy", "Pos"], ["USD", 5]]}, "missing_column"),
    ]:
        assert refusal(read, project.put("book.xlsx", saved(sheets)), "positions")[0].code == code


HEAD = ["date", "type", "instrument", "amount"]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Flag", ["D", "C"]),
        ("X", ["L", "S"]),
        ("Sign of row", [1, -1]),
        ("Lot size", [1, 100]),
        ("Unit", ["thousands", "units"]),
        ("Quoted in", ["GBX", "USD"]),
        ("Denominated", ["USD", "EUR"]),
        ("Remark", ["HTM", "sold in May"]),
    ],
)
def test_a_column_that_could_change_an_amount_is_read_or_refused(sheet, heading, cells):
    rows = [[*HEAD, heading], [DAY, "equity", "A", 5, cells[0]], [DAY, "equity", "B", 4, cells[1]]]
    (fault,) = refusal(sheet, rows)
    assert (fault.code, fault.column) == ("unread_column", heading)
    assert sheet(rows, ignore=[heading]).attrs["notes"]["unused_columns"].details == {
        "columns": [heading]
    }


def test_merged_cells_percentages_and_hidden_rows(sheet):
    rows = [
        [*HEAD, "book", "maturity", "coupon"],
        [DAY, "bond", "A", 5, "HTM", dt.date(2030, 1, 1), 0.262],
        [DAY, "bond", "B", 4, "", dt.date(2030, 1, 1), 3],
    ]
    got = sheet(rows, looks={"merge": [(1, 4, 2, 4)], "percent": [(1, 6)], "hidden": [2]})
    assert got[["book", "coupon"]].to_numpy().tolist() == [["banking", 26.2], ["banking", 3]]
    assert got.attrs["notes"]["hidden_rows"].details == {"rows": [3]}


def test_a_merged_amount_does_not_count_twice(sheet):
    rows = [HEAD, [DAY, "fx", "USD", 5], [DAY, "fx", "EUR", ""]]
    assert refusal(sheet, rows, looks={"merge": [(1, 3, 2, 3)]})[0].row == 3


def test_a_formula_that_was_never_worked_out_is_no_zero(sheet):
    assert "never worked out" in refusal(sheet, [HEAD, [DAY, "fx", "USD", "=2+3"]])[0].cause


def test_serial_dates_of_an_old_mac(sheet):
    rows = sheet([HEAD, [44833, "fx", "USD", 5]], looks={"options": {"date_1904": True}})
    assert rows["date"].tolist() == [pd.Timestamp("2026-09-30")]


BONDS = ["Date", "ISIN", "Currency", "Maturity", "Coupon", "Quantity", "Nominal"]
TERMS = [DAY, "X", "USD", dt.date(2030, 7, 2), 10]


@pytest.mark.parametrize(
    ("more", "cells", "face"),
    [
        ([], [12_345, 1000], 12_345_000),
        ([], [1234, 1_234_000], 1_234_000),
        (["Market value"], [10, 1000, 10_150], 10_000),
        (["Market value"], [10, 1000, 1015], 1000),
        ([], [10, 1000], None),
    ],
)
def test_a_nominal_is_of_one_bond_or_of_them_all(sheet, more, cells, face):
    rows = [BONDS + more, TERMS + cells]
    if face:
        assert sheet(rows)["amount"].tolist() == [face]
    else:
        assert "denomination" in refusal(sheet, rows)[0].remedy


@pytest.mark.parametrize("value", [1_020_000, 1_069_863, 1_818_767, ""])
def test_a_clean_price_gives_the_full_value_in_the_bonds_currency(sheet, value):
    rows = sheet(
        [[*BONDS[:-1], "Face value", "Clean price", "Market value"], [*TERMS, 8, 1e6, 102, value]]
    )
    assert rows["value"][0] == pytest.approx(1_020_000 + 1e5 * 182 / 365, abs=1)
    assert rows["value_currency"].tolist() == ["USD"]


def test_issuers_by_name_are_asked_for_once_each(sheet):
    rows = [[*BONDS, "Issuer"], *[[*TERMS, 1234, 1_234_000, "Example Rail"]] * 30]
    (fault,) = refusal(sheet, rows)
    assert 'words = { issuer = { "Example Rail"' in fault.remedy
    assert set(sheet(rows, words={"issuer": {"example rail": "qualifying"}})["issuer"]) == {
        "qualifying"
    }


def stacked(*titles):
    table = [["Currency", "30.12.2025", "31.12.2025"], ["USD", 10, 20], ["EUR", 3, 4]]
    return [row for title in titles for row in ([title], *table, [])]


def test_tables_of_one_sheet_do_not_add_up_unasked(sheet):
    rows = stacked("A) Net position", "B) Official rates", "C) AZN equivalent")
    (fault,) = refusal(sheet, rows)
    assert 'ignore = ["C) AZN equivalent"]' in fault.remedy
    assert sorted(sheet(rows, ignore="C) AZN equivalent")["amount"]) == [3, 4, 10, 20]


def test_a_table_titled_as_short_is_negative(sheet):
    rows = sheet(stacked("Long positions", "Short positions"), ignore="Long positions")
    assert sorted(rows["amount"]) == [-20, -10, -4, -3]


AS_OF = "as of 31.12.2025"
BOND = ["X 2030", "USD", "15.06.2030", 5, 21_000]


@pytest.mark.parametrize(
    ("kind", "rows", "code"),
    [
        ("pnl", [["Cumulative P&L"], ["Date", "P&L"], ["30.12.2025", 9]], "qualified"),
        (
            "positions",
            [[AS_OF], ["Currency", "Position"], ["XAU", 3], ["Gold is in grams"]],
            "qualified",
        ),
        (
            "positions",
            [[AS_OF], ["Currency", "Item", "Position"], ["USD", "of which swaps", 3]],
            "qualified",
        ),
        (
            "positions",
            [
                [AS_OF],
                ["ISIN", "Currency", "Maturity", "Coupon", "Amount", "Rate type"],
                [*BOND, "Floating"],
            ],
            "qualified",
        ),
        (
            "positions",
            [[AS_OF], ["ISIN", "Currency", "Maturity", "Coupon, USD", "Amount"], BOND],
            "ambiguous_column",
        ),
        (
            "positions",
            [
                [AS_OF],
                ["UAH thousands"],
                ["ISIN", "Currency", "Maturity", "Coupon", "Nominal"],
                BOND,
            ],
            "wrong_currency",
        ),
    ],
)
def test_words_that_change_the_amounts_are_refused(sheet, kind, rows, code):
    assert [fault.code for fault in refusal(sheet, rows, kind)] == [code]


def test_a_plan_is_not_the_capital(sheet):
    dates = ["Item", "30.11.2025", "31.12.2025 (forecast)"]
    rows = sheet([dates, ["Total capital", 9, 12], ["RWA", 60, 61]], "capital")
    assert rows["total_capital"].tolist() == [9]


def test_a_section_can_be_left_out(sheet):
    rows = [[AS_OF], ["Currency", "Position"], ["USD", 5], ["Ceilings"], ["USD", 20]]
    assert sheet(rows, words={"label": {"Ceilings": "ignore"}})["amount"].tolist() == [5]
