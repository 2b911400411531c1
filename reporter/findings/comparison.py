"""Which breaches and warnings are new since an earlier day, and which are resolved."""

from collections.abc import Sequence
from typing import Any

from reporter.base.names import name_key
from reporter.results import Results
from reporter.results.record import Finding

_TOO_LOW = {
    "capital_below_minimum": "total",
    "tier1_below_minimum": "tier1",
    "cet1_below_minimum": "cet1",
}
_NEARLY_TOO_LOW = ("other_approach_below_minimum", "inside_buffer")
_GRAVER = {
    "limit_near": ("limit_breach_estimated", "limit_breached"),
    "limit_breach_estimated": ("limit_breached",),
    "limit_breached": ("limit_breach_estimated",),
    "backtest_yellow": ("backtest_red",),
}


def compare(
    before: Sequence[Finding],
    now: Sequence[Finding],
    today: Results,
    recomputed: Results | None = None,
) -> tuple[list[Finding], list[Finding]]:
    """One that has grown worse, or that can no longer be tested, is not resolved.

    Against an earlier day that is `recomputed`, what could not be tested then is not new.
    """
    earlier, current = (
        {(one.code, _about(one)): one for one in findings if one.severity != "info"}
        for findings in (before, now)
    )
    resolved = [
        one
        for (code, about), one in earlier.items()
        if (code, about) not in current
        and not any((graver, about) in current for graver in _GRAVER.get(code, ()))
        and _cleared(one, today)
    ]
    new = [one for key, one in current.items() if key not in earlier]
    if recomputed:
        new = [one for one in new if _was_tested(one, recomputed)]
        resolved = [one for one in resolved if one.code != "no_capital"]
    return new, resolved


def _was_tested(finding: Finding, then: Results) -> bool:
    if finding.code in ("stress_fails", "devaluation_fails"):
        return bool(then.capital.compliant)
    if finding.code in ("no_foreign_credit", "unrealised_loss", "loss_since_capital"):
        return then.capital.total_capital is not None
    return finding.code == "managed_rate" or _cleared(finding, then)


def _about(finding: Finding) -> tuple[Any, ...]:
    """What makes two findings of one code the same, whatever their figures."""
    if finding.code.startswith("limit_"):
        return tuple(map(finding.details.get, ("origin", "measure", "subject", "desk")))
    if "pnl" in finding.details:
        # The bank's model stays the bank's model, whichever method it is.
        return finding.subject == "reported", finding.details["pnl"], finding.details["confidence"]
    return (finding.subject,)


def _cleared(finding: Finding, today: Results) -> bool:
    capital, about = today.capital, _about(finding)
    if finding.code == "managed_rate":
        # A peg that has broken has not been dealt with.
        return not today.open_positions().get(finding.subject)
    if finding.code == "desk_failed":
        return _desk_cleared(finding, today)
    if finding.code in _NEARLY_TOO_LOW:
        return bool(capital.compliant)
    if finding.code in _TOO_LOW:
        tiers = [tier.tier for tier in capital.requirements]
        return capital.compliant is not None and _TOO_LOW[finding.code] in tiers
    if finding.code in ("stress_fails", "devaluation_fails"):
        tests = [one for one in today.stress if one.kind != "reverse"]
        is_tested = all(one.basis not in ("not_tested", "depends") for one in tests)
        return bool(capital.compliant) and is_tested
    if finding.code == "unrealised_loss":
        return all(one.value is not None for one in today.outside)
    if finding.code in ("price_fall", "capital_short_in_month", "restated"):
        return False  # What has happened is not undone by a quiet month.
    if finding.code.startswith("limit_"):
        tested = (one for one in today.limits if one.breached is not None)
        closed = about[0] == "rulebook" and about[2] and capital.charge_share_of_capital is not None
        return bool(closed) or about in (
            (one.origin, one.measure, one.subject, one.desk) for one in tested
        )
    if "pnl" in finding.details:
        return about in (
            (one.method == "reported", one.pnl, one.confidence) for one in today.backtests
        )
    return not finding.code.startswith("outlier") or bool(
        today.repricing and today.repricing.outlier is False
    )


def _desk_cleared(finding: Finding, today: Results) -> bool:
    """By passing on the kinds of P&L that it failed on, or by holding nothing any more."""
    for desk in today.desks:
        if name_key(desk.name) == name_key(finding.subject):
            tested, failed = {one.pnl for one in desk.backtests}, finding.details.get("on")
            return bool(desk.passed) and isinstance(failed, list) and tested.issuperset(failed)
    return bool(today.desks) or not today.positions
