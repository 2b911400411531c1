"""One shock, applied to all the banks of a sector."""

from collections.abc import Sequence
from math import fsum

from reporter.config.scenarios import ALL, Listed, Scenario
from reporter.inputs.banking import BUCKETS
from reporter.results import Results
from reporter.results.sector import BankShock, SectorShock
from reporter.results.verdicts import of_scenario

_OF_STRESS = {
    *("loss", "share_of_capital", "ratio_after", "credit_loss", "unrealised_loss", "basis"),
    *("below_minimum", "tier1_below_minimum", "cet1_below_minimum"),
}


def one_shock(listed: Listed, banks: Sequence[Results]) -> SectorShock:
    rows = [_of_bank(listed.id, listed.scenario, results) for results in banks]
    totals = {
        field: fsum(max(loss, 0.0) for loss in known)
        for field in ("loss", "income_loss")
        if (known := [loss for row in rows if (loss := getattr(row, field)) is not None])
    }
    return SectorShock.explained("no_bank_has_it", **listed.about, banks=rows, **totals)


def _of_bank(id: str, scenario: Scenario, results: Results) -> BankShock:
    capital, figures = results.capital, {}
    if stress := next((one for one in results.stress if one.id == id), None):
        figures = stress.model_dump(include=_OF_STRESS)
        verdict = of_scenario(stress, results)
        figures |= {"left_out": verdict.left_out, "basis": stress.basis and verdict.basis}
        if verdict.passed is None:
            figures |= dict.fromkeys(name for name in _OF_STRESS if name.endswith("below_minimum"))
    elif results.book:
        # The shock touches nothing that this bank is known to hold.
        share = None if capital.charge_share_of_capital is None else 0.0
        figures = {"loss": 0.0, "share_of_capital": share, "ratio_after": capital.ratio_after}
        credit = results.devaluation.basis if results.devaluation and scenario.fx else "measured"
        credit = "not_tested" if capital.frtb and capital.frtb.sensitivities_date else credit
        figures["basis"] = credit if capital.requirements else None
        for tier in capital.requirements:
            if credit != "not_tested" or not tier.meets_minimum:
                prefix = "" if tier.tier == "total" else f"{tier.tier}_"
                figures[f"{prefix}below_minimum"] = not tier.meets_minimum
    income = _income_loss(scenario, results)
    reasons = {}
    if income is None:
        reasons["income_loss"] = "no_rate_shock" if results.banking_book else "no_banking_book"
    return BankShock.explained(
        figures.get("basis") or ("no_capital" if results.book else "no_positions"),
        bank=results.bank.name,
        ratio_before=capital.ratio_after,
        minimum=capital.minimum,
        income_loss=income,
        reasons=reasons,
        **figures,
    )


def _income_loss(scenario: Scenario, results: Results) -> float | None:
    """Of what reprices within the year. Without buckets, the whole gap is taken to at once."""
    points, book = scenario.basis_points, results.banking_book
    shift = points.get(results.bank.currency, points.get(ALL))
    if book is None or shift is None:
        return None
    gap = book.gap
    if results.repricing:
        rows = results.repricing.buckets
        gap = fsum(row.gap * max(1 - BUCKETS[row.bucket][1], 0) for row in rows)
    return 0.0 - gap * shift / 1e4
