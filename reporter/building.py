"""Computes and renders a project into the files of its bundle, a sector's banks in parallel."""

import multiprocessing
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial

from reporter.evidence.manifest import assemble, bank_folders
from reporter.load.files import Originals
from reporter.load.project import Project
from reporter.load.sector import Sector
from reporter.pipeline import bank, sector
from reporter.render import documents
from reporter.render.documents import Wanted
from reporter.results import Results
from reporter.results.parsing import RESULTS
from reporter.results.replication import Replication
from reporter.results.sector import SectorResults

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Built:
    """`files` is the whole bundle, by path; `documents` are those that a reader opens."""

    results: Results | SectorResults | Replication
    files: dict[str, bytes] = field(default_factory=dict)
    documents: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def silently(_: str) -> None:
    """A `Progress` that shows nothing."""


def compute(project: Project | Sector, jobs: int) -> Results | SectorResults:
    if isinstance(project, Project):
        return bank.run(project, silently)
    return _sector_results(project, dict(_banks(project, None, jobs, silently)))


def build(project: Project | Sector, wanted: Wanted, jobs: int, progress: Progress) -> Built:
    if isinstance(project, Project):
        return bundled(bank.run(project, progress), project.originals, wanted, progress)
    banks = dict(_banks(project, wanted, jobs, progress))
    inner = {
        f"{folder}/{path}": data
        for folder, one in banks.items()
        for path, data in one.files.items()
    }
    built = bundled(_sector_results(project, banks), project.originals, wanted, progress, inner)
    warnings = [text for one in (*banks.values(), built) for text in one.warnings]
    return replace(built, warnings=list(dict.fromkeys(warnings)))


def bundled(
    results: Results | SectorResults | Replication,
    originals: Originals,
    wanted: Wanted,
    progress: Progress,
    inner: dict[str, bytes] | None = None,
) -> Built:
    rendered = documents.render(results, wanted, progress)
    files = {**rendered.files, RESULTS: results.to_json()}
    flags = {} if isinstance(results, Replication) else {"as_of": results.as_of.isoformat()}
    return Built(
        results, assemble(files | (inner or {}), originals, flags), list(files), rendered.warnings
    )


def _banks(
    project: Sector, wanted: Wanted | None, jobs: int, progress: Progress
) -> Iterator[tuple[str, Built]]:
    folders = bank_folders([one.bank.name for one in project.banks])
    work = partial(_one_bank, wanted=wanted)
    # Spawned, as on Windows and macOS, so that every system runs the same code.
    pool = (
        ProcessPoolExecutor(min(jobs, len(folders)), multiprocessing.get_context("spawn"))
        if jobs > 1
        else None
    )
    try:
        progress(f"Bank 1 of {len(folders)}")
        for count, built in enumerate((pool.map if pool else map)(work, project.banks), 1):
            yield folders[count - 1], built
            if count < len(folders):
                progress(f"Bank {count + 1} of {len(folders)}")
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)


def _one_bank(project: Project, wanted: Wanted | None) -> Built:
    return build(project, wanted, 1, silently) if wanted else Built(bank.run(project, silently))


def _sector_results(project: Sector, banks: dict[str, Built]) -> SectorResults:
    results = {
        folder: one.results for folder, one in banks.items() if isinstance(one.results, Results)
    }
    return sector.summarise(project, results)
