"""The end of a managed exchange rate."""

from collections.abc import Collection, Sequence

from reporter.capital.adequacy import is_below, ratio
from reporter.capital.standardised import standardised_charge
from reporter.config.rulebook import Rules
from reporter.portfolio.actual import Funds
from reporter.portfolio.holdings import Holding
from reporter.portfolio.summary import revalue
from reporter.results.capital import Capital, Stress

SHOCKS = (0.1, 0.3, 0.5, 1.0, -0.1, -0.3, -0.5)


def peg_breaks(
    managed: Sequence[str],
    holdings: Sequence[Holding],
    home: str,
    capital: Capital,
    funds: Funds,
    rules: Rules,
) -> list[Stress]:
    """Each managed currency alone; then all foreign ones together, as in a devaluation."""

    def stress(currency: str | None, moved: Collection[str], shock: float) -> Stress:
        after, loss = revalue(holdings, moved, shock)
        left = None if funds.total is None else funds.total - loss
        # A model's charge would follow the break only with a lag, so it is held as it is.
        model = capital.internal_model if capital.approach == "internal_model" else None
        charge = (model or standardised_charge(after, rules, left)).total
        ratio_after = ratio(left, funds, charge, rules)
        way = "up" if shock > 0 else "down"
        return Stress.explained(
            funds.reason,
            id=f"peg_break_{currency or 'all'}_{way}_{abs(shock) * 100:.0f}",
            kind="peg_break",
            currency=currency,
            shock=shock,
            loss=loss,
            share_of_capital=funds.share(loss),
            ratio_after=ratio_after,
            below_minimum=None
            if ratio_after is None
            else is_below(ratio_after, rules.minimum_ratio),
        )

    foreign = {one.instrument.key for one in holdings if one.instrument.type == "fx"}
    foreign |= {one.instrument.currency for one in holdings} - {home}
    alone = [stress(currency, {currency}, shock) for currency in managed for shock in SHOCKS]
    return alone + [stress(None, foreign, shock) for shock in SHOCKS if managed]
