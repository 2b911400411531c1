import io
import zipfile

import openpyxl
import pytest
import xlsxwriter

import reporter
from tests.evidence.bundles import TWO_BANKS, build
from tests.programs import recalculated
from tests.projects import END, random_prices, snapshot


def form(*texts):
    """With the texts down column A, and a formula, a chart, a merge and formats to be kept."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Форма 1")
        sheet.write_column("A1", texts, book.add_format({"num_format": "0.0", "bold": True}))
        sheet.write_formula("C1", "=A1*2", value=123)
        sheet.merge_range("D1:F1", "Title")
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": ["Форма 1", 0, 0, 1, 0]})
        sheet.insert_chart("H1", chart)
    return stream.getvalue()


def with_form(project, *texts, **given):
    path = project.put("form.xlsx", form(*texts))
    project.write(**given)
    text = project.config.read_text().replace("[inputs]", "[inputs]\nforms = 'form.xlsx'")
    project.put("report.toml", text)
    return path


def test_a_form_comes_back_with_numbers_and_all_else_kept(project, tmp_path):
    texts = [
        "{{ capital.standardised.fx }}",
        "{{risk.var / 1000}}",
        "{{ var[normal, 0.95, 1].es }}",
        "{{ positions[eur].amount }}",
        "{{ positions[CHF].amount or 0 }}",
        "{{ capital.ratio_after * 100 }}",
        "{{ bank.name }}",
        "As of {{ as_of }}: {{ backtest.zone }}",
    ]
    empty = with_form(
        project, *texts, name="=1+1", capital=f"date,total_capital,rwa\n{END},1e6,9e6"
    )
    built = build(project)
    r, filled = built.results, built.path / "forms/form.xlsx"
    sheet = openpyxl.load_workbook(filled).active
    assert [cell.value for cell in sheet["A"]] == [
        r.capital.standardised.fx,
        r.risk().var / 1000,
        r.risk("normal", 0.95, 1).es,
        -4e5,
        0,
        r.capital.ratio_after * 100,
        "=1+1",
        f"As of {END}: {r.backtest().zone}",
    ]
    assert sheet["A7"].data_type == "s"
    assert {(cell.number_format, cell.font.b) for cell in sheet["A"]} == {("0.0", True)}
    assert (sheet["C1"].value, str(sheet.merged_cells)) == ("=A1*2", "D1:F1")
    assert "positions[CHF].amount" in built.warnings[0]
    with zipfile.ZipFile(empty) as before, zipfile.ZipFile(filled) as after:
        changed = {name for name in before.namelist() if before.read(name) != after.read(name)}
    assert changed <= {"xl/workbook.xml", "xl/worksheets/sheet1.xml"}
    assert reporter.verify(built.path, recompute=True)
    doubled = recalculated(filled, tmp_path).active["C1"].value
    assert doubled == pytest.approx(2 * r.capital.standardised.fx)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{{ capital.standardized.fx }}", '"standardised"?'),
        ("{{ capital }}", "Add one of its fields"),
        ("{{ 7*7 }}", "no such placeholder"),
        ("{{ bank.__class__ }}", "no such placeholder"),
        ("{{ capital.charge", "Close it"),
        ("{{ positions[USB].value }}", "positions[USD]"),
        ("{{ capital.ratio_after }}", "could not be computed (no_capital)"),
        ("{{ var[historicl, 0.99, 10].var or 0 }}", "var[historical, 0.99, 10].var"),
        ("{{ frtb.var[historical, 97.5, 10].es or 0 }}", "frtb.var[historical, 0.975, 10].es"),
        ("{{ decomposition[historical, 0.99, 100, factor].var or 0 }}", "no such row"),
        ("{{ pillar3.mr4[histrical, 0.99, hypothetical].exceptions or 0 }}", "no such row"),
        ("{{ backtest.tests.kupeic.p_value or 0 }}", "backtest.tests.kupiec.p_value"),
        ("{{ parameters.horizon or 0 }}", "list of numbers"),
        ("{{ bank.name / 1000 }}", "no number"),
    ],
)
def test_a_placeholder_without_a_figure_is_an_error_at_its_cell(project, tmp_path, text, words):
    with_form(project, "{{ as_of }}", text)
    with pytest.raises(reporter.InputError) as caught:
        build(project)
    (fault,) = caught.value.faults
    assert (fault.file, fault.sheet, fault.row, fault.column) == ("form.xlsx", "Форма 1", 2, "A")
    assert words in str(caught.value)
    assert not (tmp_path / "out").exists()


def test_each_bank_of_a_sector_gets_its_own(project):
    with_form(project, "{{ bank.name }}", positions=TWO_BANKS)
    paths = sorted(build(project).path.glob("banks/*/forms/form.xlsx"))
    assert [openpyxl.load_workbook(one).active["A1"].value for one in paths] == ["Alfa", "Бета"]


def filled(project, *texts, **given):
    with_form(project, *texts, **given)
    sheet = openpyxl.load_workbook(build(project, replace=True).path / "forms/form.xlsx").active
    return [cell.value for cell in sheet["A"]]


def test_names_that_differ_by_a_space_stay_apart(project):
    given = {"positions": snapshot(**{"A B": 100, "AB": 200}).replace(",fx,", ",equity,")}
    given["prices"] = random_prices(names=("A B", "AB"))
    texts = "{{ positions[ a b ].amount }}", "{{ positions[AB].amount }}"
    assert filled(project, *texts, **given) == [100, 200]


def test_a_limit_and_a_scenario_keep_their_names_when_others_come_before(project):
    texts = "{{ limits[own_var].limit }}", "{{ stress[own_Oil shock].shocks.fx }}"
    ours = "[[limits]]\nmeasure = 'var'\nlimit = 5e4\n[[scenarios]]\nname = 'Oil shock'\nfx = 0.4\n"
    new = "[[limits]]\nmeasure = 'position'\nlimit = 1e7\n[[scenarios]]\nname = 'Mild'\nfx = 0.1\n"
    assert filled(project, *texts, more=ours) == [5e4, 0.4]
    assert filled(project, *texts, more=new + ours) == [5e4, 0.4]


def test_or_excuses_what_the_bank_has_not_supplied(project):
    texts = [
        "{{ backtests[historical, 0.99, actual].tests.kupiec.p_value or 7 }}",
        "{{ decomposition[historical, 0.99, 10, desk].var or 7 }}",
        "{{ desks[Bonds].backtests[0.99, hypothetical].exceptions or 7 }}",
    ]
    assert filled(project, *texts) == [7, 7, 7]


def test_small_numbers_among_words(project):
    text = "{{ capital.standardised.equity * -1 }}; {{ parameters.window / 10000000 }}"
    assert filled(project, text) == ["0; 0.000025"]


def test_an_array_formula_keeps_no_result_of_the_empty_form(project):
    path = with_form(project, "{{ as_of }}")
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", ["{{ risk.var }}"] * 2)
        sheet.write_array_formula("B1:B2", "{=A1:A2*2}")
        sheet.write("B3", 5)
    sheet = openpyxl.load_workbook(build(project).path / "forms/form.xlsx", data_only=True).active
    assert [cell.value for cell in sheet["B"]] == [None, None, 5]
