"""HTML to PDF, with the same bytes every time and nothing fetched."""

import base64
import contextlib
import datetime as dt
import io
import logging
import os
import re
import sys
import warnings
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from reporter.errors import BuildError
from reporter.render import embed
from reporter.results.parsing import RESULTS

NO_PANGO = """\
PDF needs the Pango library, which was not found. Install it:
  Debian, Ubuntu:        sudo apt install libpango-1.0-0 libpangoft2-1.0-0
  macOS:                 brew install pango
  Windows, or no admin:  use conda or MSYS2, as the manual's page "Installing" says
Or build without PDF: --format html,xlsx. The HTML prints well from a browser."""

# WeasyPrint only logs what it could not draw. These are the starts of its messages.
_MISSING_GLYPH = ".notdef glyph"
_LOST_PICTURE = (
    "Failed to load",
    "Failed to render",
    "Relative URI reference",
    "Unknown image mode",
)
# Without HarfBuzz-Subset, fontTools cuts the fonts, and the pages are the same.
_HARMLESS = "Using fontTools instead of HarfBuzz-Subset"


@dataclass
class Holes:
    """What a PDF lacks. `remarks` are WeasyPrint's other messages, which leave no hole."""

    letters: set[str] = field(default_factory=set)
    pictures: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def has_pango() -> bool:
    # A conda environment on Windows keeps its libraries here, where WeasyPrint does not look.
    libraries = Path(sys.prefix, "Library", "bin")
    if any(libraries.glob("*pango-1*.dll")):
        os.environ.setdefault("WEASYPRINT_DLL_DIRECTORIES", str(libraries))
    try:
        # WeasyPrint prints advice of its own before it raises.
        with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "HarfBuzz-Subset|.*[Ff]ont[Cc]onfig")
            import weasyprint  # noqa: F401
    except (OSError, ImportError):
        return False
    return True


def require_pango() -> None:
    if not has_pango():
        raise BuildError(NO_PANGO)


def to_pdf(html: str, day: dt.date, results: bytes, remark: Callable[[str], object] = str) -> bytes:
    """PDF/A-3a, with `results` attached. Every date in it is `day`. Raises if it has a hole."""
    pdf, holes = _written(html, day, results)
    if holes.letters:
        letters = ", ".join(f"U+{ord(letter):04X}" for letter in sorted(holes.letters)[:10])
        raise BuildError(
            f"No font on this machine can print {letters} in a PDF; `reporter check` says where"
            " it stands. Take it out, install a font that has it, or give --format html,xlsx."
        )
    if holes.pictures:
        raise BuildError(f"The PDF would lack a picture: {holes.pictures[0]}")
    for text in dict.fromkeys(holes.remarks):
        remark(text)
    return pdf


def holes_in(html: str) -> Holes:
    return _written(html, dt.date(2000, 1, 1), b"{}")[1]


def _written(html: str, day: dt.date, results: bytes) -> tuple[bytes, Holes]:
    require_pango()
    from weasyprint import HTML, Attachment
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import FatalURLFetchingError

    html, fetcher = _with_fetcher(embed.with_fallback_fonts(html))
    moment = dt.datetime.combine(day, dt.time(), dt.UTC)
    attached = Attachment(
        string=results,
        name=RESULTS,
        description="Every figure of this document, unrounded",
        relationship="Data",
        created=moment,
        modified=moment,
    )
    fonts, pdf = FontConfiguration(), b""
    with _logged_holes() as holes, _fixed_clock(day):
        try:
            pdf = HTML(string=html, url_fetcher=fetcher).write_pdf(
                font_config=fonts,
                pdf_variant="pdf/a-3a",
                attachments=[attached],
                finisher=_finish,
            )
        except FatalURLFetchingError as error:
            holes.pictures.append(f"the page asks for something outside itself. {error}")
        finally:
            # Its temporary folder must not wait for a collection that may never come.
            fonts.__del__()
    return pdf, holes


def _finish(_: object, pdf: Any) -> None:
    for stream in pdf.objects:
        if hasattr(stream, "extra"):
            _unsmooth(stream.extra)
            _compress(stream)


def _unsmooth(picture: dict[str, Any]) -> None:
    """PDF/A forbids a picture to ask for smoothing, which one inside an SVG always does."""
    for entries in (picture, getattr(picture.get("SMask"), "extra", {})):
        if "Interpolate" in entries:
            entries["Interpolate"] = "false"


def _compress(stream: Any) -> None:
    """Left to itself, WeasyPrint does this twice and at the slowest level: a tenth of its time."""
    if stream.compress:
        stream.compress = False
        data = stream.data.partition(b"\nstream\n")[2].removesuffix(b"\nendstream")
        stream.stream, stream.extra["Filter"] = [zlib.compress(data, 5)], "/FlateDecode"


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
def _logged_holes() -> Iterator[Holes]:
    holes = Holes()

    def keep(record: logging.LogRecord) -> bool:
        # A picture is named by its data: URL, which may be megabytes long.
        message = re.sub(r"data:\S{40,}", "data:…", record.getMessage())[:200]
        if message.startswith(_MISSING_GLYPH):
            holes.letters.add(chr(int(message.rpartition("U+")[2].rstrip(")"), 16)))
        elif message.startswith(_LOST_PICTURE):
            holes.pictures.append(message)
        elif record.levelno >= logging.WARNING and not message.startswith(_HARMLESS):
            holes.remarks.append(message)
        return False

    logger = logging.getLogger("weasyprint")
    level = logger.level
    # A program that has silenced WeasyPrint must not silence the holes too.
    logger.setLevel(logging.WARNING)
    logger.addFilter(keep)
    try:
        yield holes
    finally:
        logger.setLevel(level)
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
