"""Whether a bundle's documents say what its `results.json` says."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from reporter.base.resources import DISTRIBUTION
from reporter.base.workers import Workers
from reporter.evidence import readback
from reporter.evidence.document_changes import TextChange, changes, is_document
from reporter.evidence.provenance import versions
from reporter.evidence.stored import Bundled
from reporter.render import documents, pdf
from reporter.render.headlines import headline_figures
from reporter.render.languages import languages
from reporter.results.parsing import RESULTS, AnyResults, parse_results
from reporter.workflows.building import silently

_REPORT = re.compile(r"(supervisory|board|audit|sector|replication)-(\w+)\.(pdf|html)")


@dataclass
class Proofread:
    """Each by its path in the bundle. Only `changes` are a failure.

    The whole text of those `in_full` was compared. Those `in_brief` have their key figures and
    attached results checked, and `why_brief` says why no more. The rest are `not_read`.
    """

    changes: dict[str, list[TextChange]] = field(default_factory=dict)
    in_full: list[str] = field(default_factory=list)
    in_brief: list[str] = field(default_factory=list)
    not_read: list[str] = field(default_factory=list)
    why_brief: list[str] = field(default_factory=list)


def proofread(bundle: Bundled, templates: Mapping[str, str], jobs: int) -> Proofread:
    found = Proofread()
    paths = [path for path in bundle.manifest.files if is_document(path) and path in bundle.files]
    for folder in dict.fromkeys(map(_bundle_of, paths)):
        own = {
            path.removeprefix(folder): bundle.files[path]
            for path in paths
            if _bundle_of(path) == folder
        }
        data = bundle.files[folder + RESULTS]
        results = parse_results(data, folder + RESULTS)
        obstacle = _obstacle(bundle, results, templates)
        again = {} if obstacle else _rendered(results, data, list(own), templates, jobs)
        found.why_brief += [obstacle] if obstacle and obstacle not in found.why_brief else []
        for name, stored in own.items():
            wrong = list(_attached(stored, data)) if name.endswith(".pdf") else []
            if name in again:
                found.in_full.append(folder + name)
                wrong += changes(name, stored, again[name])
            elif report := _REPORT.fullmatch(name):
                found.in_brief.append(folder + name)
                wrong += _lacking_figures(stored, results, *report.groups())
            else:
                found.not_read.append(folder + name)
            if wrong:
                found.changes[folder + name] = wrong
    return found


def _bundle_of(path: str) -> str:
    inner = re.match("banks/[^/]+/", path)
    return inner[0] if inner else ""


def _obstacle(bundle: Bundled, results: AnyResults, templates: Mapping[str, str]) -> str | None:
    """Why the documents cannot be made again as they were."""
    stated = results.evidence.versions if results.evidence else {}
    release = stated.get(DISTRIBUTION, bundle.manifest.product.get("version"))
    if release != versions()[DISTRIBUTION]:
        return f"They are of release {release}, whose wording differs."
    if results.style and results.style.templates and not templates:
        return (
            "They were made with the bank's own templates, and nothing in a bundle is run unasked:"
            " name their folder with --templates."
        )
    return None


def _rendered(
    results: AnyResults, data: bytes, names: list[str], templates: Mapping[str, str], jobs: int
) -> dict[str, bytes]:
    reports = [found.groups() for name in names if (found := _REPORT.fullmatch(name))]
    formats = {posixpath.splitext(name)[1][1:] for name in names if "/" not in name}
    wanted = documents.Wanted(
        [one for one in documents.REPORTS if one in {report for report, _, _ in reports}],
        [one for one in documents.FORMATS if one in formats and (one != "pdf" or pdf.has_pango())],
        [one for one in languages() if any(f"-{one}." in name for name in names)] or ["en"],
        dict(templates),
        returns=any(name.startswith("returns/open-position") for name in names),
    )
    with Workers(jobs) as workers:
        return documents.render(results, data, wanted, silently, workers).files


def _attached(stored: bytes, results: bytes) -> Iterator[TextChange]:
    try:
        attached = readback.pdf_attachments(stored)
    except readback.Unreadable:
        attached = {}
    if attached.get(RESULTS) != results:
        yield TextChange("attachment", "other results, or none", f"the bundle's {RESULTS}")


def _lacking_figures(
    stored: bytes, results: AnyResults, report: str, language: str, medium: str
) -> list[TextChange]:
    try:
        text = (
            readback.html_page(stored).text
            if medium == "html"
            else " ".join(word for page in readback.pdf_pages(stored) for word in page)
        )
    except readback.Unreadable:
        text = ""
    text = "".join(text.split())
    return [
        TextChange(name, "", figure)
        for name, figure in headline_figures(results, report, language).items()
        if "".join(figure.split()) not in text
    ]
