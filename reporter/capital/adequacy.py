"""Capital over risk-weighted assets, before and after market risk."""

from reporter.config.rulebook import Rules
from reporter.inputs.capital import Funds
from reporter.results.capital import (
    Adequacy,
    Approach,
    Capital,
    InternalModel,
    Requirement,
    Reserve,
    Standardised,
)
from reporter.results.frtb import FrtbCharge


def ratio(capital: float | None, funds: Funds, charge: float, rules: Rules) -> float | None:
    if capital is None or funds.rwa is None:
        return None
    return capital / (funds.rwa + rules.charge_to_rwa * charge)


def assess(
    approach: Approach,
    funds: Funds,
    rules: Rules,
    *,
    standardised: Standardised | None = None,
    internal_model: InternalModel | None = None,
    reserve: Reserve | None = None,
    frtb: FrtbCharge | None = None,
) -> Capital:
    """No positions file is not an empty book: the charge is unknown, and so is compliance."""
    charges: dict[Approach, Standardised | InternalModel | FrtbCharge | None] = {
        "standardised": standardised,
        "internal_model": internal_model,
        "frtb": frtb,
    }
    by_approach = [_adequacy(name, one.total, funds, rules) for name, one in charges.items() if one]
    own = _own_funds(funds, rules)
    common = {"approach": approach, "by_approach": by_approach, "frtb": frtb, **own}
    if not (binding := next((one for one in by_approach if one.approach == approach), None)):
        reasons = {name: _reason(funds) for name, value in own.items() if value is None}
        return Capital.explained("no_positions", reasons=reasons, **common, **_cet1(funds, rules))
    reasons = (
        {}
        if standardised
        else dict.fromkeys(("standardised", "internal_model", "reserve"), "no_positions")
    )
    share = funds.share(binding.charge)
    headroom = tier1_headroom = None
    requirements = []
    if funds.total is not None and (weighted := binding.total_rwa) is not None:
        headroom = funds.total - rules.minimum_ratio * weighted
        if funds.tier1 is not None:
            tier1_headroom = funds.tier1 - rules.minimum_tier1_ratio * weighted
        requirements = [
            Requirement(
                tier=tier,
                capital=amount,
                ratio=amount / weighted,
                minimum=minimum,
                buffer=rules.buffer,
                headroom=amount - (minimum + rules.buffer) * weighted,
            )
            for tier, amount in funds.tiers.items()
            if (minimum := rules.minimums[tier]) is not None
        ]
    return Capital.explained(
        _reason(funds),
        **common,
        charge=binding.charge,
        charge_share_of_capital=share,
        standardised=standardised,
        internal_model=internal_model,
        reserve=reserve,
        **_cet1(funds, rules),
        ratio_after=binding.ratio_after,
        headroom=headroom,
        tier1_headroom=tier1_headroom,
        tier1_ratio_after=binding.tier1_ratio_after,
        compliant=all(tier.meets_minimum for tier in requirements) if requirements else None,
        requirements=requirements,
        reasons=reasons | ({"charge_share_of_capital": funds.reason} if share is None else {}),
    )


def _cet1(funds: Funds, rules: Rules) -> dict[str, float | None]:
    return {"cet1": funds.cet1, "cet1_minimum": rules.minimum_cet1_ratio}


def _own_funds(funds: Funds, rules: Rules) -> dict[str, object]:
    return {
        "date": funds.date,
        "total_capital": funds.total,
        "tier1": funds.tier1,
        "rwa": funds.rwa,
        "ratio_before": ratio(funds.total, funds, 0.0, rules),
        "tier1_ratio_before": ratio(funds.tier1, funds, 0.0, rules),
        "buffer": rules.buffer,
        "minimum": rules.minimum_ratio,
        "tier1_minimum": rules.minimum_tier1_ratio,
    }


def _adequacy(approach: Approach, charge: float, funds: Funds, rules: Rules) -> Adequacy:
    market_rwa = rules.charge_to_rwa * charge
    return Adequacy.explained(
        _reason(funds),
        approach=approach,
        charge=charge,
        market_rwa=market_rwa,
        total_rwa=None if funds.rwa is None else funds.rwa + market_rwa,
        ratio_after=ratio(funds.total, funds, charge, rules),
        tier1_ratio_after=ratio(funds.tier1, funds, charge, rules),
    )


def _reason(funds: Funds) -> str:
    return "no_capital" if funds.total is None else "no_tier1"
