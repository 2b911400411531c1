"""Specific risk of bonds (Basel 2.5; MAR40). Only the same issue nets."""

from bisect import bisect_left
from collections.abc import Sequence

from reporter.config.rulebook import Rules
from reporter.portfolio.bonds import RATINGS, UNRATED, Terms
from reporter.portfolio.holdings import Holding
from reporter.results.bonds import SpecificRisk

_STEP_MONTHS = (6, 24)


def specific_risks(holdings: Sequence[Holding], rules: Rules) -> list[SpecificRisk]:
    risks = []
    for one in holdings:
        if terms := one.instrument.terms:
            own = terms.issuer == "government" and one.instrument.currency == rules.currency
            given = rules.own_government_rate if own else None
            rate = _rate(terms, rules) if given is None else given
            risks.append(
                SpecificRisk(
                    instrument=one.instrument.name,
                    position=one.value,
                    rate=rate,
                    charge=rate * abs(one.value),
                )
            )
    return risks


def _rate(terms: Terms, rules: Rules) -> float:
    def at_least(rating: str) -> bool:
        return terms.rating != UNRATED and RATINGS.index(terms.rating) <= RATINGS.index(rating)

    stepped = rules.specific_stepped_rates[bisect_left(_STEP_MONTHS, terms.months_left(rules.day))]
    best, ordinary, worst = rules.specific_flat_rates
    government = terms.issuer == "government"
    if government and at_least("AA-"):
        return best
    if terms.issuer == "qualifying" or (government and at_least("BBB-")):
        return stepped
    return ordinary if terms.rating == UNRATED or at_least("B-" if government else "BB-") else worst
