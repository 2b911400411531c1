"""Findings on limits, and on the rules that no source confirmed."""

from collections.abc import Iterator

from reporter.config.rulebook import rules_behind
from reporter.results import Results
from reporter.results.record import Finding


def breaches(results: Results) -> Iterator[Finding]:
    for limit in results.limits:
        # A later report may number its limits otherwise, or no longer have this one.
        details = limit.model_dump(include={"origin", "measure", "subject", "desk"})
        if limit.breached:
            yield Finding(
                code="limit_breached", severity="breach", subject=limit.id, details=details
            )
        elif limit.is_estimated_breach:
            yield Finding(
                code="limit_breach_estimated", severity="warning", subject=limit.id, details=details
            )
        elif limit.near and limit.basis != "depends":
            yield Finding(code="limit_near", severity="warning", subject=limit.id, details=details)


def unconfirmed_rules(results: Results) -> Iterator[Finding]:
    """A warning where a breach, or a waiver, rests on the rule."""
    capital = results.capital
    breached = (limit for limit in results.limits if limit.breached)
    codes = {rule for limit in breached for rule in rules_behind(limit.measure)}
    if capital.compliant is False:
        codes |= {
            "minimum_ratio",
            "minimum_tier1_ratio",
            "minimum_cet1_ratio",
            "charge_to_rwa",
            "charge_formula",
        }
    if capital.standardised and capital.standardised.fx_waived:
        codes.add("fx_charge_threshold")
    if results.repricing and results.repricing.outlier:
        codes |= {"other_rate_shocks", "currency_aggregation"}
    for rule in results.rules:
        if not rule.confirmed:
            yield Finding(
                code="unconfirmed_rule",
                severity="warning" if rule.id in codes else "info",
                subject=rule.id,
            )
