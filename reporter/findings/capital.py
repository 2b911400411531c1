"""Findings on capital."""

from collections.abc import Iterator

from reporter.capital.adequacy import is_below
from reporter.results import Results
from reporter.results.record import Finding


def adequacy(results: Results) -> Iterator[Finding]:
    capital = results.capital
    if results.book is None:
        # The ratio after market risk can only be lower than the one before it.
        if is_below(capital.ratio_before, capital.minimum):
            yield Finding(code="capital_below_minimum_before", severity="breach")
        if is_below(capital.tier1_ratio_before, capital.tier1_minimum):
            yield Finding(code="tier1_below_minimum_before", severity="breach")
        yield Finding(code="no_positions", severity="info")
        return
    if capital.total_capital is None:
        yield Finding(code="no_capital", severity="warning")
    if is_below(capital.ratio_after, capital.minimum):
        yield Finding(code="capital_below_minimum", severity="breach")
    else:
        for other in capital.by_approach:
            if is_below(other.ratio_after, capital.minimum):
                yield Finding(
                    code="other_approach_below_minimum", severity="warning", subject=other.approach
                )
    if is_below(capital.tier1_ratio_after, capital.tier1_minimum):
        yield Finding(code="tier1_below_minimum", severity="breach")
    if capital.compliant and is_below(capital.ratio_after, capital.minimum + capital.buffer):
        yield Finding(code="inside_buffer", severity="warning")


def own_government(results: Results) -> Iterator[Finding]:
    """A supervisor may charge less for such paper than the table does."""
    standardised = results.capital.standardised
    if standardised and not any(rule.id == "own_government_rate" for rule in results.rules):
        own = {
            one.instrument
            for one in results.positions
            if one.bond and (one.bond.issuer, one.currency) == ("government", results.bank.currency)
        }
        if charge := sum(
            one.charge for one in standardised.specific_risks if one.instrument in own
        ):
            yield Finding(
                code="own_government_charged", severity="info", details={"charge": charge}
            )


def internal_model(results: Results) -> Iterator[Finding]:
    if not (model := results.capital.internal_model):
        return
    if model.indicative:
        binds = results.capital.approach == "internal_model"
        yield Finding(code="indicative_charge", severity="warning" if binds else "info")
    if model.stress_period.worst_day_loss > max(model.stressed_var, 0):
        yield Finding(code="worst_day_above_stressed_var", severity="warning")
