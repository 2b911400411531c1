"""Checks of what FRTB's charge needs: its rules, and the classes of the securities."""

from collections.abc import Iterator

import pandas as pd

from reporter.base.names import name_key
from reporter.config.frtb import FRTB_NAMES
from reporter.config.rulebook import Rules
from reporter.config.settings import Settings
from reporter.errors import Fault, quoted
from reporter.inputs.classes import CLASS_COLUMNS, RISK_OF_TYPE, WORD_COLUMNS
from reporter.inputs.positions import Positions
from reporter.inputs.sensitivities import NUMBERED, Sensitivities
from reporter.instruments.terms import rating_of
from reporter.load import vocabulary
from reporter.load.log import Log


def check_frtb(
    settings: Settings,
    rules: Rules,
    positions: Positions | None,
    given: Sensitivities | None,
    log: Log,
) -> None:
    """A class that is not understood stops only a bank whose charge rests on it."""
    binds = settings.capital.approach == "frtb"
    if not rules.frtb:
        if binds or given:
            lacking = ", ".join(sorted(set(FRTB_NAMES) - {rule.id for rule in rules.applied}))
            cause = f"the rulebook has no value on {rules.day} for: {lacking}."
            log.faults.append(Fault("missing_rule", cause, 'Add them, or set extends = "basel".'))
        return
    if not positions:
        return
    faults = list(_of_classes(positions.classified))
    # Where funds have a rate of their own, a share's sector decides its charge.
    decisive = {"frtb_bucket", *["sector"] * (rules.fund_rate is not None)}
    log.faults += [fault for fault in faults if binds or fault.column in decisive]
    for column in dict.fromkeys(str(fault.column) for fault in faults):
        words = sorted({str(fault.value) for fault in faults if fault.column == column})
        log.note("unknown_class", None, column, words=words)
    if given and "derivatives" in positions.fx_rows_include:
        rows = given.latest[(given.latest["risk"] == "fx") & (given.latest["measure"] == "delta")]
        if twice := sorted(set(rows["name"]) & set(positions.latest.fx_rows["key"])):
            log.note("fx_delta_twice", None, currencies=twice)


def _of_classes(rows: pd.DataFrame) -> Iterator[Fault]:
    rows = rows.assign(
        kind=rows["underlying_type"].mask(rows["underlying_type"] == "", rows["type"])
    )
    rows = rows[rows["kind"].isin(list(RISK_OF_TYPE))].sort_index()
    for role in (*CLASS_COLUMNS, "rating"):
        if not (is_given := rows[role] != "").any():
            continue
        given = rows[is_given]
        for _, row in given.drop_duplicates([role, "kind"]).iterrows():
            if remedy := _remedy(role, row[role], RISK_OF_TYPE[row["kind"]]):
                yield _fault(row, role, f"this {role.replace('frtb_', '')} is not known.", remedy)
        distinct = given.assign(word=given[role].map(name_key))
        distinct = distinct.drop_duplicates(["date", "security", "word"])
        for _, row in distinct[distinct.duplicated(["date", "security"])].iterrows():
            yield _fault(
                row, role, f"another row gives this security another {role}.", "Make them agree."
            )


def _remedy(role: str, word: str, risk: str) -> str | None:
    """None if the word is known."""
    if role == "frtb_bucket" and word not in map(str, range(1, NUMBERED[risk] + 1)):
        return f"Write Basel's number for {risk}, from 1 to {NUMBERED[risk]}."
    if role == "rating" and not rating_of(word):
        return "Write it as BBB- or Baa3, or leave it empty."
    if role in WORD_COLUMNS and word not in (
        ours := list(dict.fromkeys(vocabulary.CHOICES[role].values()))
    ):
        return (
            f"Write one of: {', '.join(ours)}. Or say what it means, once, in the settings:"
            f' words = {{ {role} = {{ {quoted(word)} = "…" }} }}.'
        )
    return None


def _fault(row: pd.Series, role: str, cause: str, remedy: str) -> Fault:
    place = row["file"], row["sheet"] or None, int(row["row"]), role, row[role]
    return Fault(f"unknown_{role}", cause, remedy, *place)
