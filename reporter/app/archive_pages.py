"""The bundles: a month's verdict and documents, the bank's own words, and the archive."""

import datetime as dt
import posixpath
from typing import Any

from flask import Blueprint, Response, abort, request
from pydantic import ValidationError
from werkzeug.wrappers import Response as Reply

from reporter import api
from reporter.app.intake import filled_sources
from reporter.app.site import go, language, page, working, workspace
from reporter.app.workspace import Workspace
from reporter.config.explanations import OwnExplanation
from reporter.config.settings import BoardSettings
from reporter.errors import Fault, InputError
from reporter.evidence.archive import Archived, bundles_in
from reporter.evidence.difference import compare
from reporter.evidence.document_changes import between_bundles, is_document
from reporter.evidence.manifest import sha256
from reporter.render.pages import chart_url, script_hash
from reporter.results import Results
from reporter.results.key_figures import key_figures
from reporter.results.parsing import RESULTS
from reporter.workflows import differences
from reporter.workflows.history import History, read_archive

pages = Blueprint("archive", __name__)

_SHOWN = {".html": "text/html; charset=utf-8", ".pdf": "application/pdf"}


def _bundles(space: Workspace) -> dict[str, Archived]:
    """By their names in `outputs`."""
    found = bundles_in(space.outputs)[0]
    return {one.path.relative_to(space.outputs).as_posix(): one for one in found}


def _named(space: Workspace, name: str | None) -> Archived:
    return _bundles(space).get(name or "") or abort(404)


def _latest(bundles: dict[str, Archived]) -> Archived | None:
    return next((one for one in reversed(bundles.values()) if not one.is_revision), None)


def _is_outdated(space: Workspace, found: Archived) -> bool:
    """Whether the project's input files are other than those that the bundle was built from."""
    manifest = found.bundle.manifest
    stored = {name: at for places in manifest.inputs.values() for name, at in places.items()}
    names = {name for source in filled_sources(space) for name in source.files}
    paths = {at: space.folder / name for name, at in stored.items()}
    return bool(names - stored.keys()) or not all(
        path.is_file() and sha256(path.read_bytes()) == manifest.files.get(at)
        for at, path in paths.items()
    )


@pages.get("/archive")
def archive() -> str:
    with working() as space:
        bundles = _bundles(space)
        history = read_archive(space.outputs) if bundles else History()
        last = _latest(bundles)
        results = last.results() if last and not last.bundle.damage() else None
        return page(
            "archive",
            r=results if isinstance(results, Results) else None,
            history=history,
            is_outdated=bool(last and _is_outdated(space, last)),
            names={one.path: name for name, one in bundles.items()},
            chart=lambda name, *arguments: chart_url(name, arguments, results, language()),
        )


@pages.get("/bundle")
def bundle() -> str:
    with working() as space:
        name = request.args.get("name")
        found, build = _named(space, name), space.build
        results, settings = found.results(), space.settings()
        return page(
            "bundle",
            r=results,
            name=name,
            is_revision=found.is_revision,
            is_outdated=found.path == (_latest(_bundles(space)) or found).path
            and _is_outdated(space, found),
            is_damaged=bool(found.bundle.damage()),
            documents=[path for path in found.bundle.manifest.files if is_document(path)],
            folder=found.path,
            commentary=settings.plain.get("board", {}).get("commentary", ""),
            explanation_of=settings.explanation_of,
            build=build if build and build.is_done and str(build.as_of) == name else None,
        )


@pages.get("/document/<path:path>")
def document(path: str) -> Response:
    """A stored page gets an origin of its own, and may run no script but the product's."""
    files = _named(workspace(), request.args.get("bundle")).bundle.files
    if path not in files or not (is_document(path) or path == RESULTS):
        abort(404)
    kind = _SHOWN.get(posixpath.splitext(path)[1])
    response = Response(files[path], content_type=kind or "application/octet-stream")
    if not kind:
        response.headers["Content-Disposition"] = "attachment"
    policy = "default-src 'none'; form-action 'none'; base-uri 'none'; frame-ancestors 'none'"
    # A browser's own viewer shows no PDF in a sandbox.
    if kind != _SHOWN[".pdf"]:
        policy += f"; sandbox allow-scripts; script-src '{script_hash()}'"
        policy += "; img-src data:; font-src data:; style-src 'unsafe-inline'"
    response.headers["Content-Security-Policy"] = policy
    return response


@pages.post("/words")
def save_words() -> Reply:
    """They go into the settings. A bundle is never edited."""
    form = request.form
    with working() as space:
        settings = space.settings()
        try:
            commentary = BoardSettings(commentary=_typed(form.get("commentary", ""))).commentary
            if commentary != settings.plain.get("board", {}).get("commentary", "").strip():
                settings.set("board", "commentary", commentary or None)
            columns = (
                form.getlist(key) for key in ("finding", "subject", "exception", "text", "until")
            )
            for finding, subject, day, text, until in zip(*columns, strict=True):
                about = _given(
                    finding=finding, subject=subject, exception=day and dt.date.fromisoformat(day)
                )
                words = _given(text=_typed(text), until=until and dt.date.fromisoformat(until))
                if "text" in words:
                    OwnExplanation(**about, **words)
                if about | words not in settings.plain.get("explanations", []):
                    settings.explain(about, words if "text" in words else None)
        except ValueError as error:
            cause = error.errors()[0]["msg"] if isinstance(error, ValidationError) else str(error)
            raise InputError(
                Fault("bad_setting", f"{cause}.", "Go back, and correct it.")
            ) from None
        settings.save()
        space.news.append({"code": "words_saved"})
    return go("month.home")


def _typed(text: str) -> str:
    return "\n".join(text.strip().splitlines())


def _given(**values: object) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value}


@pages.post("/verify")
def verify() -> str:
    name, in_full = request.form.get("name"), "in_full" in request.form
    with working() as space:
        found = api.verify(_named(space, name).path, recompute=in_full, documents=in_full)
    lines = list(differences.verification_lines(found, everything=False))
    return page("verified", name=name, found=found, in_full=in_full, lines=lines)


@pages.get("/differences")
def differ() -> str:
    names = [request.args.get(side) for side in ("before", "after")]
    with working() as space:
        before, after = (_named(space, name) for name in names)
        results = before.results(), after.results()
        found = compare(*results)
        # Between two months nearly every cell differs, which says nothing.
        changes = (
            between_bundles(before.bundle.files, after.bundle.files)
            if before.as_of == after.as_of
            else {}
        )
        lines = [
            *differences.comparison_lines(found, everything=False),
            *differences.document_lines(
                {k: v for k, v in changes.items() if k.endswith(".html")}, everything=False
            ),
        ]
        figures = [key_figures(one) for one in results if isinstance(one, Results)]
        return page("differences", r=results[1], names=names, figures=figures, lines=lines)
