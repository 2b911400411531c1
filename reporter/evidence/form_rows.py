"""Makes room in a form for the rows that repeat. All that refers to a row follows it."""

import html
import posixpath
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from xml.sax.saxutils import escape

from reporter.errors import Fault, InputError
from reporter.load.project.regulator_forms import CELL, FORMULA, WORKBOOK, attribute, element

ROW = element("row")
CHART = re.compile(r"xl/charts/chart\w*\.xml")
# What holds a formula, in sheets, charts and the workbook's names.
_FORMULAS = element("(?:f|formula[12]?|definedName)")
_REFERENCE = re.compile(
    r""""(?:[^"]|"")*"|(?<![\w.$\]])(?P<sheet>(?:'(?:[^']|'')+'|[\w.]+)!)?"""
    r"(?:(?P<first>\$?[A-Z]{1,3}\$?\d+)(?::(?P<last>\$?[A-Z]{1,3}\$?\d+))?"
    r"|(?P<top>\$?\d+):(?P<bottom>\$?\d+))(?![\w(.!])"
)
_END = re.compile(r"(\$?[A-Z]{1,3}|)(\$?)(\d+)")
_SUMMING = re.compile(r"\b(?:SUM|MIN|MAX|AVERAGE|COUNTA?|SUBTOTAL)\((?:[^()]*,)?$")


@dataclass(frozen=True)
class Growth:
    """Of one sheet: how many rows each repeating row becomes. `place` is for a fault there."""

    counts: Mapping[int, int]
    place: Fault

    def first(self, row: int) -> int:
        return row + sum(count - 1 for at, count in self.counts.items() if at < row)

    def last(self, row: int) -> int:
        return self.first(row + 1) - 1

    def refuse(self, row: int, cause: str, remedy: str) -> InputError:
        return InputError(
            replace(self.place, cause=cause, remedy=remedy, row=row, column=None, value=None)
        )


@dataclass(frozen=True)
class Mover:
    """`growths` are by the sheets' names."""

    growths: Mapping[str, Growth]

    def formulas(self, xml: str, sheet: str = "", copy: tuple[int, int] | None = None) -> str:
        """In a repeating row, `copy` is its number in the form, and which of its copies this is."""

        def moved(found: re.Match[str]) -> str:
            if not found[3]:
                return found[0]
            text = _REFERENCE.sub(
                lambda one: self._reference(one, sheet, copy), html.unescape(found[3])
            )
            return (
                found[0][: found.start(3) - found.start()]
                + escape(text)
                + found[0][found.end(3) - found.start() :]
            )

        return _FORMULAS.sub(moved, xml)

    def row(self, xml: str, number: int, sheet: str, copy: int = 0) -> str:
        growth = self.growths.get(sheet)
        if not growth:
            return self.formulas(xml, sheet)
        at = growth.first(number) + copy
        xml = self.formulas(xml, sheet, (number, copy) if number in growth.counts else None)
        xml = re.sub(r"""(<(?:\w+:)?(?:row|c)\b[^>]*?\sr=["'][A-Z]*)\d+""", rf"\g<1>{at}", xml)
        return re.sub(
            r"""(<(?:\w+:)?f\b[^>]*?\sref=["'])([^"']+)""",
            lambda ref: ref[1] + _ranges(ref[2], growth, copy, number),
            xml,
        )

    def outside_rows(self, xml: str, sheet: str) -> str:
        """Merged cells, conditional formats, validations, filters and page breaks."""
        xml = self.formulas(xml, "")
        if not (growth := self.growths.get(sheet)):
            return xml
        xml = _FORMULAS.sub(lambda one: Mover({"": growth})._from_first(one[0]), xml)
        xml = element("mergeCell").sub(lambda one: _merged(one, growth), xml)
        xml = re.sub(r"""(<(?:\w+:)?mergeCells)\s+count=["']\d+["']""", r"\1", xml)
        xml = re.sub(
            r"""(<(?!(?:\w+:)?mergeCell\b)[^>]*?\s(?:sq)?ref=["']|<\w+:sqref>)([A-Z\d:$ ]+)""",
            lambda one: one[1] + _ranges(one[2], growth),
            xml,
        )
        breaks = element("rowBreaks")
        return breaks.sub(
            lambda one: re.sub(
                r"""(\sid=["'])(\d+)""", lambda at: f"{at[1]}{growth.last(int(at[2]))}", one[0]
            ),
            xml,
        )

    def other_parts(self, texts: Mapping[str, str], sheets: Mapping[str, str]) -> dict[str, str]:
        """The workbook's names, charts and drawings. `sheets` has each one's part, by its name."""
        changed = {
            name: self.formulas(_FORMULAS.sub(_as_range, text))
            for name, text in texts.items()
            if CHART.fullmatch(name)
        }
        changed[WORKBOOK] = self.formulas(texts[WORKBOOK])
        for sheet, growth in self.growths.items():
            folder, file = posixpath.split(sheets[sheet])
            for link in element("Relationship").finditer(
                texts.get(f"{folder}/_rels/{file}.rels", "")
            ):
                kind = attribute(link[2], "Type").rpartition("/")[2]
                part = posixpath.normpath(
                    posixpath.join(folder, attribute(link[2], "Target"))
                ).lstrip("/")
                if kind in ("comments", "table", "pivotTable", "ctrlProp", "control"):
                    cause = "a row cannot repeat on a sheet with notes, controls or an Excel table."
                    raise growth.refuse(
                        min(growth.counts), cause, "Remove those, or name each row."
                    )
                if kind == "drawing" and part in texts:
                    changed[part] = _anchored(texts[part], growth)
        return changed

    def _from_first(self, xml: str) -> str:
        """A rule's formula is written for the first cell that it applies to."""
        growth = self.growths[""]

        def moved(found: re.Match[str]) -> str:
            return (
                found[0]
                if found["sheet"] or not found["first"]
                else _ranges(found[0], growth, grows=bool(found["last"]))
            )

        return re.sub(
            r"(?<=>)[^<]+", lambda text: escape(_REFERENCE.sub(moved, html.unescape(text[0]))), xml
        )

    def _reference(self, found: re.Match[str], own: str, copy: tuple[int, int] | None) -> str:
        prefix, first, last = (
            found["sheet"] or "",
            found["first"] or found["top"],
            found["last"] or found["bottom"],
        )
        sheet = prefix[:-1].removeprefix("'").removesuffix("'").replace("''", "'") or own
        if not first or not (growth := self.growths.get(sheet)):
            return found[0]
        ends = [_END.findall(end)[0] for end in (first, last or first)]
        rows = [growth.first(int(ends[0][2])), growth.last(int(ends[1][2]))]
        for at, (column, fixed, row) in enumerate(ends if copy and sheet == own else ()):
            if copy and not fixed and int(row) != copy[0]:
                cause = f"a formula of this repeating row names {found[0]}, in another row."
                raise growth.refuse(copy[0], cause, f"Fix that row with $: {column}${row}.")
            rows[at] = rows[at] if fixed or not copy else growth.first(copy[0]) + copy[1]
        if not last and rows[0] != rows[1] and not _SUMMING.search(found.string[: found.start()]):
            cause = f"a formula names {found[0]} alone, but this row repeats."
            raise growth.refuse(int(ends[0][2]), cause, f"Name it as a range: {first}:{first}.")
        written = [
            f"{column}{fixed}{row}" for (column, fixed, _), row in zip(ends, rows, strict=True)
        ]
        return prefix + ":".join(written if last or rows[0] != rows[1] else written[:1])


def unshared(xml: str) -> str:
    """Excel writes a formula that was filled across once, which would not hold after the move."""
    from openpyxl.formula.translate import Translator

    origins: dict[str, Translator] = {}

    def spelt_out(cell: re.Match[str]) -> str:
        formula = FORMULA.search(cell[0])
        if not formula or attribute(formula[2], "t") != "shared":
            return cell[0]
        number, place, prefix = attribute(formula[2], "si"), attribute(cell[2], "r"), formula[1]
        if formula[3]:
            origins[number] = Translator(f"={html.unescape(formula[3])}", place)
        text = origins[number].translate_formula(place)[1:]
        return cell[0].replace(formula[0], f"<{prefix}f>{escape(text)}</{prefix}f>")

    return CELL.sub(spelt_out, xml)


def _ranges(
    text: str, growth: Growth, copy: int = 0, within: int = 0, *, grows: bool = True
) -> str:
    """Each covers all the copies of its rows; but one of the row `within` is of that `copy`."""
    moved = []
    for span in text.split():
        ends = _END.findall(span)
        if not ends:
            return text
        top, bottom = int(ends[0][2]), int(ends[-1][2])
        rows = [growth.first(top), growth.last(bottom) if grows else growth.first(bottom)]
        rows = [rows[0] + copy] * 2 if top == bottom == within else rows
        written = [
            f"{column}{fixed}{row}"
            for (column, fixed, _), row in zip((ends[0], ends[-1]), rows, strict=True)
        ]
        moved.append(":".join(dict.fromkeys(written)))
    return " ".join(moved)


def _as_range(formula: re.Match[str]) -> str:
    """A chart's series of one cell is saved without a colon, and must grow with its row."""
    return re.sub(r"!(\$?[A-Z]{1,3}\$?\d+)<", r"!\1:\1<", formula[0])


def _merged(found: re.Match[str], growth: Growth) -> str:
    span = attribute(found[2], "ref")
    rows = {int(row) for *_, row in _END.findall(span)}
    row = rows.pop() if len(rows) == 1 else 0
    copies = range(growth.counts.get(row, 1))
    return "".join(
        f'<{found[1]}mergeCell ref="{_ranges(span, growth, copy, row)}"/>' for copy in copies
    )


def _anchored(xml: str, growth: Growth) -> str:
    """A drawing counts its rows from zero."""
    return re.sub(
        r"(<(?:\w+:)?row>)(\d+)", lambda at: f"{at[1]}{growth.first(int(at[2]) + 1) - 1}", xml
    )
