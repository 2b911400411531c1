"""COREP's templates in their official rows and columns, with what is empty and how each is made."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from reporter.render.returns.layout import Template, ancestors, framework
from reporter.render.returns.paper import MONEY, TOP, Paper
from reporter.results import Results
from reporter.results.returns import Corep, CorepCell, EmptyCell

_GREY, _AMBER = "#d5d9df", "#fbe3b8"
_ABOUT = (
    "This is the market-risk part of COREP's module on own funds, which has 63 templates and is"
    " filed whole. It is no complete submission, and no supervisor has received one from this"
    " product.",
    "Amounts are in single units, and shorts have no sign. A grey cell is never reported. An amber"
    " one could not be filled, and is listed on the sheet Empty. Any other blank is zero.",
    "The sheet Trace gives each cell's positions, or the cells that it is worked out from.",
)
_ASSUMED = (
    "The EBA's current instructions were not obtained. These readings are assumed:",
    "C 18.00: the bands hold unweighted positions, net of the same issue and of identical deals. On"
    " the ladder, column 0050 is the sum of the weighted amounts that are matched or remain.",
    "C 21.00: the euro area is one market. No index future has the particular approach. An"
    " option on a fund has its gamma and vega here, as one on a share.",
    "C 22.00: both the long and the short side are shown as subject to the charge, and neither"
    " under the waiver of 2%. No currencies are matched as closely correlated. Derivatives count"
    " by their principals, and options by their deltas. Off-balance amounts of the currencies' rows"
    " are no derivatives, beyond the deals that are listed.",
    "C 23.00: column 0050 is the sum of the net positions.",
    "C 24.00: the model covers general risk, and the specific risk of shares that have their own"
    " prices. The rest is in C 18.00 and C 21.00.",
    "C 02.00: only the rows for market risk are filled. A position is a fund only if its sector"
    " says so.",
)
_REASONS = {
    "net_only": "Only a net position is given for",
    "not_stated": "Securities are held, but no row gives the open position, in",
    "own_currency": "No row gives the assets and liabilities in",
    "derivatives_not_apart": "The off-balance amounts are too small to hold the derivatives, in",
    "commodity_class": "No bucket is given for",
    "no_backtest": "The model has no backtest",
    "not_split": "The product does not split the total so",
}


def corep_workbook(results: Results, corep: Corep, mark: str, warnings: Sequence[str]) -> bytes:
    paper, layout = Paper(results, mark), framework()
    subtitle = f"{results.bank.name}, {results.as_of}, in {results.bank.currency}"
    about = paper.sheet("About", "COREP: market risk", subtitle, [75], upright=True)
    level = "consolidated" if corep.consolidated else "individual"
    standard = "IFRS" if corep.accounting == "ifrs" else "national accounting standards"
    nature = f"C 00.01: {level}, under {standard}. LEI: {corep.lei or 'not given'}."
    texts = [*_ABOUT, nature, *warnings, *_ASSUMED, layout.credit]
    for at, text in enumerate(texts, TOP):
        paper.paragraph(about, at, text, 1, 85, bold=text in (*warnings, _ASSUMED[0]))

    sheets: dict[tuple[str, str], dict[tuple[str, str], float | None]] = {}
    cells: list[CorepCell | EmptyCell] = [*corep.cells, *corep.empty]
    for cell in cells:
        own = sheets.setdefault((cell.template, cell.sheet), {})
        own[cell.row, cell.column] = getattr(cell, "value", None)
    for (name, sheet), values in sorted(sheets.items()):
        _write_template(paper, name, layout.templates[name], sheet, values, subtitle)

    empty = (
        [*_place(cell), " ".join([_REASONS[cell.reason], ", ".join(cell.names)]).strip()]
        for cell in corep.empty
    )
    _write_list(paper, "Empty", "Cells that could not be filled", subtitle, {"Why": 70}, empty)
    traced = (
        [*_place(cell), name, amount]
        for cell in corep.cells
        for name, amount in (cell.parts or {str(cell.derived): cell.value}).items()
    )
    headings = {"Position; or rows (r), columns (c) and sheets (s)": 55, "Amount": 17}
    _write_list(paper, "Trace", "What each cell is made of", subtitle, headings, traced)
    return paper.close()


def _write_template(
    paper: Paper,
    name: str,
    template: Template,
    sheet: str,
    values: dict[tuple[str, str], float | None],
    subtitle: str,
) -> None:
    """A value of `None` could not be filled."""
    used = {column for _, _, column in template.points}
    columns = [code for code in template.columns if code in used]
    code, label = name.replace("_", " "), template.sheets[sheet].label if sheet else ""
    page = paper.sheet(
        f"{code} {label}".strip()[:31],
        f"{code}  {template.title}",
        f"{subtitle}. Sheet {sheet}: {label}" if sheet else subtitle,
        [50, 5, *[13] * len(columns)],
        upright=len(columns) == 1,
    )
    groups = [ancestors(template.columns, column)[-1:] for column in columns]
    paper.row(page, TOP, [("", paper.head())] * (2 + len(columns)))
    at = 2
    for group, run in groupby(groups):
        if (width := len(list(run))) > 1 and group:
            page.merge_range(TOP, at, TOP, at + width - 1, "", paper.head())
        paper.row(page, TOP, [(template.columns[one].label, paper.head()) for one in group], at)
        at += width
    labels = [template.columns[column].label for column in columns]
    paper.row(page, TOP + 1, [(text, paper.head()) for text in ("", "Row", *labels)])
    paper.row(page, TOP + 2, [(text, paper.head()) for text in ("", "", *columns)])
    page.set_row(
        TOP,
        max(
            15 + 12 * (len(template.columns[one].label) // 36)
            for group in [*groups, columns[:1]]
            for one in group
        ),
    )
    page.set_row(TOP + 1, 15 + 12 * (max(map(len, labels)) // 12))
    page.repeat_rows(TOP, TOP + 2)
    page.freeze_panes(TOP + 3, 2)

    for at, (row, line) in enumerate(template.rows.items(), TOP + 3):
        depth = len(ancestors(template.rows, row))
        look = paper.ruled(indent=depth, text_wrap=True, bold=not depth)
        cells: list[tuple[Any, Any]] = [(line.label, look), (row, paper.ruled(align="center"))]
        for column in columns:
            value = values.get((row, column))
            is_grey = (sheet, row, column) not in template.points
            is_factor = name == "C_24.00" and column in ("0150", "0160")
            colour = (
                _GREY
                if is_grey
                else _AMBER
                if (row, column) in values and value is None
                else "white"
            )
            cells.append(
                (value, paper.ruled(bg_color=colour, num_format="0.00" if is_factor else MONEY))
            )
        paper.row(page, at, cells)
        page.set_row(
            at,
            14 + 12 * ((len(line.label) * (1.25 if line.label.isupper() else 1) + 2 * depth) // 60),
        )


def _write_list(
    paper: Paper,
    name: str,
    title: str,
    subtitle: str,
    more: dict[str, int],
    rows: Iterable[list[Any]],
) -> None:
    headings = {"Template": 9, "Sheet": 7, "Row": 7, "Column": 8} | more
    page, at = paper.sheet(name, title, subtitle, list(headings.values()), upright=True), TOP
    paper.row(page, TOP, [(text, paper.head()) for text in headings])
    look = paper.ruled(num_format="#,##0.00", text_wrap=True)
    for at, row in enumerate(rows, TOP + 1):
        paper.row(page, at, [(value, look) for value in row])
    if at == TOP:
        paper.row(page, TOP + 1, [("There are none.", paper.look())])
    page.repeat_rows(TOP)
    page.freeze_panes(TOP + 1, 0)
    page.autofilter(TOP, 0, at, len(headings) - 1)


def _place(cell: CorepCell | EmptyCell) -> list[str]:
    return [cell.template.replace("_", " "), cell.sheet, cell.row, cell.column]
