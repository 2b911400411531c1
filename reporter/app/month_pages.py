"""The month's work: the bank, its files, the check and the build."""

import datetime as dt
from calendar import monthrange

from babel.numbers import get_currency_name, get_territory_currencies
from flask import Blueprint, abort, request
from pydantic import ValidationError
from werkzeug.wrappers import Response

from reporter.app import answering, disk, intake, sheets
from reporter.app.builds import Build
from reporter.app.gaps import missing_inputs
from reporter.app.questions import typed_value
from reporter.app.recognition import layout_of, likely_kinds
from reporter.app.site import go, language, page, working, workspace
from reporter.app.workspace import KINDS, Source, Workspace, spec_of
from reporter.config.rulebook import BUILT_IN
from reporter.config.settings import BankSettings
from reporter.errors import Fault, InputError
from reporter.load import size_limits
from reporter.load.files import Files
from reporter.load.project.bank import Project
from reporter.load.project.rulebooks import read_rulebooks
from reporter.render import pdf
from reporter.render.languages import ENGLISH, formats_in, languages
from reporter.results.document import InputSummary
from reporter.workflows.examples import add_launcher, copy_example

pages = Blueprint("month", __name__)

_LONG_WEEKEND = 4  # days
_EXAMPLES = ("sheets", "demo")
# What no reader can know that it should ask.
_OF_A_SOURCE: dict[str, dict[str, object]] = {
    "scale": {"": None, "1": 1, "1000": 1000, "1000000": 1_000_000},
    "quote": {"": None, "direct": "direct", "indirect": "indirect"},
}


@pages.get("/")
def home() -> str | Response:
    with working() as space:
        if space.is_new:
            return bank()
        sources, checked = intake.filled_sources(space), space.checked()
        summary = checked.summaries[0] if checked.summaries else None
        project = checked.project
        return page(
            "month",
            r=summary,
            bank=space.settings().plain.get("bank", {}),
            sources=sources,
            needed=_needed(sources),
            waiting=space.waiting(),
            questions=answering.open_questions(space, _faults(space)),
            banks=checked.summaries,
            missing=missing_inputs(project, summary)
            if summary and isinstance(project, Project)
            else [],
            newer=_newer_than_fixed(project),
            month_end=_later_capital(summary),
            has_pdf=pdf.has_pango(),
            build=space.build,
        )


def _needed(sources: list[Source]) -> list[str]:
    kinds = {one.kind for one in sources}
    if "positions" not in kinds and kinds & {"banking_book", "sensitivities"}:
        return []
    return ["positions"] * ("positions" not in kinds) + ["prices"] * kinds.isdisjoint(
        {"prices", "rates"}
    )


def _faults(space: Workspace) -> tuple[Fault, ...]:
    """Until the settings name all that is needed, no check gets as far as the files."""
    if not _needed(sources := intake.filled_sources(space)):
        return space.checked().faults
    home = answering.home_currency(space)
    readings = (sheets.read(Files(space.folder), one.kind, one.spec, home) for one in sources)
    return tuple(fault for one in readings for fault in one.faults)


def _later_capital(summary: InputSummary | None) -> dt.date | None:
    """A month that ends on a weekend has its capital dated after its last positions."""
    if not summary:
        return None
    end = summary.as_of.replace(day=monthrange(summary.as_of.year, summary.as_of.month)[1])
    given = (one for one in summary.sources if one.kind == "capital")
    is_later = (
        0 < (end - summary.as_of).days <= _LONG_WEEKEND and summary.capital_date != summary.as_of
    )
    return end if is_later and any(end in (one.first, one.last) for one in given) else None


def _newer_than_fixed(project: object) -> dt.date | None:
    """Where the settings fix the reporting date, a new month's positions would go unseen."""
    if not (isinstance(project, Project) and project.inputs.settings.as_of):
        return None
    days = (one.last for one in project.inputs.sources if one.kind == "positions")
    last = max(days, default=project.inputs.as_of)
    return last if last > project.inputs.as_of else None


@pages.get("/bank")
def bank() -> str:
    with working() as space:
        given, locale = space.settings().plain.get("bank", {}), formats_in(language()).locale
        codes = {
            code for land in locale.territories for code in get_territory_currencies(str(land))
        }
        books = {name: read_rulebooks(name, Files(space.folder), "")[0].name for name in BUILT_IN}
        currencies = {code: get_currency_name(code, locale=locale) for code in sorted(codes)}
        return page("bank", bank=given, currencies=currencies, rulebooks=books, folder=space.folder)


@pages.post("/bank")
def save_bank() -> Response:
    given = {key: request.form.get(key, "").strip() for key in ("name", "currency", "rulebook")}
    try:
        BankSettings.model_validate(given)
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(
            Fault("bad_setting", f"the {first['loc'][0]} is not valid.", first["msg"])
        ) from None
    with working() as space:
        settings = space.settings()
        if given["rulebook"] not in (*BUILT_IN, settings.plain.get("bank", {}).get("rulebook")):
            abort(400)
        if space.is_new:
            add_launcher(space.folder)
        for key, value in given.items():
            settings.set("bank", key, value)
        settings.save()
    return go(".home")


@pages.post("/example")
def open_example() -> Response:
    name = request.form.get("name")
    with working() as space:
        copy_example(name if name in _EXAMPLES else abort(400), space.folder)
    return go(".home")


@pages.post("/files")
def drop() -> Response:
    with working() as space:
        for upload in request.files.getlist("files"):
            try:
                if upload.filename:
                    intake.receive(space, upload.filename, upload.read(size_limits.FILE_BYTES + 1))
            except InputError as error:
                space.news.append({"code": "refused", "faults": error.faults})
    return go(".home")


@pages.get("/inbox")
def waiting() -> str:
    with working() as space:
        file = intake.opened(space, _among(space.waiting()))
        sheet, faults = None, tuple[Fault, ...]()
        try:
            plain = spec_of("positions", file.name)
            sheet = sheets.show(file, None, plain, [], request.args.get("sheet"))
        except InputError as error:
            faults = error.faults
        sources = intake.filled_sources(space)
        return page(
            "inbox",
            name=file.name,
            sheet=sheet,
            faults=faults,
            kinds=KINDS,
            likely=likely_kinds(file),
            twins=[(one, name) for one in sources if (name := intake.twin_of(space, one, file))],
            sources=sources,
        )


@pages.post("/inbox")
def place() -> Response:
    with working() as space:
        file = intake.opened(space, _among(space.waiting()))
        kind, _, number = request.form.get("as", "").partition(" ")
        if number:
            source = _source(space, kind, number)
            twin = intake.twin_of(space, source, file) if "replace" in request.form else None
            intake.join(space, source, file)
            if twin:
                intake.set_aside(space, twin)
        else:
            intake.begin_source(space, kind if kind in KINDS else abort(400), file)
        disk.inside(space.folder, file.name).unlink()
    return go(".home")


@pages.post("/set-aside")
def set_aside() -> Response:
    with working() as space:
        names = [*space.waiting(), *(name for one in space.sources() for name in one.files)]
        intake.set_aside(space, _among(names))
    return go(".home")


@pages.post("/ask-again")
def ask_again() -> Response:
    with working() as space:
        intake.ask_again(space, _among([name for one in space.sources() for name in one.files]))
    return go(".home")


@pages.get("/source/<kind>/<number>")
def source(kind: str, number: str) -> str:
    with working() as space:
        one = _source(space, kind, number)
        name, reading, sheet = _opened(space, one)
        roles = [role for role in layout_of(kind).roles if not role.endswith("_in_reporting")]
        questions = answering.open_questions(space, reading.faults, one)
        shown = sheet and sheets.show(
            intake.opened(space, name), kind, one.spec, [q.fault for q in questions], sheet.name
        )
        return page(
            "source",
            source=one,
            name=name,
            reading=reading,
            sheet=shown,
            roles=roles,
            questions=questions,
        )


@pages.post("/source/<kind>/<number>")
def save_source(kind: str, number: str) -> Response:
    with working() as space:
        one = _source(space, kind, number)
        name, _, sheet = _opened(space, one)
        roles, known = request.form.getlist("role"), ("", sheets.IGNORED, *layout_of(kind).roles)
        if roles and sheet:
            if len(roles) != len(sheet.columns) or any(role not in known for role in roles):
                abort(409)
            answering.assign_columns(space, one, sheet.columns, roles)
        for key, values in _OF_A_SOURCE.items():
            if (value := request.form.get(key)) in values and key in type(one.spec).model_fields:
                settings = space.settings()
                if (chosen := values[str(value)]) != getattr(one.spec, key):
                    settings.set_in_source(kind, one.number, [key], chosen)
                    settings.save()
    return go(".source", kind=kind, number=number, name=name)


def _opened(space: Workspace, one: Source) -> tuple[str, sheets.Reading, sheets.Sheet | None]:
    name = _among(one.files) if "name" in request.values else (one.files or abort(404))[-1]
    file = intake.opened(space, name)
    alone = one.spec.model_copy(update={"path": name})
    reading = sheets.read(Files(space.folder), one.kind, alone, answering.home_currency(space))
    try:
        sheet = sheets.show(file, one.kind, one.spec, reading.faults, request.values.get("sheet"))
    except InputError:
        sheet = None
    return name, reading, sheet


@pages.post("/answer")
def answer() -> Response:
    with working() as space:
        if "kind" in request.form:
            one = _source(space, request.form["kind"], request.form["number"])
            questions = answering.open_questions(space, _opened(space, one)[1].faults, one)
        else:
            questions = answering.open_questions(space, _faults(space))
        question = next((one for one in questions if one.id == request.form.get("question")), None)
        at = request.form.get("answer", -1, int)
        if not (question and 0 <= at < len(question.answers)):
            abort(409)
        chosen = question.answers[at]
        value = typed_value(chosen, request.form.get("typed", "")) if chosen.typed else chosen.value
        answering.answer(space, question, chosen, value)
    if "kind" in request.form:
        return go(".source", kind=request.form["kind"], number=request.form["number"])
    return go(".home")


@pages.post("/follow-positions")
def follow_positions() -> Response:
    with working() as space:
        settings = space.settings()
        settings.set("", "as_of", None)
        settings.save()
    return go(".home")


@pages.post("/build")
def start_build() -> Response:
    with working() as space:
        if not (space.build and space.build.is_running):
            checked = space.checked()
            if not checked.summaries or space.waiting():
                return go(".home")
            usual = checked.summaries[0].as_of
            day = request.form.get("as_of", usual, dt.date.fromisoformat)
            space.build = Build(space.folder, day, _options(None if day == usual else day))
    return go(".progress")


def _options(day: dt.date | None) -> list[str]:
    chosen = [code for code in languages() if code in request.form.getlist("language")] or [ENGLISH]
    options = ["--previous", "latest", "--replace", *["--as-of", str(day)] * bool(day)]
    options += ["--lang", ",".join(chosen)] * (chosen != [ENGLISH])
    options += ["--report", "supervisory,board,audit,returns"] * ("returns" in request.form)
    return options + ["--format", "html,xlsx,json"] * (not pdf.has_pango())


@pages.get("/build")
def progress() -> str | Response:
    if not (build := workspace().build):
        return go(".home")
    if build.is_done:
        return go("archive.bundle", name=str(build.as_of))
    return page("progress", build=build)


@pages.get("/build/state")
def build_state() -> dict[str, object]:
    build = workspace().build or abort(404)
    return {"running": build.is_running, "stage": build.stage, "seconds": build.seconds}


@pages.post("/build/cancel")
def cancel() -> Response:
    if build := workspace().build:
        build.cancel()
    return go(".progress")


def _among(names: list[str]) -> str:
    """A request's name is only ever a key into a list of the project's own files."""
    return next((name for name in names if name == request.values.get("name")), None) or abort(404)


def _source(space: Workspace, kind: str, number: str) -> Source:
    found = (one for one in space.sources() if (one.kind, str(one.number)) == (kind, number))
    return next(found, None) or abort(404)
