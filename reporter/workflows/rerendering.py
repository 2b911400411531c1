"""The documents of a stored bundle, made again from its `results.json` alone."""

from collections.abc import Callable, Iterable
from pathlib import Path

from reporter.base.workers import Workers
from reporter.errors import BuildError, Fault, InputError
from reporter.evidence.manifest import sha256
from reporter.evidence.staging import staged
from reporter.evidence.stored import Folder, damage_warnings, refuse_inside_bundle
from reporter.load.file_names import on_disk
from reporter.load.files import File, read_file
from reporter.load.size_limits import RESULTS_BYTES
from reporter.render import documents
from reporter.results.parsing import RESULTS, parse_results
from reporter.results.sector import SectorResults


def render_again(
    source: Path,
    out: Path,
    wanted: documents.Wanted,
    templates: Iterable[File],
    progress: Callable[[str], None],
    workers: Workers,
) -> documents.Rendered:
    """Of a sector's bundle, also those of its banks. Nothing in `out` is written over."""
    refuse_inside_bundle(out)
    files = Folder(source) if source.is_dir() else {}
    if source.is_dir() and RESULTS not in files:
        raise InputError(
            Fault("not_a_bundle", f"no {RESULTS} is here.", "Name a bundle.", str(source))
        )
    data = files[RESULTS] if files else read_file(source, str(source), RESULTS_BYTES).data
    results = parse_results(data, str(source))
    rendered = documents.render(results, data, wanted, progress, workers)
    rendered.warnings += damage_warnings(source)
    if results.style and results.style.templates and not wanted.templates:
        rendered.warnings.append(
            "The bank's own templates were not used, since nothing in a bundle is run unasked."
            " They are among its inputs; name their folder with --templates."
        )
    stored = {one.sha256 for one in results.evidence.inputs} if results.evidence else set()
    if foreign := [one.name for one in templates if sha256(one.data) not in stored]:
        rendered.warnings.append(
            "These templates are not the bundle's, so the documents may say what the originals"
            f" do not: {', '.join(foreign)}"
        )
    rendered.files |= {RESULTS: data} if "json" in wanted.formats else {}
    for bank in results.banks if files and isinstance(results, SectorResults) else ():
        if (path := f"{bank.bundle}/{RESULTS}") not in files:
            rendered.warnings.append(f"The bundle lacks {path}: that bank is not rendered.")
            continue
        own = documents.render(
            parse_results(files[path], path), files[path], wanted, progress, workers
        )
        rendered.files |= {f"{bank.bundle}/{name}": one for name, one in own.files.items()}
        rendered.warnings += own.warnings
    if not rendered.files:
        cause = "none of the reports asked for can be made from these results."
        raise InputError(Fault("usage", cause, "Leave out --report.", str(source)))
    _write(out, rendered.files)
    return rendered


def _write(out: Path, files: dict[str, bytes]) -> None:
    paths = {name: out / on_disk(name) for name in files}
    try:
        if clashes := [p for n, p in paths.items() if p.exists() and p.read_bytes() != files[n]]:
            cause, remedy = "a different file is here.", "Give --out another folder."
            raise InputError(*(Fault("exists", cause, remedy, str(path)) for path in clashes))
        with staged(out.resolve() / "documents", files) as staging:
            for name, path in paths.items():
                path.parent.mkdir(parents=True, exist_ok=True)
                (staging / on_disk(name)).replace(path)
    except OSError as error:
        raise BuildError(f"The documents could not be written to {out}: {error}.") from error
