"""A form's placeholders: `{{ capital.charge / 1000 }}`. They name a figure, and are never run."""

import re
import types
from dataclasses import dataclass
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel

from reporter.errors import suggest
from reporter.results import Results
from reporter.results.risk.var import Backtest, RiskFigure

# The bank's model at the headline level and horizon.
SHORTCUTS = {"risk": RiskFigure, "backtest": Backtest}

EACH = "[*]"  # in place of a row's name: the form's row repeats for each
ROW_NAME = r'\[(?:"(?:[^"\\]|\\.)*"|[^\[\]"])+\]'
_NUMBER = r"-?\d{1,15}(?:\.\d{1,15})?"
_PLACEHOLDER = re.compile(
    rf"(?P<path>\w+(?:\.\w+|{ROW_NAME})*)"
    rf"(?:\s*(?P<operator>[*/])\s*(?P<scale>{_NUMBER}))?(?:\s+or\s+(?P<default>{_NUMBER}))?"
)


@dataclass(frozen=True)
class Placeholder:
    """`default` stands in for a row that the results lack, or a figure that is null."""

    path: str
    times: float = 1.0
    over: float = 1.0
    default: float | None = None


def parse(text: str) -> Placeholder:
    """Of what stands between the braces. Raises `ValueError`, with advice."""
    found = _PLACEHOLDER.fullmatch(text.strip())
    if not found or not (scale := float(found["scale"] or 1)):
        raise ValueError("Write one such as {{ capital.charge }} or {{ risk.var / 1000 }}.")
    _check_fields(found["path"])
    times, over = (1.0, scale) if found["operator"] == "/" else (scale, 1.0)
    default = None if found["default"] is None else float(found["default"])
    return Placeholder(found["path"], times, over, default)


def _check_fields(path: str) -> None:
    """Against the records' types, so that a slip shows before any figure is computed."""
    kind: Any = Results
    for step in re.findall(rf"\w+|{ROW_NAME}", path):
        if get_origin(kind) is dict:
            kind = _plain(get_args(kind)[1])
        elif get_origin(kind) is list:
            if not step.startswith("["):
                raise ValueError(f"Name a row before `{step}`, as in positions[USD].value.")
            kind = _plain(get_args(kind)[0])
        elif _is_record(kind):
            fields = {name: field.annotation for name, field in kind.model_fields.items()}
            fields |= SHORTCUTS if kind is Results else {}
            if step not in fields:
                raise ValueError(suggest(step, fields))
            kind = _plain(fields[step])
        else:
            raise ValueError(f"Leave out `{step}`: what comes before it is one figure.")
    if get_origin(kind) is list and _plain(get_args(kind)[0]) in (int, float):
        raise ValueError("This is a list of numbers. Name one by its date, or its place: [0].")
    if _is_record(kind):
        raise ValueError(f"Add one of its fields. {suggest('', kind.model_fields)}")


def _is_record(kind: Any) -> bool:
    return isinstance(kind, type) and not get_origin(kind) and issubclass(kind, BaseModel)


def _plain(kind: Any) -> Any:
    """Without its annotations, and without `| None`."""
    wrapped = get_origin(kind) in (Annotated, Union, types.UnionType)
    return _plain(get_args(kind)[0]) if wrapped else kind
