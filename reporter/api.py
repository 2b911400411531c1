"""The functions behind the commands."""

import dataclasses
import datetime as dt
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from reporter.base.workers import Workers
from reporter.errors import Fault, InputError, suggest
from reporter.evidence import signing
from reporter.evidence.archive import breaks_in_chain, latest_before
from reporter.evidence.bundle import check_destination, write_bundle
from reporter.evidence.provenance import with_evidence
from reporter.evidence.stored import refuse_changed_results
from reporter.load.files import Earlier, Files, read_file
from reporter.load.project.bank import Project
from reporter.load.project.entry import files_of, open_project
from reporter.load.project.sector import Sector
from reporter.load.project.style import read_templates
from reporter.load.project.texts import own_texts
from reporter.load.size_limits import RESULTS_BYTES
from reporter.pipeline import bank
from reporter.render import documents, overrides, pdf
from reporter.render.finding_codes import refuse_unknown_findings
from reporter.render.languages import languages as known_languages
from reporter.results import Results
from reporter.results.document import InputSummary
from reporter.results.parsing import RESULTS, AnyResults, parse_results
from reporter.results.sector import SectorResults
from reporter.var.methods import METHODS
from reporter.workflows import building, verifying
from reporter.workflows.building import Progress, silently
from reporter.workflows.rerendering import render_again

Names: TypeAlias = Iterable[str] | None
Config: TypeAlias = str | PathLike[str] | Mapping[str, Any]

_OUTPUTS = Path("outputs")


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
    config: Config,
    *,
    inputs: Mapping[str, Any] | None = None,
    as_of: dt.date | None = None,
    previous: str | PathLike[str] | None = None,
    jobs: int = 1,
) -> Results | SectorResults:
    """Every figure of the project whose settings are `config`, or are there. Nothing is written."""
    return building.compute(_open(config, as_of, previous, inputs), _counted(jobs))[0]


def check(
    config: str | PathLike[str], *, as_of: dt.date | None = None, formats: Names = None
) -> list[InputSummary]:
    """What a build would read, for each bank. It raises every fault that a build would."""
    project = open_for_check(config, as_of, formats)
    return [bank.check_inputs(one.inputs) for one in _banks_of(project)]


def open_for_check(
    config: str | PathLike[str], as_of: dt.date | None = None, formats: Names = None
) -> Project | Sector:
    project = _open(config, as_of)
    if "pdf" in _chosen("format", formats, documents.FORMATS) and pdf.has_pango():
        _preflight(project)
    return project


def build(
    config: Config,
    *,
    inputs: Mapping[str, Any] | None = None,
    as_of: dt.date | None = None,
    out: str | PathLike[str] | None = None,
    reports: Names = None,
    formats: Names = None,
    languages: Names = None,
    previous: str | PathLike[str] | None = None,
    replace: bool = False,
    sign: str | PathLike[str] | None = None,
    jobs: int = 1,
    progress: Progress | None = None,
) -> Bundle:
    """Compute, render, and write the bundle to `out`, or else to `outputs/<as_of>`."""
    wanted, progress = _wanted(reports, formats, languages), progress or silently
    key = None if sign is None else signing.read_key(Path(sign))
    archive = _OUTPUTS if out is None else Path(out).parent
    with Workers(_counted(jobs)) as workers:
        documents.prepare(wanted, workers)
        progress("Reading the inputs")
        project = _open(config, as_of, previous, inputs, archive)
        _check_wanted(project, wanted, named=bool(reports))
        folder = _OUTPUTS / project.inputs.as_of.isoformat() if out is None else Path(out)
        check_destination(folder, replace=replace)
        # Fewer reports may never print the text at fault, so for those the PDF itself decides.
        if "pdf" in wanted.formats:
            _preflight(project, texts="audit" in wanted.reports)
        wanted = dataclasses.replace(wanted, templates=project.house.templates)
        built = building.build(project, wanted, workers, progress)
    if _is_latest(previous):
        earlier = (one.inputs.previous for one in _banks_of(project))
        previous_results = next((one.results for one in earlier if one), None)
        built.warnings.extend(breaks_in_chain(archive, previous_results, project.inputs.as_of))
    if key:
        progress("Signing")
        built = dataclasses.replace(built, files=signing.sign_bundle(built.files, key))
    return _write(built, folder, progress, replace=replace)


def verify(
    bundle: str | PathLike[str],
    *,
    recompute: bool = False,
    documents: bool = False,
    templates: str | PathLike[str] | None = None,
    certificate: str | PathLike[str] | None = None,
    jobs: int = 1,
) -> verifying.Verification:
    """Check every file against the manifest; on request, figures, documents and signatures too."""
    trusted = None if certificate is None else Path(certificate)
    found = verifying.verify(
        Path(bundle), recompute=recompute, certificate=trusted, jobs=_counted(jobs)
    )
    if not (documents and found.files):
        return found
    own = _own_templates(None if templates is None else Path(templates), Files(Path()))
    return verifying.with_documents(found, Path(bundle), own, jobs)


def render(
    bundle: Path,
    out: Path,
    reports: Names,
    formats: Names,
    languages: Names,
    templates: Path | None,
    jobs: int,
    progress: Progress,
) -> documents.Rendered:
    wanted = _wanted(reports, formats or set(documents.FORMATS) - {"json"}, languages)
    files = Files(Path())
    wanted = dataclasses.replace(wanted, templates=_own_templates(templates, files))
    with Workers(jobs) as workers:
        return render_again(bundle, out, wanted, files.kept.files.values(), progress, workers)


def replicate(
    *,
    out: str | PathLike[str] | None = None,
    formats: Names = None,
    languages: Names = None,
    replace: bool = False,
    progress: Progress | None = None,
) -> Bundle:
    """Recompute the five papers into a bundle at `out`, or else at `outputs/replication`."""
    from reporter.replication.papers import replicate_papers

    wanted, progress = _wanted(None, formats, languages), progress or silently
    folder = _OUTPUTS / "replication" if out is None else Path(out)
    check_destination(folder, replace=replace)
    progress("Recomputing the papers")
    results, originals = replicate_papers()
    built = building.bundled(with_evidence(results, originals, None), originals, wanted, progress)
    return _write(built, folder, progress, replace=replace)


def load_results(path: str | PathLike[str]) -> AnyResults:
    """Read `results.json`, given it or its bundle."""
    file = Path(path, RESULTS) if Path(path).is_dir() else Path(path)
    return parse_results(read_file(file, str(file), RESULTS_BYTES).data, str(file))


def _open(
    config: Config,
    as_of: dt.date | None,
    previous: str | PathLike[str] | None = None,
    inputs: Mapping[str, Any] | None = None,
    archive: Path = _OUTPUTS,
) -> Project | Sector:
    for name, value, kind, wanted in (
        ("config", config, str | PathLike | Mapping, "a path, or a dict of settings"),
        ("as_of", as_of, dt.date | None, "a datetime.date"),
        ("previous", previous, str | PathLike | None, "the path of a bundle"),
        ("inputs", inputs, Mapping | None, "a dict, such as {'positions': table}"),
    ):
        if not isinstance(value, kind) or value is pd.NaT:
            raise InputError(Fault("usage", f"`{name}` is not valid.", f"Give {wanted}."))
    as_of = as_of.date() if isinstance(as_of, dt.datetime) else as_of
    earlier: Earlier = None
    if _is_latest(previous):
        earlier = partial(latest_before, archive)
    elif previous is not None:
        refuse_changed_results(earlier := Path(previous))
    settings = config if isinstance(config, Mapping) else Path(config)
    files = files_of(settings, earlier, inputs)
    project = open_project(files, as_of, METHODS, bank.check_inputs)
    overrides.check(project.house.templates)
    for one in _banks_of(project):
        explained = [one.finding for one in one.inputs.settings.explanations if one.finding]
        refuse_unknown_findings(explained, project.originals.settings.name)
    return project


def _is_latest(previous: str | PathLike[str] | None) -> bool:
    """A bundle may itself be called so."""
    return previous is not None and str(previous) == "latest" and not Path(previous).exists()


def _own_templates(folder: Path | None, files: Files) -> dict[str, str]:
    own = read_templates(folder.as_posix(), files) if folder else {}
    overrides.check(own)
    return own


def _banks_of(project: Project | Sector) -> list[Project]:
    return project.banks if isinstance(project, Sector) else [project]


def _check_wanted(project: Project | Sector, wanted: documents.Wanted, *, named: bool) -> None:
    """Only a report that was `named` must be possible."""
    if named and "sector" in wanted.reports and isinstance(project, Project):
        cause, remedy = "the sector report needs several banks.", "Give the inputs a `bank` column."
        raise InputError(Fault("usage", cause, remedy))
    has_board = named and "board" in wanted.reports
    has_positions = any(one.inputs.positions for one in _banks_of(project))
    if (has_board or wanted.returns) and not has_positions:
        cause = "the board pack needs positions." if has_board else "the returns need positions."
        raise InputError(Fault("usage", cause, "Name a file under `positions`."))


def _preflight(project: Project | Sector, *, texts: bool = True) -> None:
    from reporter.render import preflight

    style = project.house.style
    preflight.check(
        (text for one in _banks_of(project) if texts for text in own_texts(one)),
        style.logo if style else None,
        project.inputs.settings.style.logo,
    )


def _counted(jobs: int) -> int:
    if not isinstance(jobs, int) or jobs < 1:
        raise InputError(Fault("usage", "`jobs` is no count.", "Give 1 or more."))
    return jobs


def _write(built: building.Built, folder: Path, progress: Progress, *, replace: bool) -> Bundle:
    progress("Writing the bundle")
    written = write_bundle(folder, built.files, replace=replace)
    paths = [folder / name for name in built.documents]
    return Bundle(folder, paths, built.results, written.unchanged, written.revision, built.warnings)


def _wanted(reports: Names, formats: Names, languages: Names) -> documents.Wanted:
    chosen = _chosen("report", reports, documents.REPORTS)
    wanted = documents.Wanted(
        [report for report in chosen if report != documents.RETURNS],
        _chosen("format", formats, documents.FORMATS),
        _chosen("language", languages or ["en"], known_languages()),
        returns=None if reports is None else documents.RETURNS in chosen,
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
