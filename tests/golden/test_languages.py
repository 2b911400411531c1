import re

import pytest

from reporter.render.pdf import to_pdf
from tests.documents import assert_well_made, html_text, pdf_pages, pdf_picture, render_page

ENGLISH = re.compile(r"\b(the|and|of|is|with|for|from|that|are|by)\b")


@pytest.mark.parametrize("language", ["az", "uk"])
def test_the_supervisory_report_has_its_abstract_in_english_too(demo, golden, language):
    html = render_page("supervisory", demo.results, language)
    assert_well_made(html)
    assert "This report measures the market risk of Demo Bank as of 30" in html_text(html)
    golden.text(f"demo-{language}.txt", html_text(html))


@pytest.mark.parametrize("language", ["az", "uk"])
def test_the_board_pack(demo, golden, language):
    html = render_page("board", demo.results.model_copy(update={"commentary": None}), language)
    pdf = to_pdf(html, demo.results.as_of, b"{}")
    assert 4 <= len(pdf_pages(pdf)) <= 6
    assert ENGLISH.findall("".join(pdf_pages(pdf))) == []
    golden.picture(f"demo-board-{language}.png", pdf_picture(pdf, 1))
