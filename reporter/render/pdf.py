"""HTML to PDF, with the same bytes every time and nothing fetched."""

import base64
import contextlib
import datetime as dt
import io
import logging
import os
import re
from collections.abc import Iterator

from reporter.errors import BuildError
from reporter.results.parsing import RESULTS

_NO_PANGO = """\
PDF needs the Pango library, which was not found. Install it:
  Debian, Ubuntu:  sudo apt install libpango-1.0-0 libpangoft2-1.0-0
  macOS:           brew install pango
  Windows:         install MSYS2, run `pacman -S mingw-w64-x86_64-pango` in it, and set
                   WEASYPRINT_DLL_DIRECTORIES=C:\\msys64\\mingw64\\bin
Or build without PDF: --format html"""


def require_pango() -> None:
    try:
        # WeasyPrint prints advice of its own before it raises.
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint  # noqa: F401
    except (OSError, ImportError) as error:
        raise BuildError(_NO_PANGO) from error


def to_pdf(html: str, day: dt.date, results: bytes) -> bytes:
    """PDF/A-3a, with `results` attached. Every date in it is `day`."""
    from weasyprint import HTML, Attachment
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import FatalURLFetchingError

    html, fetcher = _with_fetcher(html)
    moment = dt.datetime.combine(day, dt.time(), dt.UTC)
    attached = Attachment(
        string=results,
        name=RESULTS,
        description="Every figure of this document, unrounded",
        relationship="Data",
        created=moment,
        modified=moment,
    )
    fonts = FontConfiguration()
    with _complaints() as complaints, _fixed_clock(day):
        try:
            pdf: bytes = HTML(string=html, url_fetcher=fetcher).write_pdf(
                font_config=fonts, pdf_variant="pdf/a-3a", attachments=[attached]
            )
        except FatalURLFetchingError as error:
            raise BuildError(f"The page asks for something outside itself: {error}") from None
        finally:
            # Its temporary folder must not wait for a collection that may never come.
            fonts.__del__()
    # A missing glyph or a broken image is only logged, and would leave a hole in the page.
    if complaints:
        listed = "\n  ".join(list(dict.fromkeys(complaints))[:5])
        raise BuildError(
            f"The PDF would be faulty:\n  {listed}\n"
            "For a missing letter, install a font that has it; or build with --format html."
        )
    return pdf


def _with_fetcher(html: str) -> tuple[str, object]:
    """It serves only what the page holds. Fonts and charts are kept from the slow parsers."""
    from weasyprint import URLFetcher
    from weasyprint.urls import URLFetcherResponse

    held: dict[str, tuple[str, str]] = {}

    def taken_out(found: re.Match[str]) -> str:
        held[url := f"data:,{len(held)}"] = found[2], found[3]
        return found[1] + url

    class Fetcher(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: object = None) -> object:
            if url not in held:
                return super().fetch(url, headers)
            kind, data = held[url]
            return URLFetcherResponse(url, base64.b64decode(data), {"Content-Type": kind})

    data = r"data:([\w/+]+);base64,([\w+/=]+)"
    head, end, body = html.partition("</style>")
    head, body = (
        re.sub(rf"(src: url\(){data}", taken_out, head),
        re.sub(rf'(<img src="){data}', taken_out, body),
    )
    return head + end + body, Fetcher(allowed_protocols={"data"}, fail_on_errors=True)


@contextlib.contextmanager
def _complaints() -> Iterator[list[str]]:
    messages: list[str] = []

    def keep(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.WARNING:
            messages.append(record.getMessage()[:200])
        return False

    logger = logging.getLogger("weasyprint")
    logger.addFilter(keep)
    try:
        yield messages
    finally:
        logger.removeFilter(keep)


@contextlib.contextmanager
def _fixed_clock(day: dt.date) -> Iterator[None]:
    """fontTools stamps each font that it embeds with this variable, or else with the time."""
    name, before = "SOURCE_DATE_EPOCH", os.environ.get("SOURCE_DATE_EPOCH")
    os.environ[name] = str(max((day - dt.date(1970, 1, 1)).days, 0) * 86_400)
    try:
        yield
    finally:
        if before is None:
            del os.environ[name]
        else:
            os.environ[name] = before
