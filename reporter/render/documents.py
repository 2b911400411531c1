"""Which documents there are, and making those that are asked for."""

import datetime as dt
import itertools
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from reporter.render import embed, pdf
from reporter.render.pages import languages, render_page
from reporter.results import Results
from reporter.results.replication import Replication
from reporter.results.sector import SectorResults

__all__ = ["FORMATS", "REPORTS", "Rendered", "Wanted", "check_machine", "languages", "render"]

# The kind of results that each report is made from.
_KINDS = {"supervisory": "bank", "board": "bank", "sector": "sector", "replication": "replication"}
REPORTS = ("supervisory", "board", "sector")
FORMATS = ("pdf", "html", "json")


@dataclass(frozen=True)
class Wanted:
    reports: list[str]
    formats: list[str]
    languages: list[str]


@dataclass
class Rendered:
    files: dict[str, bytes] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def check_machine(formats: Collection[str]) -> None:
    """Fail before the long work, not after it."""
    if "pdf" in formats:
        pdf.require_pango()


def render(
    results: Results | SectorResults | Replication, wanted: Wanted, progress: Callable[[str], None]
) -> Rendered:
    """Those of the wanted reports that these results are for."""
    rendered, formats = Rendered(), wanted.formats
    if not {"pdf", "html"} & set(formats):
        return rendered
    reports = [report for report in wanted.reports if _KINDS[report] == results.kind]
    if isinstance(results, Results) and not results.book and "board" in reports:
        reports.remove("board")
    day = dt.date(2000, 1, 1) if isinstance(results, Replication) else results.as_of
    for report, language in itertools.product(reports, wanted.languages):
        name = f"{report}-{language}"
        progress(f"Writing {name}")
        html = render_page(f"{report}/report.html", results, language)
        if letters := embed.uncovered(html):
            rendered.warnings.append(
                f"The shipped fonts lack {' '.join(letters[:10])}: in {name} these letters rest on"
                " this machine's fonts, and may be missing from the charts."
            )
        if "pdf" in formats:
            progress(f"Laying out {name}.pdf")
            rendered.files[f"{name}.pdf"] = pdf.to_pdf(html, day)
        if "html" in formats:
            rendered.files[f"{name}.html"] = html.encode()
    return rendered
