"""XML and JSON as a grid: one row for each innermost record, with its parents' fields."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from reporter.errors import Fault, InputError
from reporter.load import size_limits
from reporter.load.grids.grid import Cell, Grid

_Fields = dict[str, Cell]
_AGAIN = "Download or export it again."


def read_xml(text: str, file: str) -> Grid:
    start = text[:2000].lower()
    if "<html" in start or "<table" in start or "office:spreadsheet" in start:
        cause = "this is a web page or an XML spreadsheet, whatever its name says."
        raise InputError(Fault("web_page", cause, "Open it in Excel, and save it as .xlsx.", file))
    # Without a DTD there are no entities to expand, and nothing to fetch.
    if "<!DOCTYPE" in text:
        cause = "XML with a DOCTYPE is not read, since it can declare entities."
        raise InputError(Fault("doctype", cause, "Remove the DOCTYPE.", file))
    size_limits.check(text.count("<") // 2, size_limits.ROWS, "elements", file)
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        cause = f"the XML is damaged or cut off ({error})."
        raise InputError(Fault("bad_xml", cause, _AGAIN, file, row=error.position[0])) from None
    return _grid(list(_xml_records(root, {}, 0, file)), file, remarks=text[:1000])


def read_json(text: str, file: str) -> Grid:
    size_limits.check(text.count("{") + text.count("["), size_limits.ROWS, "records", file)
    try:
        root = json.loads(text, parse_int=float, parse_constant=str)
    except json.JSONDecodeError as error:
        cause = f"the JSON is damaged or cut off ({error.msg})."
        raise InputError(Fault("bad_json", cause, _AGAIN, file, row=error.lineno)) from None
    except RecursionError:
        size_limits.check(size_limits.NESTING + 1, size_limits.NESTING, "levels of nesting", file)
    return _grid(list(_json_records(root, "", {}, 0, file)), file, remarks=text[:1000])


def _xml_records(
    element: ElementTree.Element, inherited: _Fields, depth: int, file: str
) -> Iterator[tuple[str, _Fields]]:
    fields = inherited | element.attrib
    nested = []
    tags = Counter(child.tag for child in element)
    for child in element:
        text = (child.text or "").strip()
        says_more = any(not name.endswith("}nil") for name in child.attrib)
        if len(child) or (says_more and not text) or tags[child.tag] > 1:
            nested.append(child)
        else:
            fields[child.tag] = text
    if not nested:
        if text := (element.text or "").strip():
            fields[element.tag] = text
        yield element.tag, fields
        return
    _check(depth, len(nested), fields, file)
    for child in nested:
        yield from _xml_records(child, fields, depth + 1, file)


def _json_records(
    node: Any, name: str, inherited: _Fields, depth: int, file: str
) -> Iterator[tuple[str, _Fields]]:
    items = node.items() if isinstance(node, dict) else [(name, item) for item in node]
    nested = [(key, item) for key, item in items if isinstance(item, dict | list)]
    fields = inherited | {
        key: item if isinstance(item, float) else "" if item is None else str(item).strip()
        for key, item in items
        if not isinstance(item, dict | list)
    }
    if not nested:
        yield name, fields
        return
    _check(depth, len(nested), fields, file)
    for key, item in nested:
        yield from _json_records(item, key, fields, depth + 1, file)


def _check(depth: int, children: int, fields: _Fields, file: str) -> None:
    size_limits.check(depth, size_limits.NESTING, "levels of nesting", file)
    # Each child takes a copy of these fields.
    size_limits.check(len(fields), size_limits.RECORD_FIELDS, "fields in a parent record", file)
    size_limits.check_shape(children, len(fields), file)


def _grid(records: list[tuple[str, _Fields]], file: str, remarks: str = "") -> Grid:
    """A record that is alone of its kind, and not the last, heads the others: it has their date."""
    kinds = Counter(kind for kind, _ in records)
    main = max(reversed(kinds), key=kinds.__getitem__)
    common: _Fields = {}
    rows = []
    for kind, fields in records:
        if kinds[kind] == 1 and kind != main:
            common |= fields
        else:
            rows.append(fields)
    names = list(dict.fromkeys(name for fields in [common, *rows] for name in fields))
    size_limits.check_shape(len(rows), len(names), file)
    header: list[Cell] = [name.rpartition("}")[2] for name in names]
    defaults = [common.get(name, "") for name in names]
    cells = [list(map(fields.get, names, defaults)) for fields in rows]
    return Grid(file, [header, *cells], list(range(len(rows) + 1)), remarks=remarks)
