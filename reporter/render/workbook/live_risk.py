"""Formulas from prices and quantities to historical and normal VaR, and to their exceptions."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from xlsxwriter.utility import xl_col_to_name as letter

from reporter.render.workbook.proof import Check
from reporter.render.workbook.sheets import FIRST, Formula, Sheets
from reporter.results import Results
from reporter.results.workings import WorkedFactor, Workings

Cells = list[tuple[Any, str | None]]

_LIVE = ("historical", "normal")
_CONFIDENCE, _HORIZON, _RANK = (f"Terms!$B${FIRST + row}" for row in range(3))


@dataclass(frozen=True)
class LiveRisk:
    r: Results
    w: Workings

    @cached_property
    def _price_row(self) -> dict[dt.date, int]:
        return {day: FIRST + at for at, day in enumerate(self.w.dates)}

    @cached_property
    def _held_row(self) -> dict[dt.date, int]:
        return {day: FIRST + at for at, day in enumerate(self.w.days)}

    def todays_cells(self) -> dict[str, tuple[Formula, Formula]]:
        """By currency held: its quantity and its price."""
        held, priced = self._held_row[self.w.days[-1]], self._price_row[self.w.days[-1]]
        return {
            one.name: (
                Formula(f"=Quantities!{letter(at)}{held}"),
                Formula(f"=Prices!{letter(at)}{priced}"),
            )
            for at, one in enumerate(self.w.factors, 1)
            if one.type == "fx"
        }

    def write(self, sheets: Sheets) -> list[Check]:
        self._terms(sheets)
        self._inputs(sheets)
        return [*self._today(sheets), *self._backtest(sheets)]

    def _terms(self, sheets: Sheets) -> None:
        p = self.r.parameters
        rank = Formula(f"=MAX(1,ROUNDUP(ROUND({p.window}*(1-{_CONFIDENCE}),9),0))")
        rows: list[Cells] = [
            [("Confidence", None), (p.confidence[0], "fraction")],
            [("Horizon, in days", None), (p.horizon[0], None)],
            [(f"Which worst of the {p.window} days is the historical VaR", None), (rank, None)],
        ]
        sheet = sheets.add(
            "Terms", "The terms of VaR", "Those of the report's headline.", live=True
        )
        sheet.table(["Term", "Value"], rows)

    def _inputs(self, sheets: Sheets) -> None:
        w, names = self.w, ["Date", *(one.name for one in self.w.factors)]

        def price(one: WorkedFactor, at: int) -> float | None:
            return one.price[at - len(w.dates)] if len(w.dates) - at <= len(one.price) else None

        def move(one: WorkedFactor, column: str, at: int) -> Formula | float:
            if price(one, at - 1) is None:
                return 0.0
            now, before = f"Prices!{column}{FIRST + at}", f"Prices!{column}{FIRST + at - 1}"
            return Formula(
                f"={now}/{before}-1" if one.changes == "relative" else f"={now}-{before}"
            )

        def exposure(one: WorkedFactor, column: str, day: dt.date) -> Formula:
            terms = [f"Quantities!{column}{self._held_row[day]}"]
            if one.changes == "relative":
                terms.append(f"Prices!{column}{self._price_row[day]}")
            if one.currency in w.exchange_rates:
                rate = letter(len(names) + list(w.exchange_rates).index(one.currency))
                terms.append(f"Quantities!{rate}{self._held_row[day]}")
            return Formula("=" + "*".join(terms))

        columns = [(one, letter(at)) for at, one in enumerate(w.factors, 1)]
        note = "For one unit, on the report's calendar, with missing quotes carried forward."
        note += f" The {w.others} smallest factors are not listed." * bool(w.others)
        sheets.add("Prices", "Prices, and interest rates as decimals", note, live=True).table(
            names,
            (
                [(day, None), *((price(one, at), None) for one in w.factors)]
                for at, day in enumerate(w.dates)
            ),
        )
        note = "Units held. For a rate, the bonds' slope to it, as the product works it out."
        note += " Derivatives count by the units that they amount to." * any(
            one.deal for one in self.r.positions
        )
        sheets.add("Quantities", "Positions at each close", note, live=True).table(
            names + [f"Exchange rate of {code}" for code in w.exchange_rates],
            (
                [(day, None), *((one.quantity[at], "money") for one in w.factors)]
                + [(rates[at], None) for rates in w.exchange_rates.values()]
                for at, day in enumerate(w.days)
            ),
        )
        note = "A price's return, or a rate's change. Zero before a series begins."
        sheets.add("Moves", "Daily moves", note, live=True).table(
            names,
            (
                [(day, None), *((move(*one, at), "move") for one in columns if at)]
                for at, day in enumerate(w.dates)
            ),
        )
        note = "Quantity, times price, times exchange rate: the money that a move of one makes."
        sheets.add("Exposures", "Exposures at each close", note, live=True).table(
            names,
            ([(day, None), *((exposure(*one, day), "money") for one in columns)] for day in w.days),
        )

    def _span(self, sheet: str, first: int, last: int | None = None) -> str:
        return f"{sheet}!$B${first}:${letter(len(self.w.factors))}${last or first}"

    def _pnl(self, held: dt.date, moved: dt.date) -> str:
        exposures = self._span("Exposures", self._held_row[held])
        return f"=SUMPRODUCT({exposures},{self._span('Moves', self._price_row[moved])})"

    def _var(self, method: str, pnl: str, horizon: str = "1") -> str:
        p = self.r.parameters
        root = f"*SQRT({horizon})" * (horizon != "1")
        if method == "normal":
            mean = f"-AVERAGE({pnl})*{horizon}" * p.mean
            return f"=NORMSINV({_CONFIDENCE})*STDEV({pnl}){root}{mean}"
        options, worst = p.options["historical"], f"SMALL({pnl},{_RANK})"
        if options["quantile"] == "interpolated":
            worst = f"PERCENTILE({pnl},1-{_CONFIDENCE})"
        return f"=(AVERAGE({pnl})-{worst}){root}" if options["from_mean"] else f"=-{worst}{root}"

    def _today(self, sheets: Sheets) -> Iterator[Check]:
        w, p = self.w, self.r.parameters
        rows: list[Cells] = []
        for at, day in enumerate(w.dates[-p.window :]):
            text = self._pnl(w.days[-1], day) + f"+C{FIRST + at}" * bool(w.others)
            rest: Cells = [(pnl, "money") for pnl in w.others_pnl[at : at + 1]]
            if w.options_pnl:
                in_full = Formula(f"=B{FIRST + at}+{letter(2 + len(rest))}{FIRST + at}")
                rest += [(w.options_pnl[at], "money"), (in_full, "money")]
            rows.append([(day, None), (Formula(text), "money"), *rest])
        title, note = "Today's book on each day of the window", "Today's exposures times its moves."
        headings = ["Date", "P&L", *["Of the factors not listed"] * bool(w.others)]
        headings += ["Options, beyond delta and vega", "P&L in full"] * bool(w.options_pnl)
        sheets.add("Scenarios", title, note, live=True).table(headings, rows)
        for method in _LIVE:
            own = letter(len(headings) - 1) if w.options_pnl and method == "historical" else "B"
            pnl = f"Scenarios!${own}${FIRST}:${own}${FIRST + p.window - 1}"
            # Overlapping moves over the horizon have no formulas here.
            overlaps = method == "historical" and p.options[method]["overlapping"]
            horizons = {1: "1"} | ({} if overlaps else {p.horizon[0]: _HORIZON})
            shown = (one for one in self.r.var if one.confidence == p.confidence[0])
            known = {one.horizon: one.var for one in shown if one.method == method}
            for days, horizon in horizons.items():
                label = f"{method.title()} VaR, {'one day' if days == 1 else f'{days} days'}"
                yield Check(label, self._var(method, pnl, horizon), known.get(days), "money")

    def _backtest(self, sheets: Sheets) -> Iterator[Check]:
        r, own = self.r, str(self.r.selected_method)
        if not (base := r.backtest()):
            return
        tests = {name: test for name in (*_LIVE, own) if (test := r.backtest(name))}
        given = {n: dict(zip(t.daily.date, t.daily.var, strict=True)) for n, t in tests.items()}
        pnl = dict(zip(base.daily.date, base.daily.pnl, strict=True))
        actual, dealt = r.backtest(pnl="actual"), {}
        if actual:
            dealt = dict(zip(actual.daily.date, actual.daily.pnl, strict=True))
            given[own] |= dict(zip(actual.daily.date, actual.daily.var, strict=True))
        before = dict(zip(self.w.dates[1:], self.w.dates, strict=False))
        var_at = {name: letter(2 + 2 * at) for at, name in enumerate(tests)}
        dealt_at, rows = letter(2 + 2 * len(tests)), []
        for row, day in enumerate(sorted(pnl | dealt), FIRST):
            held = before.get(day)
            live = (
                held
                if held in self._held_row and not (self.w.others or self.w.options_pnl)
                else None
            )
            result = Formula(self._pnl(live, day)) if live and day in pnl else pnl.get(day)
            cells: Cells = [(day, None), (result, "money")]
            for name, column in var_at.items():
                var = self._rolling(name, live) if live and name in _LIVE else given[name].get(day)
                cells += [(var, "money"), (_exception(f"B{row}", f"{column}{row}"), None)]
            if actual:
                flag = _exception(f"{dealt_at}{row}", f"{var_at[own]}{row}")
                cells += [(dealt.get(day), "money"), (flag, None)]
            rows.append(cells)
        labels = {name: name.replace("_", " ") for name in tests}
        headings = ["Date", "Hypothetical P&L"]
        headings += [text for name in tests for text in (f"VaR, {labels[name]}", "Exception")]
        note = "Each VaR is for one day, from the close before. A figure in blue is the product's."
        sheets.add("Exceptions", "The backtest", note, live=True).table(
            headings + ["Actual P&L", "Exception of the bank's model"] * bool(actual), rows
        )

        def count(at: int) -> str:
            return f"=SUM(Exceptions!{letter(at)}{FIRST}:{letter(at)}{FIRST + len(rows) - 1})"

        for at, (name, test) in enumerate(tests.items()):
            yield Check(f"Exceptions, {labels[name]}", count(3 + 2 * at), test.exceptions)
        if actual:
            missing = f"+{len(actual.missing_days)}" * (r.parameters.missing_pnl == "exception")
            label = f"Exceptions on actual P&L, {labels[own]}"
            yield Check(label, count(3 + 2 * len(tests)) + missing, actual.exceptions)

    def _rolling(self, method: str, day: dt.date) -> Formula:
        last = self._price_row[day]
        moves = self._span("Moves", last - self.r.parameters.window + 1, last)
        pnl = f"MMULT({moves},TRANSPOSE({self._span('Exposures', self._held_row[day])}))"
        return Formula(self._var(method, pnl), array=True)


def _exception(pnl: str, var: str) -> Formula:
    """A loss that equals the VaR but for rounding is none."""
    return Formula(f"=IF(AND(ISNUMBER({pnl}),-{pnl}-{var}>1E-9*ABS({var})+1E-6),1,0)")
