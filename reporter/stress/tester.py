"""What any scenario does: its loss comes off capital, and the charge is worked out again."""

from collections.abc import Callable
from dataclasses import dataclass
from math import fsum
from typing import Any

from reporter.base.arrays import Floats
from reporter.capital.adequacy import is_below, ratio
from reporter.capital.standardised import standardised_charge
from reporter.config.rulebook import Rules
from reporter.inputs.capital import Funds
from reporter.portfolio.revaluation import Revalued, Revaluer
from reporter.results.stress import Stress


@dataclass(frozen=True)
class StressTester:
    """Tests today's book at given levels of its factors.

    `model_charge` is given where the internal model binds.
    """

    book: Revaluer
    funds: Funds
    rules: Rules
    model_charge: Callable[[Revalued], float] | None = None

    def test(self, levels: Floats, **about: Any) -> Stress:
        after, funds, rules = self.book.at(levels), self.funds, self.rules
        loss = fsum(after.losses.values())
        total, tier1 = (None if own is None else own - loss for own in (funds.total, funds.tier1))
        if self.model_charge:
            charge = self.model_charge(after)
        else:
            charge = standardised_charge(after.holdings, rules, total).total
        ratios = ratio(total, funds, charge, rules), ratio(tier1, funds, charge, rules)
        below, tier1_below = (
            None if value is None else is_below(value, minimum)
            for value, minimum in zip(
                ratios, (rules.minimum_ratio, rules.minimum_tier1_ratio), strict=True
            )
        )
        share = funds.share(loss)
        return Stress.explained(
            "no_capital" if total is None else "no_tier1",
            **about,
            loss=loss,
            by_class=after.losses,
            share_of_capital=share,
            charge_after=charge,
            ratio_after=ratios[0],
            below_minimum=below,
            tier1_ratio_after=ratios[1],
            tier1_below_minimum=tier1_below,
            reasons={"share_of_capital": funds.reason} if share is None else {},
        )
