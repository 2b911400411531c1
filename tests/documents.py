"""Reading rendered documents back."""

import re
from contextlib import closing
from html.parser import HTMLParser

import pypdfium2

from reporter.render.pages import render_pages
from tests.projects import ROOT

_BLOCKS = {"p", "h1", "h2", "h3", "li", "tr", "figcaption", "dt", "dd", "title", "br", "div"}


class _Text(HTMLParser):
    def __init__(self):
        super().__init__()
        self.parts = []

    def handle_starttag(self, tag, attrs):
        self.parts.append("\n" if tag in _BLOCKS else " | " if tag in ("td", "th") else "")
        if tag == "img":
            self.parts.append(f"\n[{dict(attrs)['alt']}]")

    def handle_data(self, data):
        if self.lasttag not in ("style", "script"):
            self.parts.append(data.replace("\n", " "))


def html_text(html):
    """What a reader sees, a block to a line."""
    parser = _Text()
    parser.feed(html)
    lines = (" ".join(line.split()) for line in "".join(parser.parts).split("\n"))
    return "\n".join(filter(None, lines)) + "\n"


def pdf_pages(data):
    with closing(pypdfium2.PdfDocument(data)) as pdf:
        return [page.get_textpage().get_text_bounded().replace("\r", "") for page in pdf]


def pdf_picture(data, number):
    with closing(pypdfium2.PdfDocument(data)) as pdf:
        return pdf[number - 1].render(scale=1, grayscale=True).to_pil().copy()


def render_page(report, results, language):
    return render_pages(report, results, language, ["html"])["html"]


def without_own_script(html):
    own = (ROOT / "templates/reader.js").read_text("utf-8").strip()
    return re.sub(rf"<script data-words='[^'<]*'>{re.escape(own)}\s*</script>", "", html, count=1)


def report_text(results, report="supervisory", language="en"):
    html = render_page(report, results, language)
    assert_well_made(html)
    return html_text(html)


def assert_well_made(html):
    text = html_text(re.sub(r"(?s)<code>.*?</code>", "code", html))
    assert not re.search(
        r"\b(nan|None|inf)\b|&[a-z]+;|[-−]0(\.0+)?(?![\d.,])"
        r"|[a-z]_[a-z]+\b(?!\.csv)|[a-z]\.[A-Z]| [,.)]\s|\( ",
        text,
    )
    ids = re.findall(r' id="([^"]+)"', html)
    links = set(re.findall(r' href="#([^"]+)"', html))
    assert len(ids) == len(set(ids))
    assert links <= set(ids)
    assert {id for id in ids if id.startswith(("t-", "c-"))} <= links, (
        "a table that the text never mentions"
    )
    assert not re.search(r'(src|href)="(?!data:|#)|url\((?!data:)', html)
