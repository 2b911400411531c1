"""What if: other positions or a shock, beside today's figures. It writes nothing."""

import math

from babel.numbers import NumberFormatError, parse_decimal
from flask import Blueprint, request
from pydantic import ValidationError

from reporter.app.site import language, page, working
from reporter.config.scenarios import Scenario
from reporter.errors import Fault, InputError
from reporter.load.project.bank import Project
from reporter.pipeline.what_if import what_if
from reporter.render.languages import formats_in

pages = Blueprint("what_if", __name__)

_SHOCKS = {"fx": 100, "equity": 100, "commodity": 100, "basis_points": 1}  # what each is typed in
_DEALS = 3


@pages.get("/what-if")
def ask() -> str:
    with working() as space:
        checked = space.checked()
        project = checked.project
        if not (isinstance(project, Project) and project.inputs.positions):
            return page("what_if", before=None)
        after, faults = None, tuple[Fault, ...]()
        try:
            changes, scenario = _changes(), _scenario()
            after = what_if(project.inputs, changes, scenario) if changes or scenario else None
        except InputError as error:
            faults = error.faults
        return page(
            "what_if",
            r=checked.summaries[0],
            settings=project.inputs.settings,
            minimum=project.inputs.rules.minimums["total"],
            before=checked.standing,
            after=after,
            faults=faults,
            typed=request.args,
            deals=_DEALS,
        )


def _changes() -> dict[str, float]:
    changes: dict[str, float] = {}
    for at in range(_DEALS):
        if units := _number(f"units{at}"):
            name = request.args.get(f"name{at}", "")
            changes[name] = changes.get(name, 0) + units
    return changes


def _scenario() -> Scenario | None:
    sizes = {key: size / unit for key, unit in _SHOCKS.items() if (size := _number(key))}
    try:
        if min(sizes.get(key, 0) for key in ("fx", "equity", "commodity")) <= -1:
            raise InputError(
                Fault("usage", "no price falls by 100% or more.", "Type a smaller fall.")
            )
        return Scenario.model_validate({"name": "What if", **sizes}) if sizes else None
    except ValidationError:
        remedy = "Prices may rise by up to 900%, and rates move by 1 to 5,000 basis points."
        raise InputError(Fault("usage", "a shock is out of range.", remedy)) from None


def _number(key: str) -> float:
    """As the page's language writes it. A doubtful "1,5" is refused, and never read as 15."""
    text = request.args.get(key, "")
    bare = "".join(text.split()).replace("−", "-").removeprefix("+")
    bare = bare.removesuffix("%") if _SHOCKS.get(key) == 100 else bare
    try:
        number = float(parse_decimal(bare or "0", formats_in(language()).locale, strict=True))
    except NumberFormatError:
        number = math.nan
    if not abs(number) < 1e15:
        example = formats_in(language()).number(-1234567.5, 1)
        raise InputError(
            Fault("bad_number", "this is not a number.", f"Write it as {example}.", value=text)
        )
    return number
