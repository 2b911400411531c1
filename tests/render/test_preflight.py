"""What `check` accepts, builds; and a PDF fails only for a hole."""

import datetime as dt
import io
import logging
from contextlib import closing

import numpy as np
import pypdfium2
import pytest
from PIL import Image

from reporter import BuildError
from reporter.render import logo
from reporter.render.embed import data_url, font_url
from reporter.render.pdf import to_pdf
from tests.documents import pdf_pages
from tests.evidence.bundles import build, command
from tests.programs import assert_pdfa, in_a_process
from tests.projects import END, random_prices

DAY = dt.date(2025, 12, 31)
NO_FONT_HAS = "\U0010fffd"
GREEN = (0, 102, 51)


def svg(attributes="", style="", more=""):
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9" width="90" height="90">'
        f'<style>{style}</style><rect width="9" height="9" {attributes}/>{more}</svg>'
    ).encode()


def grey_png(**options):
    stream = io.BytesIO()
    Image.fromarray(np.full((90, 90), 0x6000, np.uint16)).save(stream, "PNG", **options)
    return stream.getvalue()


def printed_colour(data):
    kind = "image/svg+xml" if data.startswith(b"<") else "image/png"
    url = logo.for_print(data_url(data, kind)).url
    page = f'<html lang="en"><style>@page {{ margin: 0 }}</style><img alt="Logo" src="{url}">'
    with closing(pypdfium2.PdfDocument(to_pdf(page, DAY, b"{}", pytest.fail))) as pdf:
        return pdf[0].render().to_pil().convert("RGB").getpixel((40, 40))


@pytest.mark.parametrize(
    ("data", "colour"),
    [
        (svg('fill="var(--brand, #063)"'), GREEN),
        (svg('fill="var(--a, var(--b, rgb(0, 102, 51)))"'), GREEN),
        (svg('style="--brand: #063; fill: var(--brand, red)"'), GREEN),
        (svg(style=":root { --a: #063; --b: var(--a) } rect { fill: var(--b) }"), GREEN),
        (
            svg(
                'fill="var(--a)"',
                "svg {--a: #063} @media (prefers-color-scheme: dark) {svg {--a: #fff}}",
            ),
            GREEN,
        ),
        # sRGB's pure red, as CSS Color 4 gives it in Display P3.
        (svg('style="fill: color(display-p3 0.9175 0.2003 0.1386)"'), (255, 0, 0)),
        (
            svg(
                'fill="#063"',
                "@font-face { font-family: F; src: url(https://example.invalid/f.woff) }",
            ),
            GREEN,
        ),
        (svg('fill="#063"', "@import url(https://example.invalid/f.css);"), GREEN),
        (
            svg(
                'fill="#063"', f"@font-face {{ font-family: F; src: url({font_url('sans-bold')}) }}"
            ),
            GREEN,
        ),
        (svg('fill="#063 icc-color(Press, 0.9, 0.1, 0.9, 0.3)"'), GREEN),
        (svg('color="#063" fill="currentColor"'), GREEN),
        (grey_png(), (96, 96, 96)),
        (grey_png(transparency=0x6000), (255, 255, 255)),
    ],
    ids=range(13),
)
def test_a_logo_prints_in_its_own_colour(data, colour):
    assert printed_colour(data) == pytest.approx(colour, abs=1)


def with_logo(project, data):
    project.put("logo.svg", data)
    return project.write(prices=random_prices(255), more='[style]\nlogo = "logo.svg"')


@pytest.mark.parametrize(
    "data",
    [
        svg('fill="var(--unset)"'),
        svg('fill="var(--a)"', ".one { --a: red } .other { --a: blue }"),
        svg('fill="device-cmyk(1 0 0 0)"'),
        svg('fill="color-mix(in srgb, red, blue)"'),
        svg(more=f'<text y="5">{NO_FONT_HAS}</text>'),
    ],
    ids=range(5),
)
def test_a_logo_that_would_print_wrongly_is_refused_by_check(project, data):
    result = command("check", with_logo(project, data).config)
    assert (result.exit_code, "logo.svg: the logo will not print" in result.stderr) == (2, True)


def test_lettering_in_a_font_that_the_logo_lacks_is_warned_of(project):
    face = "@font-face { font-family: F; src: url(https://example.invalid/f.woff) }"
    with_logo(project, svg('fill="var(--a, #063)"', face, '<text font-family="F">Bank</text>'))
    assert command("check", project.config).exit_code == 0
    (warning,) = build(project, formats=["pdf"], reports=["board"]).warnings
    assert "lettering" in warning


@pytest.fixture
def on_a_machine_with_no_fonts(project, tmp_path):
    """Commentary as it is pasted from Word, of a bank with a Georgian name."""
    commentary = "[board]\ncommentary = '\uf0a7 Ratio ≥ 12% ✓ 😀 ⚠️ \uf0b7 done'"
    project.write(name="თბილისი Bank", prices=random_prices(255), more=commentary)
    no_fonts = {"FONTCONFIG_FILE": str(project.put("fonts.conf", "<fontconfig/>"))}
    assert in_a_process("check", project.config, **no_fonts).returncode == 0
    options = "--out", tmp_path / "out", "--report", "board", "--quiet"
    done = in_a_process("build", project.config, *options, **no_fonts)
    assert done.returncode == 0, done.stderr.decode()
    return tmp_path / "out" / "board-en.pdf"


def test_symbols_and_other_scripts_need_no_font_of_the_machine(on_a_machine_with_no_fonts):
    text = "".join(pdf_pages(on_a_machine_with_no_fonts.read_bytes()))
    assert [part for part in ("▪", "≥", "✓", "•", "თბილისი") if part not in text] == []
    assert_pdfa([on_a_machine_with_no_fonts])


@pytest.mark.parametrize(
    ("file", "given"),
    [
        ("report.toml", {"more": f"[board]\ncommentary = 'Up {NO_FONT_HAS} again'"}),
        ("report.toml", {"more": f"[[scenarios]]\nname = 'Oil {NO_FONT_HAS}'\nfx = 0.1"}),
        (
            "positions.csv",
            {"positions": f"date,desk,type,instrument,amount\n{END},A{NO_FONT_HAS},fx,USD,1"},
        ),
    ],
)
def test_a_letter_that_no_font_has_is_refused_before_the_work(project, tmp_path, file, given):
    project.write(**given)
    for arguments in (["check"], ["build", "--out", tmp_path / "out"]):
        result = command(*arguments, project.config)
        assert (result.exit_code, "U+10FFFD" in result.stderr) == (2, True)
        assert (f"- {file}, row" in result.stderr, "Diagnostics" in result.stderr) == (
            True,
            False,
        )
    assert command("check", project.config, "--format", "html").exit_code == 0


def test_what_leaves_no_hole_is_a_warning(project):
    project.put("own/all.html", "{% block styles %}p { text-shine: 1 }{% endblock %}")
    project.write(prices=random_prices(255), more='[style]\ntemplates = "own"')
    (warning,) = build(project, formats=["pdf"], reports=["board"]).warnings
    assert "text-shine" in warning


@pytest.mark.parametrize("body", [NO_FONT_HAS, '<img alt="" src="data:image/png;base64,AAAA">'])
def test_a_hole_is_found_though_the_caller_has_silenced_the_log(caplog, body):
    with caplog.at_level(logging.CRITICAL, "weasyprint"), pytest.raises(BuildError):
        to_pdf(f'<html lang="en"><p>{body}</p>', DAY, b"{}")


def test_a_logo_with_a_picture_in_it_and_words_hyphens_give_pdfa(project):
    image = f'<image width="9" height="9" href="{data_url(grey_png(), "image/png")}"/>'
    with_logo(project, svg(more=image))
    with project.config.open("a") as settings:
        settings.write('[board]\ncommentary = "Manage\\u001fment and non\\u001ebreaking"')
    assert command("check", project.config).exit_code == 0
    built = build(project, formats=["pdf"], reports=["board"])
    assert built.warnings == []
    assert "non\u2011breaking" in "".join(pdf_pages(built.documents[0].read_bytes()))
    assert_pdfa(built.documents[:1])


def test_a_raw_control_code_is_named_with_its_line(project):
    fault = project.write(
        positions=f"date,desk,type,instrument,amount\n{END},A\x1fB,fx,USD,1"
    ).fault()
    assert (fault.row, "U+001F" in fault.cause) == (2, True)


def test_right_to_left_text_is_warned_of(project):
    project.write(name="بنك", prices=random_prices(255))
    assert "right to left" in build(project, formats=["html"], reports=["board"]).warnings[0]
