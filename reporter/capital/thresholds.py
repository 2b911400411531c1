"""The CRR's thresholds for a small trading book (Article 94), and for this approach (325a)."""

from collections.abc import Sequence
from math import fsum, isnan

from reporter.config.rulebook import Rules
from reporter.instruments.interface import Holding
from reporter.portfolio.charged import ChargedPositions
from reporter.results.capital import Threshold


def thresholds(
    holdings: Sequence[Holding], rules: Rules, assets: float, euro: float
) -> list[Threshold]:
    """Longs and shorts are added without sign, and a derivative counts as its underlying."""
    charged = ChargedPositions.of(holdings, rules.day)
    traded = fsum(
        abs(one.leg_values[0] if one.greeks else one.instrument.notional(one))
        for one in holdings
        if one.instrument.is_of_trading_book
        and one.instrument.class_of_risk in ("interest_rate", "equity")
    )
    whole = traded + charged.fx_open + fsum(abs(goods.value) for goods in charged.commodities)
    sizes = {
        "small_book": (traded, rules.small_book_threshold),
        "simplified_approach": (whole, rules.simplified_approach_threshold),
    }
    return [
        Threshold.model_validate(
            {"id": name, "size": size, "share_of_assets": size / assets, "most_share": most[0]}
            | ({} if isnan(euro) else {"most_in_euros": most[1] * euro})
        )
        for name, (size, most) in sizes.items()
        if most
    ]
