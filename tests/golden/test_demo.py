import re

import pytest

from tests.documents import assert_well_made, html_text, pdf_pages, pdf_picture


def test_html(demo, golden):
    golden.text("demo-html.txt", html_text((demo.path / "supervisory-en.html").read_text("utf-8")))


def test_pdf_text_and_page_count(demo, golden):
    pages = pdf_pages((demo.path / "supervisory-en.pdf").read_bytes())
    first, last = (
        int(re.search(rf"{title}[ .]*(\d+)", pages[1])[1])
        for title in ("Introduction", "References")
    )
    assert 12 <= last - first + 1 <= 20
    numbered = (f"=== page {at} of {len(pages)}\n{text}\n" for at, text in enumerate(pages, 1))
    golden.text("demo-pdf.txt", "".join(numbered))


@pytest.mark.parametrize("page", [1, 3, 8, 12])
def test_pictures_of_pages(demo, golden, page):
    pdf = (demo.path / "supervisory-en.pdf").read_bytes()
    golden.picture(f"demo-page-{page}.png", pdf_picture(pdf, page))


def test_the_boards_first_page_is_brief(demo):
    pages = pdf_pages((demo.path / "board-en.pdf").read_bytes())
    assert len(pages) <= 6
    assert len(pages[0].split()) < 250


def test_the_audit_report(demo, golden):
    html = (demo.path / "audit-en.html").read_text("utf-8")
    assert_well_made(html)
    golden.text("demo-audit.txt", re.sub(r"(?m)^python\s.*", "(versions)", html_text(html)))
