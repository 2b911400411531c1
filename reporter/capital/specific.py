"""Specific risk of bonds (Basel 2.5; MAR40). Only the same issue nets."""

from bisect import bisect_left
from collections.abc import Sequence

from reporter.config.rulebook import Rules
from reporter.instruments.charges import RATINGS, UNRATED, IssuePosition
from reporter.results.bonds import SpecificRisk

INVESTMENT_GRADE = "BBB-"
_STEP_MONTHS = (6, 24)


def specific_risks(issues: Sequence[IssuePosition], rules: Rules) -> list[SpecificRisk]:
    rates = [_rate(issue, rules) for issue in issues]
    return [
        SpecificRisk(
            instrument=issue.name, position=issue.value, rate=rate, charge=rate * abs(issue.value)
        )
        for issue, rate in zip(issues, rates, strict=True)
    ]


def is_own_government(issuer: str, currency: str, home: str, national: str | None) -> bool:
    """In the reporting currency, and said to be so or else in the rulebook's `national` one."""
    is_own = issuer == "own_government" or (issuer, currency) == ("government", national)
    return is_own and currency == home


def at_least(rating: str, lowest: str) -> bool:
    return rating != UNRATED and RATINGS.index(rating) <= RATINGS.index(lowest)


def _rate(issue: IssuePosition, rules: Rules) -> float:
    stepped = rules.specific_stepped_rates[bisect_left(_STEP_MONTHS, issue.months)]
    best, ordinary, worst = rules.specific_flat_rates
    rating, government = issue.rating, issue.issuer.endswith("government")
    is_own = is_own_government(
        issue.issuer, issue.currency, rules.currency, rules.national_currency
    )
    if is_own and rules.own_government_rate is not None:
        return rules.own_government_rate
    if government and at_least(rating, "AA-"):
        return best
    if issue.issuer != "other" and at_least(rating, INVESTMENT_GRADE):
        return stepped
    if rating == UNRATED:
        return stepped if issue.issuer == "qualifying" else ordinary
    return ordinary if at_least(rating, "B-" if government else "BB-") else worst
