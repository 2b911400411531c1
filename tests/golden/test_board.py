import pytest

from reporter.render.pdf import to_pdf
from tests.banks import BANKS, write_bank
from tests.documents import assert_well_made, pdf_pages, pdf_picture, render_page

LEADS = {
    "healthy": "No breach and no warning, as far as the bank was tested.",
    "breach": "Capital is below its minimum.",
    "red": "The risk model understated actual losses.",
    "single": "Capital adequacy is not assessed.",
}


@pytest.mark.parametrize("kind", BANKS)
def test_the_pack_of_each_kind_of_bank(project, golden, kind):
    results = write_bank(project, kind).compute()
    html = render_page("board", results, "en")
    assert_well_made(html)
    pdf = to_pdf(html, results.as_of, b"{}")
    pages, picture = pdf_pages(pdf), pdf_picture(pdf, 1)
    assert 4 <= len(pages) <= 6
    assert picture.width > picture.height
    questions = [
        "Are we compliant?",
        "What could we lose?",
        "What changed?",
        "What must we decide?",
    ]
    assert all(text in pages[0] for text in [LEADS[kind], *questions])
    assert len(pages[0].split()) < 250
    assert "could lose" not in pages[0], "these banks hold only floating currencies"
    golden.text(f"board-{kind}.txt", "\n=== next page\n".join(pages) + "\n")
    golden.picture(f"board-{kind}.png", picture)
