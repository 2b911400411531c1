import openpyxl
import pytest

from reporter.pipeline import workings
from tests.evidence.bundles import build
from tests.programs import recalculated
from tests.projects import END, QUICK, random_prices, snapshot


def proof(book):
    """What the formulas give, by their label."""
    rows = list(book["Proof"].iter_rows(min_row=5, values_only=True))
    assert {row[4] for row in rows} <= {"Yes", "Not in the report"}
    cells = (cell for sheet in book for row in sheet.iter_rows() for cell in row)
    assert not [cell.coordinate for cell in cells if cell.data_type == "e"]
    return {row[0]: row[1] for row in rows}


def expected(r):
    figures = {"FX charge": r.capital.standardised.fx}
    for method in ("historical", "normal"):
        figures[f"{method.title()} VaR, one day"] = r.risk(method, horizon=1).var
        figures[f"{method.title()} VaR, 10 days"] = r.risk(method, horizon=10).var
        figures[f"Exceptions, {method}"] = r.backtest(method).exceptions
    return figures | {"Capital ratio after market risk": r.capital.ratio_after}


def assert_recalculates(built, folder):
    live, due = proof(recalculated(built.path / "results.xlsx", folder)), expected(built.results)
    assert {label: live[label] for label in due} == pytest.approx(due, rel=1e-9)


def test_libreoffice_gets_the_demos_figures_from_its_prices(demo, tmp_path):
    assert_recalculates(demo, tmp_path)


@pytest.mark.parametrize("prices_at_most", [150_000, 600])
def test_the_formulas_follow_the_settings_and_the_size(
    project, tmp_path, monkeypatch, prices_at_most
):
    monkeypatch.setattr(workings, "_MOST_PRICES", prices_at_most)
    project.write(
        positions=snapshot("2025-06-30", USD=3e6, ACME=9e4)
        + f"{END},fx,EUR,-4e5\n{END},fx,XAU,5e4\n",
        prices=random_prices(400, ["USD", "EUR", "XAU", "ACME"]),
        capital=f"date,total_capital,rwa\n{END},1e6,9e6",
        bank='rulebook = "basel3"',
        var=f"{QUICK}\nmean = true\nwindow = 120\nconfidence = 0.95",
        more='[var.historical]\nquantile = "interpolated"\nfrom_mean = true',
    )
    assert_recalculates(build(project, formats=["xlsx"]), tmp_path)


def test_the_formulas_are_live(project, tmp_path):
    built = build(project.write(positions=snapshot(USD=1e6)), formats=["xlsx"])
    book = openpyxl.load_workbook(built.path / "results.xlsx")
    book["Quantities"].cell(book["Quantities"].max_row, 2).value = 3e6
    book.save(tmp_path / "edited.xlsx")
    rows = recalculated(tmp_path / "edited.xlsx", tmp_path / "again")["Proof"].iter_rows(min_row=5)
    ratios = {row[0].value: (row[1].value / (row[2].value or 1), row[4].value) for row in rows}
    for label in ("Historical VaR, 10 days", "Normal VaR, one day", "FX charge"):
        assert ratios[label] == (pytest.approx(3), "NO")


def test_the_tables_hold_every_row_as_numbers(demo):
    book = openpyxl.load_workbook(demo.path / "results.xlsx", read_only=True)
    r = demo.results
    for name, heading, figures in (
        ("VaR", "ES", [one.es for one in r.var]),
        ("Positions", "Value", [one.value for one in r.positions]),
        ("Stress", "Loss", [one.loss for one in r.stress]),
    ):
        head, *rows = book[name].iter_rows(min_row=4, values_only=True)
        assert [row[head.index(heading)] for row in rows] == pytest.approx(figures)
    book.close()
