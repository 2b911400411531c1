"""The open-position return, in a report's language."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from reporter.render.formatting import Formats
from reporter.render.plain import terminal_lines
from reporter.render.returns.paper import MONEY, SHARE, TOP, Paper
from reporter.results import Results
from reporter.results.returns import CurrencyDay, OpenDay, Returns

_Cell = tuple[Any, dict[str, Any]]
_Words = Callable[[str], str]
_OVER = {"bold": True, "font_color": "#a12622", "bg_color": "#f9dedc"}


def open_position_workbook(
    results: Results, returns: Returns, formats: Formats, mark: str
) -> bytes:
    _, paper, home = formats.translations.gettext, Paper(results, mark), results.bank.currency
    subtitle = f"{results.bank.name}, {formats.date(results.as_of)}"
    notes = [
        _(
            "This is no regulator’s official layout. It holds the figures from which such a return"
            " is filled."
        ),
        _(
            "It lists the days of the month on which the positions are known. A blank was not"
            " given, or does not apply. A share above its limit is marked."
        ),
    ]
    if not returns.days:
        notes.append(_("The positions are known on no day of this month."))
    notes += [
        text for _, text in terminal_lines("open_position", formats.locale.language, r=results)
    ]

    def sheet(
        name: str, title: str, headings: Sequence[str], rows: Iterator[list[_Cell]], more: str
    ) -> None:
        page = paper.sheet(name[:31], title, subtitle, [11, *[14] * (len(headings) - 1)])
        paper.paragraph(page, TOP - 1, " ".join([*notes, more]), len(headings), 15 * len(headings))
        paper.row(page, TOP, [(text, paper.head()) for text in headings])
        page.set_row(TOP, 16 + 12 * (max(map(len, headings)) // 12))
        page.repeat_rows(TOP)
        page.freeze_panes(TOP + 1, 1)
        last = None
        for at, row in enumerate(rows, TOP + 1):
            rule = {"top_color": "#1f3a5f"} if row[0][0] != last else {}
            paper.row(page, at, [(value, paper.ruled(**look, **rule)) for value, look in row])
            last = row[0][0]

    in_home = _("%(name)s, %(unit)s")
    headings = [
        *(_("Date"), _("Currency"), _("Assets"), _("Liabilities"), _("Off-balance assets")),
        *(_("Off-balance liabilities"), _("Deals, and rows given net"), _("Net position")),
        *(
            _("Long or short"),
            _("Exchange rate"),
            in_home % {"name": _("Equivalent"), "unit": home},
        ),
        *(_("Share of capital"), _("Limit")),
    ]
    rows = (_of_currency(one, _) for one in returns.currencies)
    sheet(
        _("By currency"),
        _("Open currency position, by day and currency"),
        headings,
        rows,
        _("Amounts are in each currency, and gold in troy ounces."),
    )

    limits = {
        "convertible_total_limit": _("All convertible currencies"),
        "closed_total_limit": _("All closed currencies"),
        "metals_limit": _("Precious metals"),
        "total_long_limit": _("All long positions"),
        "total_short_limit": _("All short positions"),
        "open_position_limit": _("Overall open position"),
    }
    used = [
        name for name in limits if any(one.id == name for day in returns.days for one in day.limits)
    ]
    amounts = (
        _("Capital"),
        _("Long positions"),
        _("Short positions"),
        _("Gold"),
        _("Overall open position"),
    )
    headings = [
        _("Date"),
        *(in_home % {"name": name, "unit": home} for name in amounts),
        _("Share of capital"),
    ]
    headings += [text for name in used for text in (limits[name], _("Limit"))]
    rows = (_of_day(day, used) for day in returns.days)
    totals = [_("The overall position is the larger side, plus gold without its sign.")]
    if "metals_limit" in used:
        totals.append(_("Precious metals include those that are held as commodities."))
    sheet(
        _("Totals"),
        _("Open currency position, by day"),
        headings,
        rows,
        " ".join(totals),
    )
    return paper.close()


def _of_currency(one: CurrencyDay, _: _Words) -> list[_Cell]:
    sizes = one.assets, one.liabilities, one.off_balance_assets, one.off_balance_liabilities
    side = _("Long") if one.net > 0 else _("Short") if one.net < 0 else None
    return [
        _dated(one),
        (one.currency, {"align": "center"}),
        *((size, {"num_format": MONEY}) for size in (*sizes, one.other or None, one.net)),
        (side, {"align": "center"}),
        (one.rate, {"num_format": "#,##0.000000"}),
        (one.equivalent, {"num_format": MONEY}),
        *_against(one.share_of_capital, one.limit),
    ]


def _of_day(day: OpenDay, limits: Sequence[str]) -> list[_Cell]:
    own = {one.id: (one.share_of_capital, one.limit) for one in day.limits}
    return [
        _dated(day),
        *(
            (size, {"num_format": MONEY})
            for size in (day.capital, day.long, day.short, day.gold, day.overall)
        ),
        (day.share_of_capital, {"num_format": SHARE}),
        *(cell for name in limits for cell in _against(*own.get(name, (None, None)))),
    ]


def _dated(one: CurrencyDay | OpenDay) -> _Cell:
    return one.date, {"num_format": "yyyy-mm-dd", "align": "left"}


def _against(share: float | None, limit: float | None) -> list[_Cell]:
    is_over = share is not None and limit is not None and share > limit * (1 + 1e-12)
    return [
        (share, {"num_format": SHARE} | (_OVER if is_over else {})),
        (limit, {"num_format": SHARE}),
    ]
