import io
import zipfile

import openpyxl
import pytest
import xlsxwriter

import reporter
from reporter.evidence.form_rows import unshared
from tests.deals import BOND, holding
from tests.evidence.bundles import build
from tests.programs import recalculated
from tests.projects import END, snapshot

CURRENCY = {"A3": "{{ positions[*].instrument }}", "C3": "{{ positions[*].value / 1000 }}"}


def filled(project, cells, more=lambda book, sheet: None):
    with xlsxwriter.Workbook(project.folder / "form.xlsx") as book:
        sheet = book.add_worksheet("Form 1")
        more(book, sheet)
        for place, text in cells.items():
            sheet.write(place, text, book.add_format({"num_format": "0.0", "bold": True}))
    text = project.config.read_text().replace("[inputs]", "[inputs]\nforms = 'form.xlsx'")
    project.put("report.toml", text)
    bundle = build(project)
    return bundle, bundle.path / "forms/form.xlsx"


def test_a_row_repeats_with_its_formats_and_the_totals_follow(project, tmp_path):
    def more(book, sheet):
        sheet.merge_range("A3:B3", "")
        sheet.merge_range("A6:C6", "Signed")
        sheet.set_row(2, 30)
        sheet.print_area("A1:F6")
        rule = {"type": "formula", "criteria": "=C3>$C$4", "format": book.add_format({"italic": 1})}
        sheet.conditional_format("C3", rule)
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "='Form 1'!$C$3:$C$3"})
        sheet.insert_chart("H8", chart)
        book.add_worksheet("Other").write_row("A1", ["='Form 1'!C4", "=SUM('Form 1'!C2:C3)"])

    formulas = {"D3": "=C3/C$4", "E3": "=SUM(C$3:C3)", "C4": "=SUM(C3)", "D4": '=SUM(D3:D3)&" C3"'}
    project.write(positions=snapshot(USD=1e6, EUR=-4e5))
    bundle, path = filled(project, CURRENCY | formulas | {"A1": "{{ as_of }}"}, more)
    usd, eur = (one.value / 1000 for one in bundle.results.positions)

    book = recalculated(path, tmp_path)
    rows = list(book["Form 1"].iter_rows(min_row=3, max_row=5, max_col=5, values_only=True))
    assert rows[0] == pytest.approx(("USD", None, usd, usd / (usd + eur), usd))
    assert rows[1] == pytest.approx(("EUR", None, eur, eur / (usd + eur), usd + eur))
    assert rows[2][2:4] == pytest.approx((usd + eur, "1 C3"))
    assert [cell.value for cell in book["Other"][1]] == pytest.approx([usd + eur] * 2)

    sheet = openpyxl.load_workbook(path)["Form 1"]
    assert set(map(str, sheet.merged_cells.ranges)) == {"A3:B3", "A4:B4", "A7:C7"}
    assert (sheet["C4"].font.b, sheet["C4"].number_format, sheet.row_dimensions[4].height) == (
        True,
        "0.0",
        30,
    )
    assert (sheet["A1"].value, sheet.print_area) == (END, "'Form 1'!$A$1:$F$7")
    (rule,) = sheet.conditional_formatting
    assert (str(rule.sqref), rule.rules[0].formula) == ("C3:C4", ["C3>$C$5"])
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as parts:
        assert b"$C$3:$C$4" in parts.read("xl/charts/chart1.xml")
        assert b"<xdr:row>8<" in parts.read("xl/drawings/drawing1.xml")


def test_days_bands_and_exceptions_each_repeat_on_one_sheet(project):
    rows = BOND, BOND | {"maturity": "2027-01-15"}, BOND | {"currency": "USD"}
    holding(
        project,
        *rows,
        {"type": "fx", "instrument": "USD"},
        var="methods = ['normal']\nconfidence = [0.9]",
    )
    ladders = "capital.standardised.ladders[*]"
    cells = {
        "A1": "{{ returns.days[*].date }}",
        "A2": f"{{{{ {ladders}.currency }}}} {{{{ {ladders}.bands[*].number }}}}",
        "A3": "{{ backtest.exception_days[*].date }}",
        "A4": "End",
    }
    bundle, path = filled(project, cells)
    exceptions = [str(day.date) for day in bundle.results.backtest().exception_days]
    assert exceptions
    column = [cell.value for cell in openpyxl.load_workbook(path).active["A"]]
    assert column == [END, "AZN 5", "AZN 8", "USD 8", *exceptions, "End"]


def test_what_a_list_lacks_is_empty_with_a_warning(project):
    project.write()
    cells = CURRENCY | {"D3": "{{ positions[*].bond.pv01 }}", "A4": "{{ tenors[*].series }}"}
    bundle, path = filled(project, cells)
    sheet = openpyxl.load_workbook(path).active
    assert [sheet[place].value for place in ("D3", "D4", "A5")] == [None] * 3
    assert [text.rpartition(": ")[2] for text in bundle.warnings] == [
        "positions[*].bond.pv01",
        "tenors[*]",
    ]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"D3": "{{ limits[*].id }}"}, "two lists"),
        ({"D3": "=D2+C3"}, "in another row"),
        ({"D9": "=2*C3"}, "but this row repeats"),
        ({"note": ""}, "with notes"),
    ],
)
def test_what_cannot_be_kept_is_refused(project, cells, words):
    project.write()
    has_note = "note" in cells
    with pytest.raises(reporter.InputError, match=words) as caught:
        filled(
            project,
            CURRENCY | ({} if has_note else cells),
            lambda _, sheet: has_note and sheet.write_comment("F9", "A"),
        )
    assert caught.value.faults[0].row == 3


def test_a_formula_that_excel_filled_across_is_spelt_out():
    xml = '<c r="B4"><f t="shared" ref="B4:C4" si="0">SUM(B3:B3)</f></c>'
    xml += '<c r="C4"><f t="shared" si="0"/></c>'
    assert unshared(xml) == '<c r="B4"><f>SUM(B3:B3)</f></c><c r="C4"><f>SUM(C3:C3)</f></c>'


def test_a_chart_of_one_cell_grows_and_forgets_its_placeholders(project):
    def more(book, sheet):
        chart = book.add_chart({"type": "bar"})
        cached = {"categories_data": [CURRENCY["A3"]]}
        chart.add_series({"values": "='Form 1'!$C$3", "categories": "='Form 1'!$A$3", **cached})
        sheet.insert_chart("H8", chart)

    _, path = filled(project.write(), CURRENCY, more)
    with zipfile.ZipFile(path) as form:
        chart = form.read("xl/charts/chart1.xml").decode()
    assert ("$A$3:$A$4" in chart, "$C$3:$C$4" in chart, "{{" in chart) == (True, True, False)


def test_a_date_is_a_date_where_the_cell_is_formatted_as_one(project):
    def more(book, sheet):
        sheet.write("B1", "{{ as_of }}", book.add_format({"num_format": "dd.mm.yyyy"}))

    _, path = filled(project.write(), {"A1": "{{ as_of }}"}, more)
    text, day = next(openpyxl.load_workbook(path)["Form 1"].values)
    assert text == f"{day:%Y-%m-%d}" == END
