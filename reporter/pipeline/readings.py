"""Holds the verdicts against those of other readings. Where they disagree, none is given."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple, TypeVar

from reporter.pipeline.contents import Standing
from reporter.results.capital import Capital
from reporter.results.coverage import OtherReading
from reporter.results.limits import Limit
from reporter.results.record import Record
from reporter.results.stress import Stress

_Record = TypeVar("_Record", bound=Record)
_SAME_MOVE = 0.1  # two reverse stresses within this share of each other tell one story
_LARGE_LOSS = 0.01  # of capital


class Reading(NamedTuple):
    code: Literal["no_fx_row", "rule_in_doubt", "no_obligor"]
    subjects: list[str]
    standing: Standing
    var: float


def compared(given: Standing, readings: Sequence[Reading]) -> Standing:
    capital, limits = given.capital, {limit.id: limit for limit in given.limits}
    tests, listed = {test.id: test for test in given.stress.tests}, []
    before = given
    for reading in readings:
        other = reading.standing
        if _figures(other) == _figures(before):
            continue
        differs = other.capital.compliant != given.capital.compliant
        if differs:
            capital = _left_open(given.capital, ["compliant"])
        open_limits = _open_limits(given, other)
        limits |= open_limits
        tests |= _open_tests(given, other)
        listed.append(
            _listed(
                reading,
                differs or bool(open_limits) or _meets_buffers(other) != _meets_buffers(given),
            )
        )
        before = other
    stress = replace(given.stress, tests=list(tests.values()))
    return Standing(capital, list(limits.values()), stress, listed)


def with_later_loss(capital: Capital, loss: float) -> Capital:
    """Other income since the capital's date may or may not have made up for `loss`."""
    is_short = capital.compliant and not all(
        one.after(loss).meets_minimum for one in capital.requirements
    )
    if is_short:
        return _left_open(capital, ["compliant"], loss_since=loss)
    is_large = loss > _LARGE_LOSS * abs(capital.total_capital or math.inf)
    return capital.model_copy(update={"loss_since": loss}) if is_large else capital


def _meets_buffers(standing: Standing) -> bool:
    return all(tier.meets_buffer for tier in standing.capital.requirements)


def _figures(standing: Standing) -> object:
    """The older approaches' rules are nothing to a bank under FRTB, and the reverse."""
    capital = standing.capital
    is_frtb = capital.approach == "frtb"
    return [
        one for one in capital.by_approach if (one.approach == "frtb") == is_frtb
    ], standing.limits


def _left_open(record: _Record, fields: Sequence[str], **more: Any) -> _Record:
    required = (name for name in fields if type(record).model_fields[name].is_required())
    reasons = record.reasons | dict.fromkeys(required, "depends")
    return record.model_copy(update={**dict.fromkeys(fields), "reasons": reasons, **more})


def _open_limits(given: Standing, other: Standing) -> dict[str, Limit]:
    own, found = {limit.id: limit for limit in given.limits}, {}
    for limit in other.limits:
        # A limit on a currency that only the other reading holds.
        unused = own.get(limit.id) or _unused(limit)
        if _is_over(limit) != _is_over(unused):
            found[limit.id] = _left_open(
                unused, ["breached", "breached_today"], basis="depends", other_use=limit.peak_use
            )
    return found


def _is_over(limit: Limit) -> bool:
    return bool(limit.breached or limit.estimated_breaches)


def _unused(limit: Limit) -> Limit:
    if limit.headroom is None or limit.use is None:
        return limit
    nothing = dict.fromkeys(("amount", "value", "use", "peak_use"), 0.0)
    clear = {"breached": False, "breaches": [], "estimated_breaches": []}
    return limit.model_copy(update=nothing | clear | {"headroom": limit.headroom + limit.amount})


def _open_tests(given: Standing, other: Standing) -> dict[str, Stress]:
    others, found = {test.id: test for test in other.stress.tests}, {}
    for test in given.stress.tests:
        if not (twin := others.get(test.id)):
            continue
        if test.kind == "reverse":
            if not math.isclose(test.shock or math.inf, twin.shock or math.inf, rel_tol=_SAME_MOVE):
                found[test.id] = test.model_copy(update={"basis": "depends"})
        elif test.fails != twin.fails:
            tiers = [f"{tier}below_minimum" for tier in ("", "tier1_", "cet1_")]
            found[test.id] = _left_open(test, tiers, basis="depends")
    return found


def _listed(reading: Reading, changes_verdict: bool) -> OtherReading:
    capital, tests = reading.standing.capital, reading.standing.stress.tests
    assert capital.standardised
    return OtherReading.explained(
        "no_capital",
        code=reading.code,
        subjects=reading.subjects,
        fx_open=capital.standardised.fx_base,
        var=None if math.isnan(reading.var) else reading.var,
        charge=capital.charge,
        ratio_after=capital.ratio_after,
        compliant=capital.compliant,
        devaluation=next((one.shock for one in tests if one.id == "reverse_devaluation"), None),
        headroom=min((tier.headroom for tier in capital.requirements), default=None),
        worst_loss=max((one.capital_loss for one in tests if one.kind != "reverse"), default=None),
        failed_scenarios=sum(one.fails for one in tests if one.kind != "reverse"),
        changes_verdict=changes_verdict,
    )
