"""Which documents there are, and making those that are asked for."""

import datetime as dt
import itertools
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from reporter.render import embed, pdf
from reporter.render.pages import render_page
from reporter.results import Results
from reporter.results.parsing import AnyResults
from reporter.results.replication import Replication

# The kind of results that each report is made from.
_KINDS = {"supervisory": "bank", "board": "bank", "audit": "bank", "sector": "sector"}
REPORTS = tuple(_KINDS)
FORMATS = ("pdf", "html", "xlsx", "json")
WORKBOOK = "results.xlsx"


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
    results: AnyResults, data: bytes, wanted: Wanted, progress: Callable[[str], None]
) -> Rendered:
    """Those of the wanted reports that these results are for. `data` is their `results.json`."""
    rendered, formats = Rendered(), wanted.formats
    day = dt.date(2000, 1, 1) if isinstance(results, Replication) else results.as_of
    reports = reports_of(results, wanted.reports) if {"pdf", "html"} & set(formats) else []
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
            rendered.files[f"{name}.pdf"] = pdf.to_pdf(html, day, data)
        if "html" in formats:
            rendered.files[f"{name}.html"] = html.encode()
    if "xlsx" in formats:
        from reporter.render.workbook import to_workbook

        progress(f"Writing {WORKBOOK}")
        rendered.files[WORKBOOK] = to_workbook(results, day)
    return rendered


def reports_of(results: AnyResults, wanted: Collection[str]) -> list[str]:
    if isinstance(results, Replication):
        return ["replication"]
    no_book = isinstance(results, Results) and not results.book
    return [
        report
        for report in wanted
        if _KINDS[report] == results.kind and not (report == "board" and no_book)
    ]
