"""`verify --documents` and `diff --documents`."""

import io
import shutil

import openpyxl
import pytest

import reporter
from reporter.evidence.document_changes import changes
from reporter.render.pdf import to_pdf
from reporter.workflows import proofreading
from tests.evidence.bundles import build, command, forge
from tests.projects import END, Project, random_prices

CAPITAL = f"date,total_capital,rwa\n{END},3e7,2e8"
BOARD = {"reports": ["board"], "formats": ["pdf", "html", "xlsx"]}


def small(project, capital=CAPITAL, **more):
    return project.write(capital=capital, prices=random_prices(260), var="methods = []", **more)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build(small(Project(tmp_path_factory.mktemp("documents") / "project")), **BOARD)


@pytest.fixture
def bundle(built, tmp_path):
    return shutil.copytree(built.path, tmp_path / "copy")


def flattered(built, attached=None):
    """The board pack with a better capital ratio."""
    ratio = f"{built.results.capital.ratio_after:.2%}"
    html = (built.path / "board-en.html").read_text("utf-8").replace(ratio, "19.99%")
    results = attached or (built.path / "results.json").read_bytes()
    return html.encode(), to_pdf(html, built.results.as_of, results), ratio


def test_documents_as_built_pass(bundle):
    found = reporter.verify(bundle, documents=True)
    assert found
    assert found.documents.in_full == ["board-en.html", "board-en.pdf", "results.xlsx"]


def test_a_forged_figure_is_caught_though_the_hashes_are_mended(built, bundle):
    html, pdf, ratio = flattered(built)
    book, stream = openpyxl.load_workbook(bundle / "results.xlsx"), io.BytesIO()
    book.worksheets[0]["A1"] = "Another bank"
    book.save(stream)
    forge(bundle, {"board-en.html": html, "board-en.pdf": pdf, "results.xlsx": stream.getvalue()})
    assert reporter.verify(bundle)
    outcome = command("verify", bundle, "--documents", "--all")
    assert outcome.exit_code == 1
    assert outcome.stdout.count("Does not say what results.json says") == 3
    assert f"status: 19.99% -> {ratio}" in outcome.stdout
    assert any(
        line.startswith("  page 1: ") and "19.99%" in line for line in outcome.stdout.split("\n")
    )
    assert "A1: Another bank" in outcome.stdout


def test_of_another_release_the_key_figures_and_the_attachment_are_checked(
    built, bundle, monkeypatch
):
    monkeypatch.setattr(proofreading, "versions", lambda: {"market-risk-reporter": "9.0.0"})
    assert "not every document was compared" in command("verify", bundle, "--documents").stdout
    found = reporter.verify(bundle, documents=True)
    assert (found.ok, found.documents.in_brief) == (True, ["board-en.html", "board-en.pdf"])
    forge(bundle, {"board-en.pdf": flattered(built, b"{}")[1]})
    wrong = reporter.verify(bundle, documents=True).documents.changes
    assert [one.place for one in wrong["board-en.pdf"]] == ["attachment", "the capital ratio"]


def test_a_banks_templates_run_only_when_named(project):
    project.put("own/board.html", "{% block closing %}<p>Ours.</p>{% endblock %}")
    path = build(
        small(project, more='[style]\ntemplates = "own"'), reports=["board"], formats=["html"]
    ).path
    assert reporter.verify(path, documents=True).documents.in_brief == ["board-en.html"]
    found = reporter.verify(path, documents=True, templates=path / "inputs/own")
    assert (found.ok, found.documents.in_full) == (True, ["board-en.html"])


def test_diff_names_sentences_cells_and_pages(built, project):
    other = build(small(project, CAPITAL.replace("3e7", "4e7")), **BOARD)
    assert "No document differs" in command("diff", built.path, built.path, "--documents").stdout
    outcome = command("diff", built.path, other.path, "--documents", "--all")
    before, after = (f"{one.results.capital.ratio_after:.2%}" for one in (built, other))
    lines = [line for line in outcome.stdout.split("\n") if before in line and after in line]
    assert outcome.exit_code == 1
    for place in ("capital: With market risk", "page 1: "):
        assert any(line.startswith(f"  {place}") for line in lines)
    assert "t-stress, " in outcome.stdout


def test_a_pdf_whose_pages_end_elsewhere_says_the_same(built):
    rows = "".join(f"<tr><td>Row {at}</td><td>{at * at}</td></tr>" for at in range(90))
    table = f"<table><thead><tr><th>The number</th><th>Its square</th></tr></thead>{rows}</table>"
    tight, loose, altered = (
        to_pdf(f"<body style='line-height: {height}'>{text}", built.results.as_of, b"{}")
        for height, text in ((1.2, table), (2, table), (2, table.replace(">4900<", ">4901<")))
    )
    assert changes("a.pdf", tight, loose) == []
    (change,) = changes("a.pdf", tight, altered)
    assert ("4900" in change.before, "4901" in change.after) == (True, True)
