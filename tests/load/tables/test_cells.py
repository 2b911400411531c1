"""Numbers and dates, written in every form, read back right or are refused by name."""

import datetime as dt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reporter.errors import InputError
from reporter.load.tables import dates, numbers
from tests.load.saving import DATE_FORMS, NUMBER_FORMS, as_text, read

AMOUNTS = st.builds(
    lambda digits, places: digits / 10**places, st.integers(-(10**9), 10**9), st.integers(0, 4)
)
DAYS = st.dates(dt.date(1970, 1, 1), dt.date(2068, 12, 31))


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("cells") / "file.csv"


def read_column(file, cells, **options):
    rows = [[dt.date(2025, 1, 1) + dt.timedelta(at), cell] for at, cell in enumerate(cells)]
    file.write_bytes(as_text([["date", "actual"], *rows], ";"))
    return read(file, "pnl", **options)["actual"].tolist()


def read_dates(file, cells, **options):
    file.write_bytes(
        as_text([["date", "actual"], *([cell, at] for at, cell in enumerate(cells))], ";")
    )
    return read(file, "pnl", **options).sort_values("actual")["date"].dt.date.tolist()


def codes(caught):
    return {fault.code for fault in caught.value.faults}


@pytest.mark.parametrize("form", NUMBER_FORMS)
@settings(max_examples=25)
@given(st.lists(AMOUNTS, min_size=1, max_size=4))
def test_numbers_read_back_or_are_refused(file, form, values):
    cells = [NUMBER_FORMS[form](round(value, 4)) for value in values]
    try:
        found = read_column(file, cells)
    except InputError as error:
        found = [fault.code for fault in error.faults]
    assert found in (["ambiguous_number"], pytest.approx(values, rel=1e-12))
    assert read_column(file, [*cells, NUMBER_FORMS[form](0.5)])[:-1] == pytest.approx(
        values, rel=1e-12
    )


@pytest.mark.parametrize("form", DATE_FORMS)
@settings(max_examples=15)
@given(st.lists(DAYS, min_size=1, max_size=3, unique=True))
def test_dates_read_back_or_are_refused(file, form, days):
    cells = [DATE_FORMS[form](day) for day in days]
    try:
        found = read_dates(file, cells)
    except InputError as error:
        found = [fault.code for fault in error.faults]
    assert found in (["ambiguous_date"], days)
    assert read_dates(file, [*cells, DATE_FORMS[form](dt.date(1969, 12, 31))])[:-1] == days


@pytest.mark.parametrize("cells", [["1,234"], ["1.234", "12"], ["1,5", "2.5", "1,234"]])
def test_an_open_number_is_refused_with_the_setting_that_settles_it(file, cells):
    with pytest.raises(InputError, match="decimal = ") as caught:
        read_column(file, cells)
    assert codes(caught) == {"ambiguous_number"}


@pytest.mark.parametrize(("decimal", "value"), [(",", 1.234), (".", 1234)])
def test_the_setting_settles_a_number(file, decimal, value):
    assert read_column(file, ["1,234"], decimal=decimal) == [value]


def test_a_number_that_contradicts_the_setting_is_a_fault(file):
    with pytest.raises(InputError, match="not a number"):
        read_column(file, ["12.5"], decimal=",")


def test_another_column_settles_a_number(file):
    file.write_text("date;A;B\n2025-01-02;1,234;0,5\n")
    assert read(file)["price"].tolist() == [1.234, 0.5]


def test_an_open_date_is_refused_with_the_setting_that_settles_it(file):
    with pytest.raises(InputError, match="date_format") as caught:
        read_dates(file, ["03/04/2025"])
    assert codes(caught) == {"ambiguous_date"}
    assert read_dates(file, ["03/04/2025"], date_format="MM/DD/YYYY") == [dt.date(2025, 3, 4)]
    assert read_dates(file, ["03/04/2025"], date_format="%d/%m/%Y") == [dt.date(2025, 4, 3)]


def test_dates_in_both_orders_are_refused(file):
    with pytest.raises(InputError) as caught:
        read_dates(file, ["13/04/2025", "04/14/2025"])
    assert codes(caught) == {"mixed_dates"}


@pytest.mark.parametrize(
    "cell", ["2012-07", "2012M07", "07.2012", "Jul 2012", "липень 2012", "İyul 2012"]
)
def test_a_month_means_its_end(cell):
    assert set(dates.read_cell(cell).values()) == {dt.date(2012, 7, 31)}


@pytest.mark.parametrize(
    "cell", ["2025-02-30", "2025", "Sep-26", "31.13.2025", "0001-01-01", "12", "²²²²²"]
)
def test_not_dates(cell):
    assert dates.read_cell(cell) == {}


@pytest.mark.parametrize(
    "cell",
    [
        "1.2M",
        "5k",
        "1 mln",
        "1,23,4",
        "12 34",
        "--5",
        "(-5)",
        "5)",
        "1e999",
        "inf",
        "nan",
        "1_000",
        "1-2",
        "1.2.3",
        "#REF!",
        "٣",
    ],
)
def test_not_numbers(cell):
    assert numbers.read_cell(cell) is None


def test_a_percent_sign_suits_a_rate_and_not_an_amount(file):
    file.write_text('date,rate\n2025-01-02,"3,79 %"\n')
    assert read(file, "rates")["price"].tolist() == [3.79]
    with pytest.raises(InputError, match="percentage"):
        read_column(file, ["5%"])
