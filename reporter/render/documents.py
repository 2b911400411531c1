"""Which documents there are, and making those that are asked for."""

import datetime as dt
import unicodedata
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from reporter.base.workers import Workers
from reporter.errors import BuildError
from reporter.render import embed, pages, pdf
from reporter.results import Results
from reporter.results.parsing import AnyResults
from reporter.results.replication import Replication

# The kind of results that each report is made from.
_KINDS = {"supervisory": "bank", "board": "bank", "audit": "bank", "sector": "sector"}
RETURNS = "returns"
REPORTS = (*_KINDS, RETURNS)
FORMATS = ("pdf", "html", "xlsx", "json")
WORKBOOK = "results.xlsx"


@dataclass(frozen=True)
class Wanted:
    reports: list[str]
    formats: list[str]
    languages: list[str]
    templates: dict[str, str] = field(default_factory=dict)  # the bank's own
    returns: bool | None = None  # None: only for a bank that files them

    @property
    def media(self) -> list[str]:
        return [one for one in self.formats if one in ("pdf", "html")]


@dataclass
class Rendered:
    files: dict[str, bytes] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def check_machine(formats: Collection[str]) -> None:
    """Fail before the long work, not after it."""
    if "pdf" in formats:
        pdf.require_pango()


class Job(NamedTuple):
    """One report in one language, or with no `report` the workbook."""

    name: str
    report: str = ""
    language: str = ""


def prepare(wanted: Wanted, workers: Workers) -> None:
    """Has as many helpers get ready as one bank's documents can keep busy."""
    if count := len(wanted.reports) * len(wanted.languages) * bool(wanted.media):
        workers.get_ready(count - ("xlsx" not in wanted.formats), partial(_prepare, wanted))


def _prepare(wanted: Wanted) -> None:
    """What a process can do for the longest report before there are any figures."""
    from reporter.render import charts, svg  # noqa: F401

    check_machine(wanted.formats)
    pages.prepare(wanted.reports[0])


def render(
    results: AnyResults,
    data: bytes,
    wanted: Wanted,
    progress: Callable[[str], None],
    workers: Workers | None = None,
) -> Rendered:
    """Those of the wanted reports that these results are for. `data` is their `results.json`."""
    reports = reports_of(results, wanted.reports) if wanted.media else []
    jobs = [
        Job(f"{one}-{language}", one, language) for one in reports for language in wanted.languages
    ]
    jobs += [Job(WORKBOOK)] * ("xlsx" in wanted.formats)
    jobs += [Job(RETURNS, RETURNS)] * _has_returns(results, wanted)
    longest_first = sorted(jobs, key=lambda job: job.report in ("board", RETURNS, ""))
    work = partial(_make, results, data, wanted)
    made = (workers or Workers()).map(
        work, longest_first, lambda job: progress(f"Writing {job.name}")
    )
    in_order = [made[longest_first.index(job)] for job in jobs]
    return Rendered(
        {name: file for one in in_order for name, file in one.files.items()},
        list(dict.fromkeys(text for one in in_order for text in one.warnings)),
    )


def _has_returns(results: AnyResults, wanted: Wanted) -> bool:
    if not (isinstance(results, Results) and results.returns):
        return False
    files = bool(results.returns.corep and results.returns.corep.lei)
    return files if wanted.returns is None else wanted.returns


def _make(results: AnyResults, data: bytes, wanted: Wanted, job: Job) -> Rendered:
    day = dt.date(2000, 1, 1) if isinstance(results, Replication) else results.as_of
    if not job.report:
        from reporter.render.workbook import to_workbook

        return Rendered({job.name: to_workbook(results, day)})
    if job.report == RETURNS and isinstance(results, Results):
        from reporter.render.returns.files import make_returns

        return Rendered(*make_returns(results, wanted.languages, asked=bool(wanted.returns)))
    rendered = Rendered()
    made = pages.render_pages(job.report, results, job.language, wanted.media, wanted.templates)
    if "pdf" in made:
        logo_url = results.style.logo if results.style else None
        page = _with_printed_logo(made["pdf"], logo_url, rendered.warnings)
        rendered.files[f"{job.name}.pdf"] = pdf.to_pdf(
            page, day, data, lambda text: rendered.warnings.append(f"In {job.name}.pdf: {text}")
        )
    if "html" in made:
        rendered.files[f"{job.name}.html"] = made["html"].encode()
    letters = embed.uncovered(made[wanted.media[0]])
    if any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in letters):
        rendered.warnings.append(
            "Text that runs from right to left may come out in the wrong order, above all in"
            " charts and beside figures. Look at every page."
        )
    if letters := embed.left_to_machine("".join(letters)):
        rendered.warnings.append(
            f"The shipped fonts lack {' '.join(letters[:10])}: in {job.name} these letters rest on"
            " this machine's fonts, and may be missing from the charts."
        )
    return rendered


def _with_printed_logo(page: str, url: str | None, warnings: list[str]) -> str:
    if not url:
        return page
    from reporter.render import logo

    try:
        printed = logo.for_print(url)
    except logo.UnprintableLogo as error:
        raise BuildError(f"The logo will not print: {error}. Give --format html,xlsx.") from None
    if printed.lost_font:
        warnings.append(
            "The logo's lettering asks for a font that is not in its file, and is printed in"
            " another. Save the logo as a PNG, or with its text as outlines."
        )
    return page.replace(url, printed.url)


def reports_of(results: AnyResults, wanted: Collection[str]) -> list[str]:
    if isinstance(results, Replication):
        return ["replication"]
    no_book = isinstance(results, Results) and not results.book
    return [
        report
        for report in wanted
        if _KINDS[report] == results.kind and not (report == "board" and no_book)
    ]
