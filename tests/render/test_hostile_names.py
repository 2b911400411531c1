"""Users' text stays text, and rendering reaches for nothing."""

import json
import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import matplotlib
import openpyxl
import pytest

import reporter
from tests.documents import html_text, pdf_pages, render_page, without_own_script
from tests.evidence.bundles import build, contents
from tests.projects import END, ROOT, Project, random_prices

NAMES = ["<script>", "{{7*7}}", "=1+1", "$x^2$", "../x"]
ALL = " ".join(NAMES)

_WATCHED = """
import json, sys
from reporter.cli.commands import app

seen = set()
def watch(event, arguments):
    if event == "open" and isinstance(arguments[0], str) or event.startswith("socket."):
        seen.add(arguments[0] if event == "open" else event)
sys.addaudithook(watch)
app(["render", *sys.argv[1:], "--quiet"], standalone_mode=False)
print(json.dumps(sorted(seen)))
"""


def positions():
    rows = [f"{END},{name},equity,{name},{1000 * at}" for at, name in enumerate(NAMES, 5)]
    return "\n".join(["date,desk,type,instrument,amount", *rows])


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("names") / "project")
    link = '<img src="file:///no/such/picture.png"> <link href="http://example.invalid/a.css">'
    more = f"[board]\ncommentary = '{link}'\n[[scenarios]]\nname = '{ALL}'\nequity = -0.9"
    project.write(name=ALL, positions=positions(), prices=random_prices(262, NAMES), more=more)
    return build(project, formats=["html", "xlsx"])


def test_in_pages(built):
    for path in built.path.glob("*.html"):
        html = path.read_text("utf-8")
        assert not re.search("<script|<img src=.file|<link href", without_own_script(html))
        assert all(html_text(html).count(name) > 2 for name in NAMES)


def test_in_cells(built):
    book = openpyxl.load_workbook(built.path / "results.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.value for cell in cells if cell.data_type == "s"} >= set(NAMES)
    formulas = [getattr(cell.value, "text", cell.value) for cell in cells if cell.data_type == "f"]
    assert formulas
    assert not any(name in formula for formula in formulas for name in NAMES)


def test_in_charts(built, monkeypatch):
    from matplotlib.mathtext import MathTextParser
    from matplotlib.text import Text

    drawn, draw = set(), Text.draw
    monkeypatch.setattr(Text, "draw", lambda *given: drawn.add(given[0].get_text()) or draw(*given))
    monkeypatch.setattr(MathTextParser, "parse", lambda *_: pytest.fail("set as mathematics"))
    for report in ("supervisory", "board"):
        render_page(report, built.results, "en")
    assert drawn >= set(NAMES)


def test_in_paths(project, tmp_path):
    rows = [f"{END},{name},fx,USD,1000" for name in (*NAMES, "con", "..")]
    built = build(project.write(positions="\n".join(["date,bank,type,instrument,amount", *rows])))
    assert {one.name for one in built.results.banks} == {*NAMES, "con", ".."}
    folders = [one.bundle for one in built.results.banks]
    assert len(set(folders)) == 7
    assert all(re.fullmatch(r"banks/[\w-]+", one) and one != "banks/con" for one in folders)
    assert all(path.startswith(("project/", "out/b/")) for path in contents(tmp_path))
    assert reporter.verify(built.path)


def test_rendering_opens_no_socket_and_only_its_own_files(built, tmp_path):
    command = [sys.executable, "-c", _WATCHED, built.path, "--out", tmp_path / "again"]
    scratch = {"TMPDIR": str(tmp_path)}
    seen = subprocess.run(command, env=os.environ | scratch, capture_output=True, check=True).stdout
    installed = [
        *sysconfig.get_paths().values(),
        *sys.path[1:],
        ROOT / "reporter",
        ROOT / "templates",
    ]
    libraries = [matplotlib.get_cachedir(), "/usr/share", "/etc/mime.types", os.devnull]
    own = [Path(one) for one in (*installed, *libraries, built.path, tmp_path) if one != str(ROOT)]
    assert [one for one in json.loads(seen) if not any(map(Path(one).is_relative_to, own))] == []
    for path in (tmp_path / "again").glob("*.pdf"):
        assert all(name in " ".join(pdf_pages(path.read_bytes())) for name in NAMES)
