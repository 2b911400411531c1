"""init, check and read."""

import shutil

from typer.testing import CliRunner

from reporter.cli.commands import app
from tests.projects import DEMO, END, random_prices


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def test_init_copies_the_demo_and_check_says_what_it_understood(tmp_path):
    assert run("init", tmp_path / "bank").exit_code == 0
    result = run("check", tmp_path / "bank")
    assert result.exit_code == 0
    for words in ("Demo Bank, 30 September 2026", "5,066 rows", "× 1.70000 AZN", "No faults"):
        assert words in result.stdout
    names = [{path.name for path in folder.iterdir()} for folder in (tmp_path / "bank", DEMO)]
    (launcher,) = names[0] ^ names[1]
    assert "reporter serve" in (tmp_path / "bank" / launcher).read_text()


def test_the_example_of_sheets_is_read_as_its_pictures_show(tmp_path):
    assert run("init", tmp_path, "--example", "sheets").exit_code == 0
    said = run("check", tmp_path).stdout
    for words in (
        "open_position, 2 files: 172 rows",
        "Sample Rail 2028: 1,500,000 × 1.03700",
        "risk-weighted assets AZN 562.40 million",
        "No faults",
    ):
        assert words in said


def test_init_overwrites_nothing(tmp_path):
    shutil.copy(DEMO / "pnl.csv", tmp_path)
    assert run("init", tmp_path, "--example", "blank").exit_code == 2
    assert [path.name for path in tmp_path.iterdir()] == ["pnl.csv"]
    assert run("init", tmp_path / "new", "--example", "blnk").exit_code == 2


def test_the_blank_project_builds_once_positions_and_prices_are_filled_in(tmp_path):
    run("init", tmp_path, "--example", "blank")
    assert "positions.csv: there are no rows" in run("check", tmp_path).stderr
    with (tmp_path / "positions.csv").open("a") as stream:
        stream.write(f"{END},fx,EUR,5,\n")
    random_prices(250).stack().to_csv(tmp_path / "prices.csv", mode="a", header=False)
    assert "capital.csv: The file has no rows" in run("check", tmp_path).stdout
    assert run("build", tmp_path, "--out", tmp_path / "out", "--format", "json").exit_code == 0


def test_check_finds_what_build_would(project):
    result = run("check", project.write(prices=random_prices(20)).config)
    assert (result.exit_code, "the window needs 250" in result.stderr) == (2, True)


def test_read_prints_clean_csv_oldest_first_with_weekends(project):
    file = project.put(
        "yen.csv", "Дата;Номинал;Курс\n16.03.2025;100;1,5\n14.03.2025;10;0,16\n".encode("cp1251")
    )
    result = run("read", file, "--series", "JPY")
    assert result.stdout == "date,instrument,price\n2025-03-14,JPY,0.016\n2025-03-16,JPY,0.015\n"
    assert "“Курс”" in result.stderr


def test_read_keeps_a_formula_as_text_and_reads_its_own_output(project):
    file = project.put("book.csv", f"Növ;Tarix;Alət;Say\nSəhm;{END};=1+1;(2 000)\n")
    clean = run("read", file, "--kind", "positions").stdout
    assert clean == f"date,type,instrument,amount\n{END},equity,'=1+1,-2000\n"
    assert run("read", project.put("again.csv", clean), "--kind", "positions").stdout == clean


def test_read_takes_the_settings_as_options(project):
    file = project.put("x.csv", "date;A\n03/04/2025;1,234\n")
    assert run("read", file).exit_code == 2
    assert (
        "2025-04-03,A,1.234"
        in run("read", file, "--date-format", "DD/MM/YYYY", "--decimal", ",").stdout
    )
    assert (
        run("read", file, "--scale", "10").exit_code
        == run("read", file, "--kind", "x").exit_code
        == 2
    )
