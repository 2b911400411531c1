"""Carries the key figures of earlier reports forward, and finds what has since been restated."""

from reporter.errors import InputError
from reporter.inputs.bank import BankInputs
from reporter.pipeline.change import recomputed
from reporter.results import Results
from reporter.results.history import MONTHS, KeyFigures, Restatement, month_of
from reporter.results.key_figures import key_figures


def carried_forward(inputs: BankInputs, today: Results) -> list[KeyFigures]:
    """One report a month, the oldest first."""
    if not inputs.previous:
        return []
    previous = inputs.previous.results
    # If that report itself restated its date, the figures as first reported are in its history.
    first = next((one for one in previous.history if one.as_of == previous.as_of), None)
    last = first or key_figures(previous)
    is_same_day = previous.as_of == today.as_of
    again = key_figures(today) if is_same_day else _from_todays_inputs(inputs, previous)
    if again and key_figures(previous).changes_in(again):
        changed = last.changes_in(again)
        restated = Restatement(found_on=today.as_of, **changed) if changed else None
        last = last.model_copy(update={"restated": restated})
    by_month = {one.month: one for one in (*previous.history, last)}
    return [
        one
        for month, one in by_month.items()
        if month >= month_of(today.as_of) - MONTHS and (one.as_of < today.as_of or one.restated)
    ]


def _from_todays_inputs(inputs: BankInputs, previous: Results) -> KeyFigures | None:
    book, positions = previous.book, inputs.positions
    if not (book and positions and book.snapshot_date in positions.snapshots.tolist()):
        return None
    try:
        again = recomputed(inputs.until(previous.as_of), str(previous.selected_method))
    except InputError:
        return None
    return key_figures(again).model_copy(update=dict.fromkeys(_lost(again, previous)))


def _lost(again: Results, previous: Results) -> set[str]:
    """The figures whose inputs are no longer all there. A file moved away restates nothing."""
    assert again.book
    assert previous.book
    then, now = previous.capital, again.capital
    of_limits, of_capital = {"peak_use", "in_breach"}, {"charge", "ratio_after", "in_breach"}
    if {one.type for one in previous.positions} - {one.type for one in again.positions}:
        return {"var", *of_limits, *of_capital}
    fewer_days = again.book.snapshots < previous.book.snapshots
    starts = [
        one.internal_model and one.internal_model.stress_period.searched_from for one in (then, now)
    ]
    given = [one.frtb and one.frtb.sensitivities_date for one in (then, now)]
    is_charge_lost = {
        "internal_model": fewer_days or starts[0] != starts[1],
        "frtb": given[0] != given[1],
    }.get(then.approach)
    # Today's limits are no test of last month.
    limits = [
        {(one.id, one.limit) for one in results.limits if one.origin == "bank"}
        for results in (again, previous)
    ]
    lost = of_limits if fewer_days or then.date != now.date or limits[0] != limits[1] else set()
    return lost | (of_capital if is_charge_lost or then.date != now.date else set())
