"""Findings on capital."""

from collections import defaultdict
from collections.abc import Iterator

from reporter.capital.specific import INVESTMENT_GRADE, at_least, is_own_government
from reporter.instruments.charges import UNRATED
from reporter.results import Results
from reporter.results.capital import is_below
from reporter.results.record import Finding, Severity

_FLAT_RATE = 0.04  # every stepped rate is below this
_BELOW_MINIMUM = {
    "total": "capital_below_minimum",
    "tier1": "tier1_below_minimum",
    "cet1": "cet1_below_minimum",
}


def adequacy(results: Results) -> Iterator[Finding]:
    capital = results.capital
    for note in results.notes:
        if note.code == "capital_short_in_month":
            yield Finding(code=note.code, severity="breach", details=note.details)
    if results.book is None:
        yield Finding(code="no_positions", severity="warning" if capital.frtb else "info")
    if capital.charge is None:
        # The ratio after market risk can only be lower than the one before it.
        if is_below(capital.ratio_before, capital.minimum):
            yield Finding(code="capital_below_minimum_before", severity="breach")
        if is_below(capital.tier1_ratio_before, capital.tier1_minimum):
            yield Finding(code="tier1_below_minimum_before", severity="breach")
        if (
            capital.cet1 is not None
            and capital.rwa
            and is_below(capital.cet1 / capital.rwa, capital.cet1_minimum)
        ):
            yield Finding(code="cet1_below_minimum", severity="breach")
        return
    if capital.total_capital is None:
        yield Finding(code="no_capital", severity="warning")
    is_settled = capital.compliant is not None
    for tier in reversed(capital.requirements):
        if is_settled and not tier.meets_minimum:
            yield Finding(code=_BELOW_MINIMUM[tier.tier], severity="breach")
    if not is_below(capital.ratio_after, capital.minimum):
        for other in capital.by_approach:
            if is_below(other.ratio_after, capital.minimum):
                yield Finding(
                    code="other_approach_below_minimum", severity="warning", subject=other.approach
                )
    if capital.compliant is not False and not all(one.meets_buffer for one in capital.requirements):
        yield Finding(code="inside_buffer", severity="warning")


def other_readings(results: Results) -> Iterator[Finding]:
    if results.capital.loss_since:
        yield Finding(code="loss_since_capital", severity="warning")
    if any(note.code == "no_fx_row" for note in results.notes):
        yield Finding(code="no_fx_row", severity="warning")
    for reading in results.other_readings:
        if reading.code == "rule_in_doubt":
            severity: Severity = "warning" if reading.changes_verdict else "info"
            yield Finding(code="rule_in_doubt", severity=severity)


def issuers(results: Results) -> Iterator[Finding]:
    """Where a bond's kind of issuer, as given, may cost or save more than it should."""
    if not (standardised := results.capital.standardised):
        return
    rules, home = {rule.id: rule.value for rule in results.rules}, results.bank.currency
    national = str(rules.get("national_currency"))
    charges = {one.instrument: one.charge for one in standardised.specific_risks}
    flat = {one.instrument for one in standardised.specific_risks if one.rate >= _FLAT_RATE}
    names: dict[str, list[str]] = defaultdict(list)
    for position in results.positions:
        if not (bond := position.bond) or not charges.get(position.instrument):
            continue
        is_good = at_least(bond.rating, INVESTMENT_GRADE)
        is_own = is_own_government(bond.issuer, position.currency, home, national)
        has_rate = "own_government_rate" in rules
        signs = {
            "qualifying_below_grade": bond.issuer == "qualifying"
            and bond.rating != UNRATED
            and not is_good,
            "other_of_good_grade": bond.issuer == "other"
            and is_good
            and position.instrument in flat,
            "own_government_charged": is_own and not has_rate,
            "government_not_own": has_rate
            and not is_own
            and (bond.issuer, position.currency) == ("government", home),
        }
        for code in filter(signs.get, signs):
            names[code].append(position.instrument)
    for code, listed in names.items():
        yield Finding(
            code=code,
            severity="warning" if code == "qualifying_below_grade" else "info",
            details={"charge": sum(charges[name] for name in listed), "names": listed},
        )


def thresholds(results: Results) -> Iterator[Finding]:
    for one in results.capital.thresholds or ():
        if one.id == "small_book" and one.is_within and one.size:
            yield Finding(code="small_trading_book", severity="info")
        elif one.id == "simplified_approach" and not one.is_within:
            yield Finding(code="above_simplified_threshold", severity="warning")


def internal_model(results: Results) -> Iterator[Finding]:
    if not (model := results.capital.internal_model):
        return
    if model.indicative:
        binds = results.capital.approach == "internal_model"
        yield Finding(code="indicative_charge", severity="warning" if binds else "info")
    if model.stress_period.worst_day_loss > max(model.stressed_var, 0):
        yield Finding(code="worst_day_above_stressed_var", severity="warning")
