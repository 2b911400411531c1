"""Fills a regulator's form with figures. All else stays as it was, or makes room for more rows."""

import datetime as dt
import io
import re
import zipfile
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property, partial
from typing import Any, TypeAlias
from xml.sax.saxutils import escape

from reporter.errors import Fault, InputError, suggest
from reporter.evidence.form_dates import DateCells
from reporter.evidence.form_rows import CHART, ROW, Growth, Mover, unshared
from reporter.load.project.placeholders import EACH, ROW_NAME, Placeholder
from reporter.load.project.regulator_forms import (
    CELL,
    CHART_CACHE,
    FORMULA,
    VALUE,
    WORKBOOK,
    Cell,
    Form,
    attribute,
    element,
)
from reporter.results import Results
from reporter.results.paths import Figure, figures

# What may follow `calcPr` in a workbook's XML.
_AFTER_CALCULATION = (
    "oleSize|customWorkbookViews|pivotCaches|smartTagPr|smartTagTypes|webPublishing"
    "|fileRecoveryPr|webPublishObjects|extLst"
)
_CHAIN = "xl/calcChain.xml"
_Labels: TypeAlias = tuple[str, ...]
_SPAN = r"[A-Z]{1,3}\d+:[A-Z]{1,3}\d+"
_FIXED_ROW = re.compile(
    r"(?P<list>(?:frtb\.|pillar3\.|capital\.|desks\[[^\]]*\]\.)?"
    r"(?:var|gap|methods|backtests|counts|decomposition|mr4|by_approach)\[)[^\]]*\]"
)
_TEST = re.compile(r"(?P<list>.*\.tests\.)\w+\.")


@dataclass
class Filler:
    """`defaulted` gathers the placeholders that took their `or`."""

    results: Results
    defaulted: list[str] = field(default_factory=list)
    left_empty: list[str] = field(default_factory=list)  # in some copy of a repeating row
    without_rows: list[str] = field(default_factory=list)  # the lists that such a row found empty
    _faults: list[Fault] = field(default_factory=list)
    _dates: DateCells = field(default_factory=DateCells)

    def fill(self, form: Form) -> bytes:
        texts = {name: _text(form, name) for name in form.parts if name.endswith((".xml", ".rels"))}
        rows = {sheet: self._repeats(form.cells[part]) for sheet, part in form.sheets.items()}
        mover = Mover(
            {
                sheet: Growth(
                    {row: max(len(copies), 1) for row, copies in own.items()},
                    Fault("bad_form", "", "", form.file, sheet),
                )
                for sheet, own in rows.items()
                if own
            }
        )
        changed = mover.other_parts(texts, form.sheets) if mover.growths else {}
        for name in filter(CHART.fullmatch, texts):
            if "{{" in texts[name] or name in changed:
                changed[name] = CHART_CACHE.sub("", changed.get(name, texts[name]))
        self._dates = DateCells.of(texts)
        changed[WORKBOOK] = _recalculated(changed.get(WORKBOOK, texts[WORKBOOK]))
        for sheet, part in form.sheets.items():
            changed[part] = self._sheet(texts[part], form.cells[part], sheet, rows[sheet], mover)
        # It lists the formulas by their old places, and Excel makes it anew.
        dropped = {_CHAIN} & form.parts.keys() if mover.growths else set()
        for name in ("[Content_Types].xml", "xl/_rels/workbook.xml.rels") if dropped else ():
            changed[name] = re.sub(r"<[^>]*calcChain[^>]*>", "", texts[name])
        if self._faults:
            raise InputError(*self._faults)
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for name, data in (part for part in form.parts.items() if part[0] not in dropped):
                member = zipfile.ZipInfo(name)
                member.create_system = 0
                new = changed[name].encode("utf-8", "surrogateescape") if name in changed else data
                archive.writestr(member, new, zipfile.ZIP_DEFLATED)
        return stream.getvalue()

    def _repeats(self, cells: dict[str, Cell]) -> dict[int, list[_Labels]]:
        """For each row with a `[*]`, what that stands for in each of its copies."""
        lists: dict[int, str] = {}
        for cell in cells.values():
            for wanted in (
                one for one in cell.pieces if isinstance(one, Placeholder) and EACH in one.path
            ):
                row, own = (
                    cell.place.row or 0,
                    _folded(wanted.path[: wanted.path.rindex(EACH)] + EACH),
                )
                outer, lists[row] = sorted((own, lists.get(row, own)), key=len)
                if not (row and lists[row].startswith(outer)):
                    cause, remedy = "this row repeats for two lists.", "Give each a row of its own."
                    raise InputError(replace(cell.place, cause=cause, remedy=remedy))
        found = {}
        for row, path in lists.items():
            pattern = re.compile(re.escape(path).replace(re.escape(EACH), f"({ROW_NAME})"))
            names = (one.groups() for name in self._figures if (one := pattern.match(name)))
            found[row] = list(dict.fromkeys(names))
            self.without_rows += [path] * (not found[row])
        return found

    def _sheet(
        self,
        xml: str,
        cells: dict[str, Cell],
        sheet: str,
        repeats: dict[int, list[_Labels]],
        mover: Mover,
    ) -> str:
        from openpyxl.worksheet.cell_range import CellRange

        # An array formula stands in its first cell, and the others hold only results.
        spans = (
            attribute(one[2], "ref")
            for one in FORMULA.finditer(xml)
            if attribute(one[2], "t") == "array"
        )
        arrays = [CellRange(span) for span in spans if re.fullmatch(_SPAN, span)]

        def rewritten(labels: _Labels | None, found: re.Match[str]) -> str:
            place = attribute(found[2], "r")
            if cell := cells.get(place or f"#{found.start()}"):
                value = self._value(cell, labels)
                return _with_value(found, self._dates.written(value, attribute(found[2], "s")))
            # A formula's last result is of the empty form, and would pass for the filled one's.
            stale = FORMULA.search(found[0]) or (place and any(place in one for one in arrays))
            return VALUE.sub("", found[0]) if stale else found[0]

        def copies(row: re.Match[str]) -> str:
            if not (number := int(attribute(row[2], "r") or 0)):
                cause, remedy = "its rows have no numbers.", "Open the form in Excel, and save it."
                raise next(iter(mover.growths.values())).refuse(0, cause, remedy)
            each: list[_Labels | None] = [*repeats.get(number, [()])] or [None]
            return "".join(
                mover.row(CELL.sub(partial(rewritten, labels), row[0]), number, sheet, copy)
                for copy, labels in enumerate(each)
            )

        if not mover.growths:
            return CELL.sub(partial(rewritten, ()), xml)
        data = element("sheetData").search(xml := unshared(xml))
        start, end = data.span() if data else (0, 0)
        before, after = (mover.outside_rows(part, sheet) for part in (xml[:start], xml[end:]))
        return before + ROW.sub(copies, xml[start:end]) + after

    @cached_property
    def _figures(self) -> dict[str, tuple[str, Figure]]:
        r = self.results
        named = [*figures(r.model_copy(update={"workings": None}))]
        if r.book:
            named += [*figures(r.risk(), "risk"), *figures(r.backtest(), "backtest")]
        return {_folded(path): (path, figure) for path, figure in named}

    def _value(self, cell: Cell, labels: _Labels | None) -> Any:
        """A placeholder that stands alone gives a number; among words, text.

        `labels` are None in a repeating row whose list is empty.
        """
        if labels is None:
            return None
        values = [
            piece if isinstance(piece, str) else self._of_row(piece, labels, cell.place)
            for piece in cell.pieces
        ]
        if len(values) == 3 and not (values[0] + values[2]).strip():
            return values[1]
        return "".join(map(_as_text, values))

    def _of_row(self, wanted: Placeholder, labels: _Labels, place: Fault) -> Any:
        """Rows of one list differ in what they have, so what one lacks leaves its cell empty."""
        if EACH not in wanted.path:
            return self._look_up(wanted, place)
        first, *rest = wanted.path.split(EACH)
        path = first + "".join(map(str.__add__, labels, rest))
        _, figure = self._figures.get(_folded(path), ("", None))
        if (figure is None or figure.value is None) and wanted.default is None:
            self.left_empty.append(wanted.path)
            return None
        return self._look_up(replace(wanted, path=path), place)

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
        # Only these depend on what the bank has supplied.
        usual = _folded(path).replace("actual]", "hypothetical]").replace(",desk]", ",factor]")
        usual = usual.replace("[reported,", f"[{self.results.selected_method},")
        return any(
            self._has(row["list"]) and not self._has(row[0])
            for row in (_FIXED_ROW.match(usual), _TEST.match(usual))
            if row
        )

    def _has(self, start: str) -> bool:
        return any(name.startswith(start) for name in self._figures)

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
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{round(value, 2):.15g}" if abs(value) >= 1 else _four_digits(value)
    return str(value)


def _four_digits(value: float) -> str:
    """Never with an exponent, nor as -0."""
    return f"{Decimal(f'{value + 0.0:.4g}'):f}"


def _text(form: Form, part: str) -> str:
    return form.parts[part].decode("utf-8", "surrogateescape")


def _folded(path: str) -> str:
    """Spaces count only within a name: "A B" and "AB" may be two instruments."""
    quoted_or_mark = r'("(?:[^"\\]|\\.)*")|\s*([,\[\]])\s*'
    return re.sub(quoted_or_mark, lambda found: found[1] or found[2], path.casefold())


def _with_value(cell: re.Match[str], value: Any) -> str:
    prefix = cell[1]
    kept = "".join(f' {name}="{text}"' for name in "rs" if (text := attribute(cell[2], name)))
    if value is None:
        return f"<{prefix}c{kept}/>"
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
