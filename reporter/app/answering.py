"""Saves what the user has said of a source, so that next month nothing is asked."""

import datetime as dt
import posixpath
from collections.abc import Sequence
from itertools import islice

from reporter.app import disk, intake, sheets
from reporter.app.questions import Answer, Question, question_of
from reporter.app.workspace import Source, Workspace
from reporter.errors import Fault, InputError
from reporter.load.files import File

_MOST = 40


def open_questions(
    space: Workspace, faults: Sequence[Fault], only: Source | None = None
) -> list[Question]:
    """One for each fault; but a setting is asked for once, however many rows or files it mends."""
    sources, home = [only] if only else space.sources(), home_currency(space)
    shown: dict[tuple[str | None, str | None], sheets.Sheet | None] = {}
    questions: dict[object, Question] = {}
    for fault in islice(faults, 10 * _MOST):
        source = next((one for one in sources if one.holds(fault.file)), None)
        if " = " in fault.remedy and (place := (fault.file, fault.sheet)) not in shown:
            shown[place] = _sheet_of(space, source, fault) if source else None
        one = question_of(fault, source, shown.get((fault.file, fault.sheet)), home or "")
        questions.setdefault(
            repr((source and source.spec.path, one.answers)) if one.answers else fault, one
        )
        if len(questions) == _MOST:
            break
    return list(questions.values())


def home_currency(space: Workspace) -> str | None:
    currency = space.settings().plain.get("bank", {}).get("currency")
    return currency.upper() if isinstance(currency, str) else None


def _sheet_of(space: Workspace, source: Source, fault: Fault) -> sheets.Sheet | None:
    if not (name := source.file_of(fault.file)):
        return None
    try:
        return sheets.show(intake.opened(space, name), source.kind, source.spec, [fault])
    except InputError:
        return None


def answer(space: Workspace, question: Question, chosen: Answer, value: object) -> None:
    settings, source, keys = space.settings(), question.source, chosen.keys
    if not source:
        settings.set("bank", keys[0], value)
    elif isinstance(value, dt.date):
        # In the settings, one month's date would be taken for every later file's.
        _name_by_date(space, source.file_of(question.fault.file) or source.files[-1], source, value)
        return
    elif keys == ("ignore",) and isinstance(value, list):
        listed = list(dict.fromkeys([*(source.spec.ignore or ()), *value]))
        settings.set_in_source(source.kind, source.number, keys, listed)
    else:
        settings.set_in_source(source.kind, source.number, keys, value)
    settings.save()


def _name_by_date(space: Workspace, name: str, source: Source, day: dt.date) -> None:
    file = intake.opened(space, name)
    dated = File(f"{day} {posixpath.basename(name)}", file.data)
    intake.join(space, source, dated)
    (now,) = (
        one for one in space.sources() if (one.kind, one.number) == (source.kind, source.number)
    )
    for old in (one for one in now.files if posixpath.basename(one) == posixpath.basename(name)):
        disk.inside(space.folder, old).unlink()


def assign_columns(
    space: Workspace, source: Source, columns: Sequence[sheets.Column], roles: Sequence[str]
) -> None:
    """Only what differs from the present reading is written."""
    named, ignored = dict(source.spec.columns), list(source.spec.ignore or ())
    for column, role in zip(columns, roles, strict=True):
        if role == column.role or not column.heading:
            continue
        named = {one: heading for one, heading in named.items() if heading != column.heading}
        ignored = [one for one in ignored if one != column.heading]
        if role == sheets.IGNORED:
            ignored.append(column.heading)
        elif role:
            named[role] = column.heading
    settings = space.settings()
    settings.set_in_source(source.kind, source.number, ["columns"], named or None)
    settings.set_in_source(source.kind, source.number, ["ignore"], ignored or None)
    settings.save()
