import json
import os

import pytest
from typer.testing import CliRunner

from reporter.cli.commands import app
from reporter.pipeline import bank
from tests.programs import in_a_process
from tests.projects import END, random_prices, shared, snapshot

HEADER = "date,type,instrument,amount\n"


@pytest.fixture
def build(project, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *options: CliRunner().invoke(app, ["build", str(project.config), *options])


@pytest.mark.parametrize(
    ("positions", "method", "confidence", "expected"),
    [
        ({"EUR": -1_980_000}, "normal", 0.99, 36_069.94),
        ({"EUR": -1_980_000}, "normal", 0.95, 25_503.40),
        ({"GBP": 2_400_000}, "historical", 0.99, 76_547.72),
        ({"GBP": 2_400_000}, "historical", 0.95, 44_593.14),
    ],
)
def test_huseynovs_corrected_figures(
    project, build, tmp_path, positions, method, confidence, expected
):
    prices = shared("papers/tables/huseynov_rates.csv")
    project.write(positions=snapshot("2018-11-05", **positions), prices=prices, var="window = 45")
    assert build("--format", "json").exit_code == 0
    rows = json.loads((tmp_path / "outputs/2018-11-05/results.json").read_text())["var"]
    figures = {(row["method"], row["confidence"], row["horizon"]): row["var"] for row in rows}
    assert figures[method, confidence, 1] == pytest.approx(expected, abs=0.005)


def test_the_summary_has_the_verdict_and_the_paths(project, build):
    project.write(name="[red]A & B", capital=f"date,total_capital,rwa\n{END},1e5,9e6")
    result = build("--format", "json", "--as-of", "2026-01-02")
    assert "[red]A & B, 2 January 2026" in result.stdout
    assert "below the minimum of 8%" in result.stdout
    assert os.path.join("outputs", "2026-01-02", "results.json") in result.stdout  # noqa: PTH118
    assert "VaR: historical" in result.stderr
    assert build("--format", "json", "--quiet").output == ""


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (
            {"positions": "date,type,amount\n2025-12-31,fx,1"},
            ["positions.csv", "row 1", '"instrument"', "columns ="],
        ),
        (
            {"positions": f"{HEADER}{END},fx,USD,1\n{END},fx,EUR,ten"},
            ["positions.csv", "row 3", '"amount"', '"ten"'],
        ),
        (
            {"positions": f"{HEADER}{END},fx,USD,1\n{END},fx,EUP,1"},
            ["positions.csv", "row 3", "no prices", '"EUR"?'],
        ),
        ({"positions": f"{HEADER}{END},barter,T,1"}, ["positions.csv", "row 2", "not known"]),
        (
            {"prices": random_prices().to_csv() + f"{END},1,1\n"},
            ["prices.csv", "row 523", "row 522", "two prices"],
        ),
        ({"prices": random_prices(100)}, ["prices.csv", '"USD" has 100', "window"]),
        ({"var": "windw = 9"}, ["report.toml", "row 10", '"window"?']),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(project, build, tmp_path, files, words):
    project.write(**files)
    result = build()
    assert result.exit_code == 2
    assert [word for word in words if word not in result.stderr] == []
    assert not (tmp_path / "outputs").exists()


def test_faults_of_all_files_come_in_one_list(project, build):
    project.write(
        positions=f"{HEADER}{END},fx,GBP,1\nsoon,fx,USD,1\n", capital="date,rwa\n", pnl=""
    )
    (project.folder / "pnl.csv").rename(project.folder / "pnI.csv")
    message = build().stderr
    assert all(
        words in message
        for words in ("4 faults", "not a date", "no prices", "total_capital", '"pnI.csv"?')
    )


@pytest.mark.parametrize(
    "option", [["--format", "docx"], ["--lang", "xx"], ["--report", "x"], ["--as-of", "soon"]]
)
def test_bad_usage_exits_2(project, build, option):
    project.write()
    assert build(*option).exit_code == 2


def test_a_bug_exits_4_without_a_traceback(project, build, monkeypatch):
    monkeypatch.setattr(bank, "run", lambda *_: 1 / 0)
    project.write()
    result = build("--format", "json")
    assert (result.exit_code, "Traceback" in result.output) == (4, False)


def test_without_pango_pdf_fails_at_once_and_html_builds(project, tmp_path):
    project.write(prices=random_prices(250))
    broken = project.put(
        "broken/weasyprint.py", "raise OSError('cannot load library libpango')"
    ).parent
    result = in_a_process("build", project.config, "--out", tmp_path / "a", PYTHONPATH=str(broken))
    assert (result.returncode, b"Reading" in result.stderr) == (4, False)
    assert all(
        word in result.stderr
        for word in (b"apt install", b"brew install", b"MSYS2", b"--format html")
    )
    in_a_process(
        "build", project.config, "--out", tmp_path / "b", "--format", "html", PYTHONPATH=str(broken)
    )
    assert (tmp_path / "b" / "supervisory-en.html").exists()


def test_help_imports_nothing_heavy():
    result = in_a_process("--help", PYTHONPROFILEIMPORTTIME="1")
    assert b"build" in result.stdout
    assert not any(name in result.stderr for name in (b"numpy", b"pydantic", b"jinja2"))


@pytest.mark.parametrize(
    ("capital", "level", "status"),
    [("1e5", "breach", 3), ("1e5", "warning", 3), (None, "breach", 0), (None, "warning", 3)],
)
def test_fail_on_exits_3_with_the_bundle_written(project, build, tmp_path, capital, level, status):
    project.write(capital=capital and f"date,total_capital,rwa\n{END},{capital},9e6")
    result = build("--format", "json", "--fail-on", level)
    assert result.exit_code == status
    assert ("is met by" in result.stderr) == bool(status)
    assert (tmp_path / "outputs" / END / "results.json").exists()
