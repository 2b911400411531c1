"""Which documents there are, and making those that are asked for."""

import itertools
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from reporter.render import embed, pdf
from reporter.render.pages import languages, render_page
from reporter.results import Results

__all__ = ["FORMATS", "REPORTS", "Rendered", "check_machine", "languages", "render"]

REPORTS = ("supervisory",)
FORMATS = ("pdf", "html", "json")


@dataclass
class Rendered:
    files: dict[str, bytes] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def check_machine(formats: Collection[str]) -> None:
    """Fail before the long work, not after it."""
    if "pdf" in formats:
        pdf.require_pango()


def render(
    results: Results,
    reports: Collection[str],
    formats: Collection[str],
    languages: Collection[str],
    progress: Callable[[str], None],
) -> Rendered:
    rendered = Rendered()
    if not {"pdf", "html"} & set(formats):
        return rendered
    for report, language in itertools.product(reports, languages):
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
            rendered.files[f"{name}.pdf"] = pdf.to_pdf(html, results.as_of)
        if "html" in formats:
            rendered.files[f"{name}.html"] = html.encode()
    return rendered
