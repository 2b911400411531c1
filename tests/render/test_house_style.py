import io
import re

import pytest
from PIL import Image

import reporter
from reporter.base.resources import TEMPLATES
from reporter.render import overrides
from reporter.results.style import OPTIONAL_SECTIONS
from tests.documents import html_text, pdf_pages, render_page, report_text
from tests.evidence.bundles import TWO_BANKS, build, command, contents
from tests.programs import assert_pdfa
from tests.projects import ROOT

STYLE = """[style]
logo = "logo.png"
colour = "#00533B"
confidential = "<b>Secret</b> {{7*7}}"
draft = true
signatories = [{ role = "approved", position = "Chief Risk Officer" }, { role = "Checked by" }]
leave_out = { supervisory = ["market", "annex_data", "annex_time_series"], board = "trend" }
"""
OWN = '[style]\ntemplates = "ours"'


def logo(mode="RGBA", kind="PNG"):
    stream = io.BytesIO()
    Image.new(mode, (120, 40), "teal").save(stream, kind)
    return stream.getvalue()


@pytest.fixture
def styled(project):
    project.put("logo.png", logo())
    return build(
        project.write(more=STYLE), formats=("pdf", "html"), reports=["supervisory", "board"]
    )


def test_the_letterhead_is_on_the_pages_and_in_the_results(styled):
    html = (styled.path / "supervisory-en.html").read_text("utf-8")
    text = html_text(html)
    assert all(words in html for words in ("--navy: #00533b", 'class="logo" src="data:image/png'))
    assert "Approved by\nChief Risk Officer" in text
    assert "Checked by" in text
    assert "Prepared by" not in text
    assert "out of this report: Market data; Time-series tests; Data and assumptions." in text
    assert set(re.findall(r' href="#([^"]+)"', html)) <= set(re.findall(r' id="([^"]+)"', html))
    for name in ("supervisory", "board"):
        pages = pdf_pages((styled.path / f"{name}-en.pdf").read_bytes())
        assert all("Draft · <b>Secret</b> {{7*7}}" in page for page in pages)
    assert render_page("supervisory", reporter.load_results(styled.path), "en") == html
    assert reporter.verify(styled.path, recompute=True)
    assert_pdfa(sorted(styled.path.glob("*.pdf")))


def test_every_optional_section_can_be_left_out_and_is_a_block(project):
    leave_out = ", ".join(
        f"{report} = {list(names)}" for report, names in OPTIONAL_SECTIONS.items()
    )
    results = project.write(more=f"[style]\nleave_out = {{ {leave_out} }}").compute()
    text = report_text(results)
    assert "Key figures and findings" in text
    assert "Kupiec’s (1995)" not in text
    base = (TEMPLATES / "base.html").read_text("utf-8")
    for report in OPTIONAL_SECTIONS:
        source = base + (TEMPLATES / report / "report.html").read_text("utf-8")
        assert set(overrides.blocks_of(report)) <= set(re.findall(r"block (\w+)", source))


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ('colour = "red; } body { display: none"', "six hexadecimal digits"),
        ('colour = "#ffd700"', "darker shade"),
        ('leave_out = { supervisory = "summary" }', "cannot be left out"),
        ('leave_out = { bord = "trend" }', 'Did you mean "board"'),
        ('logo = "prices.csv"', "no sound PNG"),
        ('logo = "print.jpg"', "in RGB or grey"),
        ('logo = "cut.png"', "no sound PNG"),
        ('templates = "nowhere"', "no such file"),
    ],
)
def test_a_bad_style_is_refused(project, setting, words):
    project.put("print.jpg", logo("CMYK", "JPEG"))
    project.put("cut.png", logo()[:60])
    assert words in str(project.write(more=f"[style]\n{setting}").fault())


def test_own_templates_replace_single_blocks_and_are_stored(project, tmp_path):
    project.put("ours/all.html", "{% block closing %}<p>For {{ r.bank.name }}.</p>{% endblock %}")
    project.put(
        "ours/supervisory.html",
        "{% block conclusion %}{{ super() }}<p>Ours: {{ money(r.risk().var) }}</p>"
        "{% set gone = r.findings.clear() %}{% endblock %}",
    )
    built = build(project.write(more=OWN, name="<i>B</i>"), formats=["html"])
    page, board = (built.path / f"{name}-en.html" for name in ("supervisory", "board"))
    text = html_text(page.read_text("utf-8"))
    assert all(
        words in text for words in ("actual losses can exceed it", "Ours: AZN", "For <i>B</i>.")
    )
    assert "Ours" not in board.read_text("utf-8")
    assert "For <i>B</i>." in html_text(board.read_text("utf-8"))
    assert built.results.findings
    assert reporter.verify(built.path, recompute=True)

    again = "render", built.path, "--format", "html", "--report", "supervisory", "--out"
    assert "own templates were not used" in command(*again, tmp_path / "plain").stderr
    command(*again, tmp_path / "own", "--templates", built.path / "inputs" / "ours")
    assert (tmp_path / "own" / page.name).read_bytes() == page.read_bytes()


def test_the_manuals_template_works(project):
    page = (ROOT / "docs" / "settings.md").read_text("utf-8")
    project.put("ours/supervisory.html", re.search(r"(?s)```html\n(.*?)```", page)[1])
    built = build(project.write(more=OWN), formats=["html"], reports=["supervisory"])
    text = html_text((built.path / "supervisory-en.html").read_text("utf-8"))
    assert text.count("Our own annex") == 2
    assert "The risk committee has seen the VaR of AZN" in text


def test_a_sectors_banks_share_its_style(project):
    project.put("ours/all.html", "{% block closing %}<p>Our own words.</p>{% endblock %}")
    project.put("ours/sector.html", "{% block conclusion %}Watch Бета.{% endblock %}")
    project.write(positions=TWO_BANKS, more=OWN + "\nsignatories = { role = 'Sector chief' }")
    built = build(project, formats=["html"], reports=["board", "sector"])
    pages = list(built.path.rglob("*-en.html"))
    assert [b"Our own words." in page.read_bytes() for page in pages] == [True] * 3
    alfa = b"".join(contents(built.path / "banks" / "alfa").values())
    assert (b"Watch" in alfa, b"Sector chief" in alfa) == (False, False)
    assert "out of this report: Conclusion." in (built.path / "sector-en.html").read_text("utf-8")
    assert reporter.verify(built.path / "banks" / "alfa", recompute=True)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("boards", "", 'Did you mean "board.html"'),
        ("board.html", "", 'Did you mean "board.html"'),
        ("board", '{% block trend %}<img src="x.png">{% endblock %}', "must be a data: URL"),
        ("board", "{% block trends %}{% endblock %}", 'Did you mean "trend"'),
        ("board", "\nLoose words", "outside a block"),
        ("board", "\n{% block trend %}{{ 1 + }}{% endblock %}", "row 2: this is not valid Jinja"),
        ("board", "\n{% block trend %}{{ r.nothing }}{% endblock %}", "row 2: the template fails"),
        ("board", "{% block trend %}{{ r.__class__.__mro__ }}{% endblock %}", "unsafe"),
        ("board", "{% block trend %}{{ r.parse_file('report.toml') }}{% endblock %}", "unsafe"),
        ("board", "{% block trend %}{% include '../README.md' %}{% endblock %}", "fails"),
    ],
)
def test_a_bad_template_is_refused(project, name, text, words):
    project.put(f"ours/{name}.html", text)
    with pytest.raises(reporter.InputError, match=words):
        build(project.write(more=OWN), formats=["html"], reports=["board"])
