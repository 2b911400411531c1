"""Each part of the bank, with its amount, against each measure that is meant for it."""

from collections.abc import Iterator
from math import fsum
from typing import Any

from reporter.results import Results
from reporter.results.book import OutsidePosition
from reporter.results.coverage import Coverage, Part

_Row = tuple[Part, float | None, dict[str, str]]
_TRADING = ("var", "charge", "stress")
_SECURITIES = ("equity", "bond", "deposit")
_OUTSIDE: dict[str, Part] = {
    "fair_value": "fair_value_securities",
    "banking": "banking_securities",
    "structural": "structural",
}


def cover(results: Results) -> list[Coverage]:
    parts = (_trading(results), _priced_elsewhere(results), _outside(results), _loans(results))
    rows: list[dict[str, Any]] = [
        {"part": part, "amount": amount, "measure": measure, "basis": basis}
        for rows in parts
        for part, amount, bases in rows
        for measure, basis in bases.items()
    ]
    return [Coverage.explained("not_given", **row) for row in rows]


def _trading(results: Results) -> Iterator[_Row]:
    if not (book := results.book):
        # Sensitivities may speak for either, in the charge alone.
        frtb = results.capital.frtb if results.capital.approach == "frtb" else None
        risks = {one.risk for one in frtb.classes} if frtb else set()
        seen: dict[Part, object] = {"open_position": "fx" in risks, "trading_securities": frtb}
        for part, is_seen in seen.items():
            measures = (one for one in _TRADING if not (is_seen and one == "charge"))
            yield part, None, dict.fromkeys(measures, "left_out")
        return
    currencies = [position for position in results.positions if position.type == "fx"]
    if currencies or book.open_positions:
        yield "open_position", book.fx_open.value, dict.fromkeys(_TRADING, "measured")
    for note in (note for note in results.notes if note.code == "no_fx_row"):
        is_tried = any(reading.code == note.code for reading in results.other_readings)
        bases = dict.fromkeys(_TRADING, "estimated" if is_tried else "left_out")
        yield "securities_currency", float(str(note.details["amount"])) or None, bases
    legs = [
        (one.legs.off_balance_assets + one.legs.off_balance_liabilities, one.price)
        for one in currencies
        if one.legs
    ]
    if any(size for size, _ in legs):
        amount = fsum(size * (price or 0) for size, price in legs)
        yield "off_balance", amount or None, dict.fromkeys(_TRADING, "estimated")
    securities = (one for one in results.positions if one.type != "fx" and not one.deal)
    if gross := fsum(abs(one.value) for one in securities):
        yield "trading_securities", gross, dict.fromkeys(_TRADING, "measured")
    if notional := fsum(one.deal.notional for one in results.positions if one.deal):
        yield "deals", notional, dict.fromkeys(_TRADING, "measured")
    if unseen := [note.details for note in results.notes if note.code == "outside_var"]:
        bases = {"var": "left_out", "charge": "measured", "stress": "estimated"}
        yield "rates_without_curve", fsum(float(str(one["amount"])) for one in unseen), bases


def _priced_elsewhere(results: Results) -> Iterator[_Row]:
    if results.capital.frtb and results.capital.frtb.sensitivities_date:
        charge = "measured" if results.capital.approach == "frtb" else "left_out"
        yield "priced_elsewhere", None, dict.fromkeys(_TRADING, "left_out") | {"charge": charge}


def _outside(results: Results) -> Iterator[_Row]:
    repricing = results.repricing
    parts: dict[Part, list[OutsidePosition]] = {part: [] for part in _OUTSIDE.values()}
    for one in results.outside:
        is_derivative = one.book == "fair_value" and one.type not in _SECURITIES
        parts.setdefault("banking_derivatives" if is_derivative else _OUTSIDE[one.book], []).append(
            one
        )
    for part, held in parts.items():
        if not held:
            continue
        is_whole = all(position.value is not None for position in held)
        bases = {"var": "left_out", "stress": "measured" if is_whole else "left_out"}
        bonds = [position for position in held if position.type != "equity"]
        if bonds and part != "structural":
            is_priced = repricing and (
                repricing.bonds is None or all(one.bond or one.deal for one in bonds)
            )
            is_tested = repricing and repricing.economic_value and is_priced
            questions = [one.code for one in repricing.open_questions] if repricing else []
            basis = "estimated" if "securities" in questions else "measured"
            is_lacking = repricing and repricing.reasons.get("outlier") == "bonds_left_out"
            bases["outlier_test"] = basis if is_tested and not is_lacking else "left_out"
        yield (
            part,
            fsum(abs(one.deal.notional if one.deal else one.value or one.face or 0) for one in held)
            or None,
            bases,
        )


def _loans(results: Results) -> Iterator[_Row]:
    book, repricing, credit = results.banking_book, results.repricing, results.devaluation
    basis = "left_out"
    if repricing and repricing.economic_value:
        is_exact = repricing.interest != "curve" and all(
            question.code == "securities" for question in repricing.open_questions
        )
        basis = "measured" if is_exact else "estimated"
    yield "loans_and_deposits", book.assets if book else None, {"outlier_test": basis}
    if credit and (credit.sizes or any("foreign_credit" in one.left_out for one in results.stress)):
        basis = "left_out" if credit.basis == "not_tested" else credit.basis
        yield "foreign_credit", credit.rwa_fx, {"stress": basis}
        if credit.rwa_fx != 0 or credit.unhedged_fx_loans:
            basis = "left_out" if credit.unhedged_fx_loans is None else "estimated"
            yield "unhedged_borrowers", credit.unhedged_fx_loans, {"stress": basis}
