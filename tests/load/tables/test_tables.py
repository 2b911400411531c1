"""Rows, columns, sheets and totals: nothing is guessed, and nothing dropped in silence."""

import datetime as dt

import pytest

from reporter.errors import InputError
from reporter.load.project.one_input import read_one_input
from tests.load.saving import as_workbook, read
from tests.projects import END, finding, note

HEAD = "date,type,instrument,amount\n"
ROWS = f"{END},fx,USD,100\n{END},fx,EUR,-30\n"
SHEET = [
    ["date", "type", "instrument", "assets", "liabilities"],
    [dt.date(2025, 12, 31), "fx", "USD", 9, 2],
]


@pytest.fixture
def positions(project):
    return lambda content, **options: read(project.put("book.csv", content), "positions", **options)


@pytest.mark.parametrize(
    "foot",
    [
        "Total,,,70",
        ",,Итого,70",
        f"{END},,Total,70",
        f"{END},CƏMİ,,70",
        ",,,70",
        f"{END},fx,Total,70",
        "Total long,,,100\nTotal short,,,30",
        "Signed,by,123456,",
        "FX total,,,70\nGrand total,,,70",
        "Source: the ledger",
        HEAD,
    ],
)
def test_a_foot_is_never_a_position_and_is_noted(project, foot):
    frame, notes = read_one_input(str(project.put("book.csv", HEAD + ROWS + foot)), "positions", {})
    assert frame["amount"].tolist() == [100, -30]
    assert notes[0].details["rows"][0] == 4


def test_a_share_may_be_called_total(positions):
    assert positions(f"{HEAD}{END},equity,Total,5")["instrument"].tolist() == ["Total"]


@pytest.mark.parametrize(
    ("content", "code", "row", "column"),
    [
        (HEAD + ROWS + "Total,,,170", "wrong_total", 4, "amount"),
        (HEAD + ROWS + ",,,55", "wrong_total", 4, "amount"),
        (HEAD + ROWS + ",fx,GBP,55", "bad_date", 4, "date"),
        (HEAD + ROWS + ",fx,GBP,", "bad_date", 4, "date"),
        (HEAD + ROWS + "2025-1", "unknown_type", 4, "type"),
        (HEAD + "Hedges\n" + ROWS, "unknown_label", 2, None),
        (HEAD + ROWS + f"{END},fx,GBP,1,000", "long_row", 4, None),
        (HEAD + f"{END},fx,GBP,1,000", "long_row", 2, None),
        (HEAD + f'{END},fx,"GBP,1\n' + ROWS, "open_quote", 2, None),
        (HEAD + ROWS + f'{END},fx,GBP,"12', "open_quote", 4, None),
        (HEAD + f"{END},fx,USD,", "bad_value", 2, "amount"),
        (HEAD + f"{END},fx,USD,N/A", "bad_number", 2, "amount"),
        (HEAD + f"{END},barter,USD,1", "unknown_type", 2, "type"),
        (HEAD + f"{END},fx,Dollar,1", "bad_currency", 2, "instrument"),
        (HEAD + f"{END},fx,XAG,1", "other_metal", 2, "instrument"),
        (
            f"date,type,instrument,amount,quantity\n{END},fx,USD,1,2",
            "ambiguous_column",
            1,
            "amount",
        ),
        (f"date,type,instrument,assets\n{END},fx,USD,1", "missing_column", 1, "liabilities"),
        (
            f"date,type,instrument,assets,liabilities\n{END},fx,USD,5,-3",
            "bad_value",
            2,
            "liabilities",
        ),
        ("Позиції, тис. грн\n" + HEAD + ROWS, "ambiguous_column", 2, "amount"),
        (HEAD + f"{END},fx,EUR,2 000 000 AZN", "wrong_currency", 2, "amount"),
        ("Position in AZN equivalent\n" + HEAD + ROWS, "ambiguous_column", 2, "amount"),
        ("trade " + HEAD + ROWS, "deal_list", 1, "trade date"),
        (HEAD, "empty", None, None),
        ("<html><table>", "web_page", None, None),
    ],
)
def test_faults_are_placed(positions, content, code, row, column):
    with pytest.raises(InputError) as caught:
        positions(content)
    assert (code, row, column) in [(one.code, one.row, one.column) for one in caught.value.faults]


def test_the_settings_name_a_column_and_a_scale(positions):
    content = f"In thousands\ndate,type,Valyuta,Sum X,amount\n{END},fx,usd,1.5,7"
    frame = positions(content, columns={"amount": "sum x"}, scale=1000)
    assert frame[["instrument", "amount"]].to_numpy().tolist() == [["USD", 1500]]


def test_a_fault_in_a_workbook_names_its_sheet_and_row(positions):
    with pytest.raises(InputError) as caught:
        positions(as_workbook({"FX": [[], [], *SHEET, [END, "fx", "EUR", "many", 1]]}))
    assert 'sheet "FX", row 5, column "assets", value "many"' in str(caught.value)


@pytest.mark.parametrize("cell", ["#REF!", "=A1*2"])
def test_an_error_or_an_uncalculated_formula_is_not_a_zero(positions, cell):
    with pytest.raises(InputError) as caught:
        positions(as_workbook({"FX": [*SHEET, [END, "fx", "EUR", 5, cell]]}))
    assert caught.value.faults[0].value == cell


def test_two_fitting_sheets_need_the_setting(positions):
    book = as_workbook({"August": SHEET, "September": [*SHEET, SHEET[1]]})
    with pytest.raises(InputError, match='sheet = "August"'):
        positions(book)
    assert len(positions(book, sheet="september")) == 2
    with pytest.raises(InputError, match='"September"\\?'):
        positions(book, sheet="Septembr")


def test_a_code_page_that_cannot_be_told_is_refused_only_where_it_matters(positions):
    unsure = f"{HEAD}{END},equity,Crèdit,1".encode("cp1252")  # "Crčdit" in code page 1250
    with pytest.raises(InputError, match="encoding ="):
        positions(unsure)
    assert positions(unsure, encoding="cp1252")["instrument"].tolist() == ["Crèdit"]
    with pytest.raises(InputError, match="encoding ="):
        positions(f"{HEAD}{END},equity,한국 전력,1".encode("cp949"))
    assert len(positions(f"Crèdit\n{HEAD}{ROWS}".encode("cp1252"))) == 2
    assert (
        positions(f"{HEAD}{END},equity,Укрнафта,1".encode("cp1251"))["instrument"][0] == "Укрнафта"
    )


@pytest.mark.parametrize(
    ("files", "code"),
    [
        ({"capital": f"date,total_capital,rwa\n{END},$5,9"}, "bad_number"),
        ({"capital": f"date,total_capital,rwa\n{END},5,0"}, "bad_value"),
        ({"capital": f"date,total_capital,tier1,rwa\n{END},5,6,9"}, "bad_value"),
        ({"capital": f"date,total_capital,rwa\n{END},5,9\n{END},6,9"}, "repeated_day"),
        ({"pnl": f"date,actual\n{END},5\n{END},5"}, "repeated_day"),
        ({"pnl": f"date,Actual (USD)\n{END},5"}, "wrong_currency"),
        ({"positions": HEAD + ROWS + f"{END},equity,USD,1"}, "conflict"),
        ({"capital": f"Capital in USD\ndate,total_capital,rwa\n{END},5,9"}, "wrong_currency"),
        ({"pnl": f"date,currency,actual\n{END},USD,5"}, "wrong_currency"),
        ({"top": "as_of = 2025-01-31"}, "no_positions"),
    ],
)
def test_faults_of_a_project(project, files, code):
    assert {fault.code for fault in project.write(**files).faults()} == {code}


def test_a_row_of_column_numbers_and_a_sign_of_the_positions_own_currency(positions):
    assert positions(f"{HEAD}1,2,3,4\n{END},fx,USD,$5")["amount"].tolist() == [5]


def test_a_dated_subtotal_is_not_counted_twice(project):
    rows = f"date,desk,actual\n{END},FX,-6\n{END},Total Return,-5\n{END},Итого по банку,-11"
    assert read(project.put("pnl.csv", rows), "pnl")["actual"].tolist() == [-6, -5]


def test_a_type_that_vanishes_is_a_warning(project):
    content = f"{HEAD}2025-12-30,equity,EUR,5\n{END},fx,USD,5"
    assert (
        finding(project.write(positions=content).compute(), "type_vanished").severity == "warning"
    )


def test_equal_rows_add_up_and_are_flagged_unless_a_column_tells_them_apart(project):
    results = project.write(positions=HEAD + ROWS + ROWS).compute()
    assert results.positions[0].amount == 200
    assert finding(results, "duplicate_rows").details == {"rows": [4, 5]}
    results = project.write(positions=f"deal,{HEAD}1,{END},fx,USD,1\n2,{END},fx,USD,1").compute()
    assert finding(results, "duplicate_rows") is None
    assert note(results, "unused_columns").details == {"columns": ["deal"]}
