"""Fills a regulator's form with figures. All but the cells with placeholders stays as it was."""

import datetime as dt
import io
import re
import zipfile
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from xml.sax.saxutils import escape

from reporter.errors import Fault, InputError, suggest
from reporter.load.forms import CELL, FORMULA, VALUE, WORKBOOK, Cell, Form, attribute, element
from reporter.load.placeholders import Placeholder
from reporter.results import Results
from reporter.results.paths import Figure, figures

# What may follow `calcPr` in a workbook's XML.
_AFTER_CALCULATION = (
    "oleSize|customWorkbookViews|pivotCaches|smartTagPr|smartTagTypes|webPublishing"
    "|fileRecoveryPr|webPublishObjects|extLst"
)


@dataclass
class Filler:
    """`defaulted` gathers the placeholders that took their `or`."""

    results: Results
    defaulted: list[str] = field(default_factory=list)
    _faults: list[Fault] = field(default_factory=list)

    def fill(self, form: Form) -> bytes:
        changed = {WORKBOOK: _recalculated(_text(form, WORKBOOK))}
        for part, cells in form.cells.items():

            def rewritten(found: re.Match[str], cells: dict[int, Cell] = cells) -> str:
                cell = cells.get(found.start())
                return _with_value(found, self._value(cell)) if cell else _without_result(found)

            changed[part] = CELL.sub(rewritten, _text(form, part))
        if self._faults:
            raise InputError(*self._faults)
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for name, data in form.parts.items():
                member = zipfile.ZipInfo(name)
                member.create_system = 0
                new = changed[name].encode("utf-8", "surrogateescape") if name in changed else data
                archive.writestr(member, new, zipfile.ZIP_DEFLATED)
        return stream.getvalue()

    @cached_property
    def _figures(self) -> dict[str, tuple[str, Figure]]:
        r = self.results
        named = [*figures(r.model_copy(update={"workings": None}))]
        if r.book:
            named += [*figures(r.risk(), "risk"), *figures(r.backtest(), "backtest")]
        return {_folded(path): (path, figure) for path, figure in named}

    def _value(self, cell: Cell) -> Any:
        """A placeholder that stands alone gives a number; among words, text."""
        values = [
            piece if isinstance(piece, str) else self._look_up(piece, cell.place)
            for piece in cell.pieces
        ]
        if len(values) == 3 and not (values[0] + values[2]).strip():
            return values[1]
        return "".join(map(_as_text, values))

    def _look_up(self, wanted: Placeholder, place: Fault) -> Any:
        _, figure = self._figures.get(_folded(wanted.path), ("", None))
        value = figure and figure.value
        if value is None and wanted.default is not None and not self._is_a_slip(wanted.path):
            self.defaulted.append(wanted.path)
            return wanted.default
        if type(value) in (int, float):
            return value * wanted.times / wanted.over  # type: ignore[operator]
        if value is not None and wanted.times == wanted.over:
            return ", ".join(map(str, value)) if isinstance(value, list | tuple) else value
        cause, remedy = self._why_not(wanted.path, value)
        self._faults.append(replace(place, code="unknown_placeholder", cause=cause, remedy=remedy))
        return ""

    def _is_a_slip(self, path: str) -> bool:
        """The settings fix the rows of these lists, so `or` must not hide a mistyped one."""
        row = re.match(r"(var|gap|methods|backtests)\[[^\]]*\]", _folded(path))
        if not row or not getattr(self.results, row[1]):
            return False
        # Only these two depend on what the bank has supplied.
        usual = row[0].replace("actual", "hypothetical")
        usual = usual.replace("reported", str(self.results.selected_method))
        return not any(name.startswith(usual) for name in self._figures)

    def _why_not(self, path: str, value: object) -> tuple[str, str]:
        if value is not None:
            return "this is no number.", "Leave out the `*` or the `/`."
        remedy = "To have a zero where there is no figure, end the placeholder with `or 0`."
        if self._is_a_slip(path):
            rows = {one for one, _ in self._figures.values() if one.startswith(path[:4])}
            return "there is no such row.", suggest(path, rows)
        while "." in path:
            parent, _, name = path.rpartition(".")
            if reason := self._figures.get(_folded(f"{parent}.reasons.{name}")):
                return f"this figure could not be computed ({reason[1].value}).", remedy
            path = parent
        known = [name for name, one in self._figures.values() if name.startswith(path[:3])]
        hint = suggest(path, {name.rpartition("].")[0] + "]" for name in known if "]." in name})
        return "the results have no such figure.", f"{hint * hint.endswith('?')} {remedy}".strip()


def _as_text(value: Any) -> str:
    """Among words no cell format can round a number."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{round(value, 2):.15g}" if abs(value) >= 1 else f"{value:.4g}"
    return str(value)


def _text(form: Form, part: str) -> str:
    return form.parts[part].decode("utf-8", "surrogateescape")


def _folded(path: str) -> str:
    return "".join(path.casefold().split())


def _with_value(cell: re.Match[str], value: Any) -> str:
    """A date is text, as 2026-09-30: the cell's format may be one for numbers."""
    prefix = cell[1]
    kept = "".join(f' {name}="{text}"' for name in "rs" if (text := attribute(cell[2], name)))
    if isinstance(value, str | dt.date):
        text = escape(
            "".join(char for char in str(value) if char.isprintable() or char in "\n\u00a0")
        )
        kind, content = "inlineStr", '<@is><@t xml:space="preserve">{}</@t></@is>'
    else:
        kind, content = "b" if isinstance(value, bool) else "n", "<@v>{}</@v>"
        text = repr(int(value) if isinstance(value, bool) else value)
    inner = content.replace("@", prefix).format(text)
    return f'<{prefix}c{kept} t="{kind}">{inner}</{prefix}c>'


def _without_result(cell: re.Match[str]) -> str:
    """A formula's last result is of the empty form, and would pass for the filled one's."""
    return VALUE.sub("", cell[0]) if FORMULA.search(cell[0]) else cell[0]


def _recalculated(workbook: str) -> str:
    """So that Excel works the formulas out when it opens the file."""
    if found := element("calcPr").search(workbook):
        kept = re.sub(r"""\s(fullCalcOnLoad|calcMode)=["']\w*["']""", "", found[2])
        return workbook.replace(found[0], f'<{found[1]}calcPr{kept} fullCalcOnLoad="1"/>')
    before = rf"<(\w+:|)(?:{_AFTER_CALCULATION})[\s/>]|</(\w+:|)workbook>"
    return re.sub(
        before,
        lambda at: f'<{at[1] or at[2] or ""}calcPr fullCalcOnLoad="1"/>{at[0]}',
        workbook,
        count=1,
    )
