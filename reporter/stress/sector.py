"""One shock, applied to all the banks of a sector."""

from collections.abc import Sequence
from math import fsum

from reporter.capital.adequacy import is_below
from reporter.config.scenarios import ALL, Listed, Scenario
from reporter.results import Results
from reporter.results.sector import BankShock, SectorShock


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
        figures = stress.model_dump(
            include={"loss", "share_of_capital", "ratio_after", "tier1_below_minimum"}
        )
    elif results.book:
        # The shock touches nothing that this bank holds.
        share = None if capital.charge_share_of_capital is None else 0.0
        figures = {"loss": 0.0, "share_of_capital": share, "ratio_after": capital.ratio_after}
        if capital.tier1_ratio_after is not None:
            short = is_below(capital.tier1_ratio_after, capital.tier1_minimum)
            figures["tier1_below_minimum"] = short
    after, points = figures.get("ratio_after"), scenario.basis_points
    shift = points.get(results.bank.currency, points.get(ALL))
    book = results.banking_book
    income = None if book is None or shift is None else 0.0 - book.gap * shift / 1e4
    return BankShock.explained(
        "no_capital" if results.book else "no_positions",
        bank=results.bank.name,
        ratio_before=capital.ratio_after,
        minimum=capital.minimum,
        below_minimum=None if after is None else is_below(after, capital.minimum),
        income_loss=income,
        reasons={}
        if income is not None
        else {"income_loss": "no_rate_shock" if book else "no_banking_book"},
        **figures,
    )
