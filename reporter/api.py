"""The functions behind the commands."""

import datetime as dt
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from pydantic import ValidationError

from reporter import pipeline
from reporter.errors import Fault, InputError, suggest
from reporter.evidence.bundle import check_destination, write_bundle
from reporter.evidence.manifest import assemble
from reporter.load.project import load_project
from reporter.render import documents
from reporter.results import Results
from reporter.results.document import Reading
from reporter.var.methods import METHODS

RESULTS = "results.json"


@dataclass(frozen=True)
class Bundle:
    """What a build wrote. `revision` is where an earlier bundle was moved, if one was."""

    path: Path
    documents: list[Path]
    results: Results
    unchanged: bool
    revision: Path | None
    warnings: list[str]


def compute(config: str | PathLike[str], *, as_of: dt.date | None = None) -> Results:
    """Every figure of the project whose settings are at `config`. Nothing is written."""
    return pipeline.run(load_project(Path(config), METHODS, as_of), lambda _: None)


def check(config: str | PathLike[str], *, as_of: dt.date | None = None) -> Reading:
    """What a build would read. It raises every fault that a build would."""
    return pipeline.read(load_project(Path(config), METHODS, as_of))


def build(
    config: str | PathLike[str],
    *,
    as_of: dt.date | None = None,
    out: str | PathLike[str] | None = None,
    reports: Iterable[str] | None = None,
    formats: Iterable[str] | None = None,
    languages: Iterable[str] | None = None,
    replace: bool = False,
    progress: Callable[[str], None] = lambda _: None,
) -> Bundle:
    """Compute, render, and write the bundle to `out`, or else to `outputs/<as_of>`."""
    reports = _chosen("report", reports, documents.REPORTS)
    formats = _chosen("format", formats, documents.FORMATS)
    languages = _chosen("language", languages or ["en"], documents.languages())
    documents.check_machine(formats)

    progress("Reading the inputs")
    project = load_project(Path(config), METHODS, as_of)
    folder = Path("outputs", project.as_of.isoformat()) if out is None else Path(out)
    check_destination(folder)
    results = pipeline.run(project, progress)
    rendered = documents.render(results, reports, formats, languages, progress)

    progress("Writing the bundle")
    files = {**rendered.files, RESULTS: results.to_json()}
    flags = {"as_of": project.as_of.isoformat()}
    written = write_bundle(folder, assemble(files, project.originals, flags), replace=replace)
    paths = [folder / name for name in files]
    return Bundle(folder, paths, results, written.unchanged, written.revision, rendered.warnings)


def load_results(path: str | PathLike[str]) -> Results:
    """Read `results.json`, given it or its bundle."""
    file = Path(path, RESULTS) if Path(path).is_dir() else Path(path)
    try:
        return Results.model_validate_json(file.read_bytes())
    except OSError as error:
        cause, remedy = f"the file cannot be read: {error.strerror}.", "Check the path."
    except ValidationError as error:
        first = error.errors()[0]
        field = ".".join(map(str, first["loc"]))
        cause = f"these are not results of a known format ({field}: {first['msg']})."
        remedy = "If a later release made them, upgrade to it."
    raise InputError(Fault("bad_results", cause, remedy, str(file)))


def _chosen(what: str, wanted: Iterable[str] | None, known: Collection[str]) -> list[str]:
    names = list(known) if wanted is None else [wanted] if isinstance(wanted, str) else list(wanted)
    if unknown := [name for name in names if name not in known]:
        cause = f"there is no such {what}."
        raise InputError(
            *(Fault("usage", cause, suggest(name, known), value=name) for name in unknown)
        )
    return [name for name in known if name in names]
