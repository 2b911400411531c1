"""What changed: from the earlier figures to today's, altering one thing at a time.

First the settings, on the earlier day; then the markets, under the earlier positions; and last
the positions.
"""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from reporter.capital.adequacy import ratio
from reporter.capital.standardised import standardised_charge
from reporter.errors import InputError
from reporter.findings.collect import find_in_core
from reporter.findings.comparison import compare
from reporter.inputs.bank import BankInputs
from reporter.inputs.capital import Funds
from reporter.pipeline.books import open_books, trading_book
from reporter.pipeline.contents import Contents
from reporter.pipeline.frtb import FrtbStage
from reporter.pipeline.standing import capital_of
from reporter.pipeline.trading import measure_for_comparison
from reporter.portfolio.price_falls import month_end_before
from reporter.results import Results
from reporter.results.change import Change, MoneyBridge, RatioBridge
from reporter.var.methods import DEFAULT_METHOD, METHODS
from reporter.var.rolling import roll_model, shown_targets


class _Step(NamedTuple):
    var: float
    charge: float
    ratio: float | None


def what_changed(inputs: BankInputs, today: Results) -> Change | str:
    """The change, or the code of why there is none."""
    assert inputs.positions
    method = str(today.selected_method)
    if previous := inputs.previous:
        before = previous.results
        new, resolved = compare(before.findings, today.findings, today)
        held = (
            previous.market
            and previous.positions
            and replace(inputs, positions=previous.positions, market=previous.market)
        )
    else:
        day = month_end_before(inputs.as_of)
        if inputs.positions.snapshots[0].item() > day:
            return "no_earlier_positions"
        try:
            then = inputs.until(day)
            before = recomputed(then, method)
        except InputError:
            return "no_earlier_prices"
        new, resolved = compare(find_in_core(before), find_in_core(today), today, before)
        held = replace(inputs, positions=then.positions)
    if before.book is None:
        return "no_earlier_positions"

    first, last = _reported(before), _reported(today)
    own = before.capital
    funds = Funds(own.date, own.total_capital, own.tier1, own.rwa)
    if held and held.positions:
        held = replace(held, positions=held.positions.at_prices_of(inputs.positions, inputs.as_of))
    if held:
        given, then_given = inputs.sensitivities, own.frtb and own.frtb.sensitivities_date
        earlier = given and given.until(before.as_of)
        # An earlier report's sensitivities can be held only if today's files still have them.
        is_lost = inputs.settings.capital.approach == "frtb" and then_given != (
            earlier and earlier.day
        )
        held = None if is_lost else replace(held, sensitivities=earlier)
    middle = _between(held, before.as_of, method, funds) if held else None
    ratios = [first.ratio, ratio(funds.total, funds, last.charge, inputs.rules), last.ratio]
    risk = before.risk()
    return Change.explained(
        "no_capital",
        basis="previous" if previous else "month_end",
        since=before.as_of,
        snapshot_date=before.book.snapshot_date,
        **risk.model_dump(include={"method", "confidence", "horizon"}),
        var=_bridge([first.var, last.var], middle, "var"),
        charge=_bridge([first.charge, last.charge], middle, "charge"),
        ratio=None if None in ratios else _bridge(ratios, middle, "ratio"),
        new_findings=new,
        resolved_findings=resolved,
    )


def recomputed(inputs: BankInputs, method: str) -> Results:
    summary, books = open_books(inputs)
    return Contents(
        inputs.settings, summary, measure_for_comparison(inputs, books, method)
    ).results()


def _reported(results: Results) -> _Step:
    return _Step(
        results.risk().var or 0.0, results.capital.charge or 0.0, results.capital.ratio_after
    )


def _between(held: BankInputs, day: dt.date, method: str, funds: Funds) -> list[_Step] | None:
    """The earlier positions under today's settings and rules: on their own day, and today."""
    try:
        then = replace(held.until(day), rules_by_day={day: replace(held.rules, day=day)})
        steps = [_measure(then, method, funds), _measure(held, method, funds)]
    except InputError:
        return None
    return None if any(math.isnan(step.var) for step in steps) else steps


def _measure(inputs: BankInputs, method: str, funds: Funds) -> _Step:
    settings, rules = inputs.settings, inputs.rules
    target = shown_targets(settings.var)[0]
    if settings.capital.approach != "internal_model":
        book = trading_book(inputs, days=0)
        for name in (method, DEFAULT_METHOD):
            var = METHODS[name].forecast(book.today, [target], settings.var).var[-1, 0]
            if not math.isnan(var):
                break
        if settings.capital.approach == "frtb" and (stage := FrtbStage.of(inputs, book)):
            charge = stage.totals().total
        else:
            charge = standardised_charge(book.holdings, rules, funds.total).total
    else:
        book = trading_book(inputs)
        model = roll_model(method, book, settings.var)
        var = model.var[target][-1]
        charge = capital_of(replace(inputs, capital=[funds]), book, model).charge or 0.0
    return _Step(float(var), charge, ratio(funds.total, funds, charge, rules))


def _bridge(
    ends: Sequence[float | None], middle: Sequence[_Step] | None, field: str
) -> MoneyBridge | RatioBridge:
    """Splits a figure's change by cause. `ends` are its values before and after.

    For a ratio there is a third between them: today's charge on the earlier capital.
    """
    first, *rest = (value or 0.0 for value in ends)
    steps = [first]
    for value in (*(getattr(step, field) for step in middle or ()), *rest):
        # The same figure by another route may differ in its last digit.
        steps.append(steps[-1] if abs(value - steps[-1]) <= 1e-11 * abs(value) else value)
    names = ("settings", "markets", "positions", "own_funds") if middle else ()
    parts = {name: end - start for name, (start, end) in zip(names, pairwise(steps), strict=False)}
    return (RatioBridge if field == "ratio" else MoneyBridge).explained(
        "earlier_positions_not_priced",
        before=first,
        after=rest[-1],
        total=steps[-1] - first,
        **parts,
    )
