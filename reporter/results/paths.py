"""A name for every figure, as `var[historical, 0.99, 10].es`: for forms, and for differences."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

# The fields that tell one row of a list from the others, in the order in which a path has them.
_KEYS = (
    *("code", "id", "path", "instrument", "series", "factor", "name", "bank", "subject", "method"),
    *("basis", "test", "confidence", "horizon", "pnl", "by", "approach", "part"),
    *("risk", "measure", "template", "sheet", "row", "column"),
    *("bucket", "tier", "question", "step", "number", "cause", "shock", "currency", "date"),
    "as_of",
)
# These are enough by themselves.
_WHOLE_KEYS = {"id", "path", "instrument", "factor", "name"}
_LABEL = re.compile(r'\[((?:"(?:[^"\\]|\\.)*"|[^\[\]"])*)\]')


class Figure(NamedTuple):
    """`series` is the path of the list that it belongs to, if it is one value of many."""

    value: Any
    unit: str | None
    series: str | None = None


def figures(
    node: object, path: str = "", unit: str | None = None, *, stated_only: bool = False
) -> Iterator[tuple[str, Figure]]:
    """Every single value under `node`, with its path.

    `stated_only` leaves out the defaults of the keys that a stored file did not have.
    """
    if isinstance(node, BaseModel):
        dates = getattr(node, "date", None)
        for name, value in fields_of(node):
            if stated_only and name not in node.model_fields_set:
                continue
            inner, own = join(path, name), unit_of(node, name)
            if not _is_series(value):
                yield from figures(value, inner, own, stated_only=stated_only)
            else:
                dated = isinstance(dates, list) and len(dates) == len(value)
                labels = dates if dates and dated else range(len(value))
                for label, one in zip(labels, value, strict=True):
                    yield f"{inner}[{label}]", Figure(one, own, inner)
    elif isinstance(node, dict):
        for key, value in node.items():
            yield from figures(value, join(path, key), unit, stated_only=stated_only)
    elif isinstance(node, list | tuple) and node and isinstance(node[0], BaseModel | dict):
        for label, row in zip(labels_of(node), node, strict=True):
            yield from figures(row, f"{path}[{label}]", unit, stated_only=stated_only)
    elif isinstance(node, list | tuple) and node and isinstance(node[0], list):
        for at, row in enumerate(node):
            for to, value in enumerate(row):
                yield f"{path}[{at}][{to}]", Figure(value, unit, path)
    elif node != []:
        yield path, Figure(node, unit)


def by_table(settings: dict[str, Any]) -> list[tuple[str, list[tuple[str, str]]]]:
    """Each table's path, with its keys and their values as TOML writes them."""
    tables: dict[str, list[tuple[str, str]]] = {}
    for path, one in figures(settings):
        table, key = re.findall(r'(?s)\A(.*?)\.?(\w+|\[(?:"(?:[^"\\]|\\.)*"|[^\[\]])*\])\Z', path)[
            0
        ]
        tables.setdefault(table, []).append((key, json.dumps(one.value, ensure_ascii=False)))
    return list(tables.items())


def fields_of(record: BaseModel) -> Iterator[tuple[str, Any]]:
    """Those that `results.json` has."""
    for name, field in type(record).model_fields.items():
        value = getattr(record, name)
        if value is not None or field.is_required():
            yield name, value


def _key_of(row: object, without: str) -> list[str]:
    values = row if isinstance(row, dict) else vars(row)
    key = []
    for name in _KEYS:
        value = values.get(name)
        # Only of a series does `basis` tell rows apart.
        if (name == "basis" and "series" not in values) or (
            name == "sheet" and "row" not in values
        ):
            continue
        if name != without and value not in (None, "") and not isinstance(value, list):
            key.append(str(value))
            if name in _WHOLE_KEYS:
                break
    return key


def labels_of(rows: Sequence[object]) -> list[str]:
    """Rows with the same key are numbered, from the second."""
    labels, seen = [], Counter[str]()
    # In one bank's own results its name tells no row apart, and a sector's banks share a form.
    one_bank = len({getattr(row, "bank", None) for row in rows}) == 1
    for row in rows:
        label = ", ".join(map(row_label, _key_of(row, "bank" if one_bank else "")))
        seen[label] += 1
        number = f"#{seen[label]}" if seen[label] > 1 or not label else ""
        labels.append(", ".join(filter(None, (label, number))))
    return labels


def join(path: str, key: str) -> str:
    if re.fullmatch(r"[A-Za-z_]\w*", key, re.ASCII):
        return f"{path}.{key}" if path else key
    return f"{path}[{row_label(key)}]"


def keys_and_labels(path: str) -> tuple[list[str], list[str]]:
    """Of `var[normal, 0.99, 1].es`: the keys `var` and `es`, and the label of its row."""
    return _LABEL.sub("", path).split("."), _LABEL.findall(path)


def unit_of(record: BaseModel, name: str) -> str | None:
    """ "money", "fraction", or `None` for any other number."""
    # A limit and a tie-out say for themselves what they are measured in.
    if name in ("value", "limit", "reported", "recomputed") and hasattr(record, "unit"):
        return {"money": "money", "count": None}.get(record.unit, "fraction")
    return _declared_units(type(record)).get(name)


@cache
def _declared_units(model: type[BaseModel]) -> dict[str, str | None]:
    def find(part: object) -> str | None:
        if isinstance(part, FieldInfo):
            extra = part.json_schema_extra
            return str(extra["unit"]) if isinstance(extra, dict) else find(part.annotation)
        return next(filter(None, map(find, get_args(part))), None)

    return {name: find(field) for name, field in model.model_fields.items()}


def _is_series(value: object) -> bool:
    return (
        isinstance(value, list) and bool(value) and not isinstance(value[0], BaseModel | list | str)
    )


def row_label(text: str) -> str:
    plain = text == text.strip() and not re.search(r'[,\[\]"#{}]', text) and text.isprintable()
    return text if plain and text else json.dumps(text, ensure_ascii=False)
