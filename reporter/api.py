"""The functions behind the commands."""

import datetime as dt
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Annotated, TypeAlias

from pydantic import Field, TypeAdapter, ValidationError

from reporter import building
from reporter.building import Progress, silently
from reporter.errors import Fault, InputError, suggest
from reporter.evidence.bundle import check_destination, write_bundle
from reporter.evidence.manifest import RESULTS
from reporter.load.opening import open_project
from reporter.load.project import Project
from reporter.load.sector import Sector
from reporter.pipeline import bank
from reporter.render import documents
from reporter.results import Results
from reporter.results.document import Reading
from reporter.results.replication import Replication
from reporter.results.sector import SectorResults
from reporter.var.methods import METHODS

AnyResults: TypeAlias = Results | SectorResults | Replication
Names: TypeAlias = Iterable[str] | None


@dataclass(frozen=True)
class Bundle:
    """What a build wrote. `revision` is where an earlier bundle was moved, if one was."""

    path: Path
    documents: list[Path]
    results: AnyResults
    unchanged: bool
    revision: Path | None
    warnings: list[str]


def compute(
    config: str | PathLike[str], *, as_of: dt.date | None = None, jobs: int = 1
) -> Results | SectorResults:
    """Every figure of the project whose settings are at `config`. Nothing is written."""
    return building.compute(_open(config, as_of), jobs)


def check(config: str | PathLike[str], *, as_of: dt.date | None = None) -> list[Reading]:
    """What a build would read, for each bank. It raises every fault that a build would."""
    project = _open(config, as_of)
    return [bank.read(one) for one in (project.banks if isinstance(project, Sector) else [project])]


def build(
    config: str | PathLike[str],
    *,
    as_of: dt.date | None = None,
    out: str | PathLike[str] | None = None,
    reports: Names = None,
    formats: Names = None,
    languages: Names = None,
    replace: bool = False,
    jobs: int = 1,
    progress: Progress = silently,
) -> Bundle:
    """Compute, render, and write the bundle to `out`, or else to `outputs/<as_of>`."""
    wanted = _wanted(reports, formats, languages)
    progress("Reading the inputs")
    project = _open(config, as_of)
    if reports and "sector" in wanted.reports and isinstance(project, Project):
        cause, remedy = "the sector report needs several banks.", "Give the inputs a `bank` column."
        raise InputError(Fault("usage", cause, remedy))
    folder = Path("outputs", project.as_of.isoformat()) if out is None else Path(out)
    check_destination(folder)
    return _write(
        building.build(project, wanted, jobs, progress), folder, progress, replace=replace
    )


def replicate(
    *,
    out: str | PathLike[str] | None = None,
    formats: Names = None,
    replace: bool = False,
    progress: Progress = silently,
) -> Bundle:
    """Recompute the five papers into a bundle at `out`, or else at `outputs/replication`."""
    from reporter.replication.papers import replicate_papers

    wanted = documents.Wanted(["replication"], _wanted(None, formats, None).formats, ["en"])
    folder = Path("outputs", "replication") if out is None else Path(out)
    check_destination(folder)
    progress("Recomputing the papers")
    results, originals = replicate_papers()
    built = building.bundled(results, originals, wanted, progress)
    return _write(built, folder, progress, replace=replace)


def load_results(path: str | PathLike[str]) -> AnyResults:
    """Read `results.json`, given it or its bundle."""
    file = Path(path, RESULTS) if Path(path).is_dir() else Path(path)
    reader: TypeAdapter[AnyResults] = TypeAdapter(
        Annotated[AnyResults, Field(discriminator="kind")]
    )
    try:
        return reader.validate_json(file.read_bytes())
    except OSError as error:
        cause, remedy = f"the file cannot be read: {error.strerror}.", "Check the path."
    except ValidationError as error:
        first = error.errors()[0]
        field = ".".join(map(str, first["loc"]))
        cause = f"these are not results of a known format ({field}: {first['msg']})."
        remedy = "If a later release made them, upgrade to it."
    raise InputError(Fault("bad_results", cause, remedy, str(file)))


def _open(config: str | PathLike[str], as_of: dt.date | None) -> Project | Sector:
    return open_project(Path(config), as_of, METHODS, bank.read)


def _write(built: building.Built, folder: Path, progress: Progress, *, replace: bool) -> Bundle:
    progress("Writing the bundle")
    written = write_bundle(folder, built.files, replace=replace)
    paths = [folder / name for name in built.documents]
    return Bundle(folder, paths, built.results, written.unchanged, written.revision, built.warnings)


def _wanted(reports: Names, formats: Names, languages: Names) -> documents.Wanted:
    wanted = documents.Wanted(
        _chosen("report", reports, documents.REPORTS),
        _chosen("format", formats, documents.FORMATS),
        _chosen("language", languages or ["en"], documents.languages()),
    )
    documents.check_machine(wanted.formats)
    return wanted


def _chosen(what: str, wanted: Names, known: Collection[str]) -> list[str]:
    names = list(known) if wanted is None else [wanted] if isinstance(wanted, str) else list(wanted)
    if unknown := [name for name in names if name not in known]:
        cause = f"there is no such {what}."
        raise InputError(
            *(Fault("usage", cause, suggest(name, known), value=name) for name in unknown)
        )
    return [name for name in known if name in names]
