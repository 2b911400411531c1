"""Specific risk of bonds (Basel 2.5; MAR40). Only the same issue nets."""

from bisect import bisect_left
from collections.abc import Sequence

from reporter.config.rulebook import Rules
from reporter.instruments.charges import RATINGS, UNRATED, IssuePosition
from reporter.results.bonds import SpecificRisk

INVESTMENT_GRADE = "BBB-"
_STEP_MONTHS = (6, 24)
_STEPS, _FLAT = ("short", "medium", "long"), ("free", "ordinary", "worst")


def specific_risks(issues: Sequence[IssuePosition], rules: Rules) -> list[SpecificRisk]:
    rates = [rate_of(issue, rules) for issue in issues]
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


def rate_of(issue: IssuePosition, rules: Rules) -> float:
    if _has_own_rate(issue, rules):
        return rules.own_government_rate or 0.0
    rates = dict(
        zip(_STEPS + _FLAT, rules.specific_stepped_rates + rules.specific_flat_rates, strict=True)
    )
    share = rules.covered_bond_share if _is_best_covered(issue, rules) else None
    return rates[category_of(issue, rules)] * (share or 1.0)


def category_of(issue: IssuePosition, rules: Rules) -> str:
    """One of the three steps by maturity, or of the three flat rates."""
    stepped = _STEPS[bisect_left(_STEP_MONTHS, issue.months)]
    rating, government = issue.rating, issue.issuer.endswith("government")
    if (government and at_least(rating, "AA-")) or (
        _has_own_rate(issue, rules) and not rules.own_government_rate
    ):
        return "free"
    lowest = rules.other_stepped_rating if issue.issuer == "other" else INVESTMENT_GRADE
    if (lowest and at_least(rating, lowest)) or _is_best_covered(issue, rules):
        return stepped
    if rating == UNRATED:
        return stepped if issue.issuer == "qualifying" else "ordinary"
    return "ordinary" if at_least(rating, "B-" if government else "BB-") else "worst"


def _has_own_rate(issue: IssuePosition, rules: Rules) -> bool:
    is_own = is_own_government(
        issue.issuer, issue.currency, rules.currency, rules.national_currency
    )
    return is_own and rules.own_government_rate is not None


def _is_best_covered(issue: IssuePosition, rules: Rules) -> bool:
    return issue.is_covered and bool(rules.covered_bond_share) and at_least(issue.rating, "AA-")
