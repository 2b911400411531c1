"""Specific risk of bonds (Basel 2.5; MAR40). Only the same issue nets."""

from bisect import bisect_left
from collections.abc import Sequence

from reporter.config.rulebook import Rules
from reporter.instruments.charges import RATINGS, UNRATED, IssuePosition
from reporter.results.bonds import SpecificRisk

_STEP_MONTHS = (6, 24)


def specific_risks(issues: Sequence[IssuePosition], rules: Rules) -> list[SpecificRisk]:
    rates = [_rate(issue, rules) for issue in issues]
    return [
        SpecificRisk(
            instrument=issue.name, position=issue.value, rate=rate, charge=rate * abs(issue.value)
        )
        for issue, rate in zip(issues, rates, strict=True)
    ]


def _rate(issue: IssuePosition, rules: Rules) -> float:
    def at_least(rating: str) -> bool:
        return issue.rating != UNRATED and RATINGS.index(issue.rating) <= RATINGS.index(rating)

    stepped = rules.specific_stepped_rates[bisect_left(_STEP_MONTHS, issue.months)]
    best, ordinary, worst = rules.specific_flat_rates
    government = issue.issuer == "government"
    if government and issue.currency == rules.currency and rules.own_government_rate is not None:
        return rules.own_government_rate
    if government and at_least("AA-"):
        return best
    if issue.issuer == "qualifying" or (government and at_least("BBB-")):
        return stepped
    return ordinary if issue.rating == UNRATED or at_least("B-" if government else "BB-") else worst
