"""Carries the key figures of earlier reports forward, and finds what has since been restated."""

import math
from typing import Any

from reporter.errors import InputError
from reporter.inputs.bank import BankInputs
from reporter.pipeline.change import recomputed
from reporter.results import Results
from reporter.results.history import MONTHS, KeyFigures, Restatement, month_of
from reporter.results.key_figures import key_figures

_VISIBLE = 1e-4  # of the figure: a smaller change shows in no report


def carried_forward(inputs: BankInputs, today: Results) -> list[KeyFigures]:
    """One report a month, the oldest first."""
    if not inputs.previous:
        return []
    previous = inputs.previous.results
    # If that report itself restated its date, the figures as first reported are in its history.
    first = next((one for one in previous.history if one.as_of == previous.as_of), None)
    last = first or key_figures(previous)
    again = today if previous.as_of == today.as_of else _from_todays_inputs(inputs, previous)
    if again and _changes(key_figures(previous), key_figures(again)):
        changed = _changes(last, key_figures(again))
        restated = Restatement(found_on=today.as_of, **changed) if changed else None
        last = last.model_copy(update={"restated": restated})
    by_month = {one.month: one for one in (*previous.history, last)}
    return [
        one
        for month, one in by_month.items()
        if month >= month_of(today.as_of) - MONTHS and (one.as_of < today.as_of or one.restated)
    ]


def _from_todays_inputs(inputs: BankInputs, previous: Results) -> Results | None:
    """None unless today's files still hold all that the earlier figures were made from."""
    book, positions = previous.book, inputs.positions
    if not (book and positions and book.snapshot_date in positions.snapshots.tolist()):
        return None
    try:
        then = inputs.until(previous.as_of)
        again = recomputed(then, str(previous.selected_method))
    except InputError:
        return None
    return again if _covers(again, previous) else None


def _covers(again: Results, previous: Results) -> bool:
    """A monthly file that has been moved away restates nothing."""
    if {one.type for one in previous.positions} - {one.type for one in again.positions}:
        return False
    then, now = previous.capital, again.capital
    given = [one.frtb and one.frtb.sensitivities_date for one in (then, now)]
    return then.date == now.date and (then.approach != "frtb" or given[0] == given[1])


def _changes(reported: KeyFigures, again: KeyFigures) -> dict[str, Any]:
    """A figure that is now measured in another way is not restated, but replaced."""
    comparable = {
        "var": reported.var_basis == again.var_basis,
        "charge": reported.approach == again.approach,
        "ratio_after": reported.approach == again.approach,
    }
    return {
        name: new
        for name, is_alike in comparable.items()
        if is_alike
        and (old := getattr(reported, name)) is not None
        and (new := getattr(again, name)) is not None
        and not math.isclose(old, new, rel_tol=_VISIBLE, abs_tol=1e-8)
    }
