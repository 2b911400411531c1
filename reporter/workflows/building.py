"""Computes and renders a project into the files of its bundle, a sector's banks in parallel."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from reporter.base.workers import Workers
from reporter.errors import InputError
from reporter.evidence.forms import Filler
from reporter.evidence.layout import bank_folders, lay_out
from reporter.evidence.manifest import assemble
from reporter.evidence.provenance import versions, with_evidence
from reporter.load.files import Originals
from reporter.load.project.bank import Project
from reporter.load.project.regulator_forms import Form
from reporter.load.project.sector import Sector
from reporter.pipeline import bank, sector
from reporter.render import documents
from reporter.render.documents import Wanted
from reporter.results import Results
from reporter.results.parsing import RESULTS, AnyResults
from reporter.results.replication import Replication
from reporter.results.sector import SectorResults

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Built:
    """`files` is the whole bundle, by path; `documents` are those that a reader opens."""

    results: AnyResults
    files: dict[str, bytes] = field(default_factory=dict)
    documents: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def silently(_: str) -> None:
    """A `Progress` that shows nothing."""


def compute(
    project: Project | Sector, jobs: int
) -> tuple[Results | SectorResults, dict[str, AnyResults]]:
    """And for a sector, each bank's results by its folder."""
    if isinstance(project, Project):
        return _bank_results(project, silently, jobs), {}
    with Workers(jobs) as workers:
        banks = _banks(project, None, workers, silently)
    return _sector_results(project, banks), {folder: one.results for folder, one in banks.items()}


def build(project: Project | Sector, wanted: Wanted, workers: Workers, progress: Progress) -> Built:
    if isinstance(project, Project):
        results = _bank_results(project, progress, workers.jobs)
        forms = _filled(project.forms, results)
        return bundled(results, project.originals, wanted, progress, forms, workers)
    banks = _banks(project, wanted, workers, progress)
    inner = {
        f"{folder}/{path}": data
        for folder, one in banks.items()
        for path, data in one.files.items()
    }
    warnings = [text for one in banks.values() for text in one.warnings]
    whole = _sector_results(project, banks)
    more = Built(whole, inner, [], warnings)
    return bundled(whole, project.originals, wanted, progress, more, workers)


def bundled(
    results: AnyResults,
    originals: Originals,
    wanted: Wanted,
    progress: Progress,
    more: Built | None = None,
    workers: Workers | None = None,
) -> Built:
    """`more` has what else goes into the bundle."""
    data, more = results.to_json(), more or Built(results)
    rendered = documents.render(results, data, wanted, progress, workers)
    files = {**rendered.files, RESULTS: data}
    flags = {} if isinstance(results, Replication) else {"as_of": results.as_of.isoformat()}
    return Built(
        results,
        assemble(files | more.files, lay_out(originals), versions(), flags),
        [*files, *more.documents],
        list(dict.fromkeys(more.warnings + rendered.warnings)),
    )


def _bank_results(project: Project, progress: Progress, jobs: int = 1) -> Results:
    results = bank.run(project.inputs, project.house.style, progress, jobs)
    return with_evidence(results, project.originals, project.inputs.settings)


def _filled(forms: Sequence[Form], results: Results) -> Built:
    filler = Filler(results)
    files = {f"forms/{form.name}": filler.fill(form) for form in forms}
    remarks = {
        "these have no figure and took their `or`": filler.defaulted,
        "these have no figure in some rows, and are empty there": filler.left_empty,
        "these lists have no rows": filler.without_rows,
    }
    warnings = [
        f"In the forms of {results.bank.name}, {remark}: {', '.join(dict.fromkeys(paths))}"
        for remark, paths in remarks.items()
        if paths
    ]
    return Built(results, files, list(files), warnings)


def _banks(
    project: Sector, wanted: Wanted | None, workers: Workers, progress: Progress
) -> dict[str, Built]:
    folders, count = (
        bank_folders([one.inputs.bank.name for one in project.banks]),
        itertools.count(1),
    )

    def starting(_: Project) -> None:
        progress(f"Bank {next(count)} of {len(folders)}")

    built = workers.map(partial(_one_bank, wanted=wanted), project.banks, starting)
    return dict(zip(folders, built, strict=True))


def _one_bank(project: Project, wanted: Wanted | None) -> Built:
    if not wanted:
        return Built(_bank_results(project, silently))
    try:
        return build(project, wanted, Workers(), silently)
    except InputError as error:
        raise InputError(
            *(fault.of_banks([project.inputs.bank.name]) for fault in error.faults)
        ) from None


def _sector_results(project: Sector, banks: Mapping[str, Built]) -> SectorResults:
    results = {
        folder: one.results for folder, one in banks.items() if isinstance(one.results, Results)
    }
    return with_evidence(
        sector.summarise(project.inputs, results, project.house.style),
        project.originals,
        project.inputs.settings,
    )
