"""Options' charges for gamma and vega, by the delta-plus method (MAR40.77 to 40.80)."""

from collections.abc import Sequence
from math import fsum

from reporter.config.rulebook import Rules
from reporter.instruments.charges import OptionPosition
from reporter.results.deals import OptionCharge
from reporter.results.stress import risk_class_of

_VOLATILITY_SHIFT = 0.25  # of the volatility itself


def option_charges(options: Sequence[OptionPosition], rules: Rules) -> list[OptionCharge]:
    """An underlying moves by its class's general rate. Only negative gamma is charged."""
    moves = {
        "fx": rules.fx_rate,
        "equity": rules.equity_general_rate,
        "commodity": rules.commodity_net_rate,
    }
    groups: dict[tuple[str, str], list[OptionPosition]] = {}
    for option in options:
        groups.setdefault((option.risk_class, option.underlying), []).append(option)
    return [
        OptionCharge(
            risk_class=risk_class_of(name),
            underlying=underlying,
            gamma_impact=(impact := fsum(one.gamma for one in group) * moves[name] ** 2 / 2),
            gamma=max(0.0, -impact),
            vega=abs(_VOLATILITY_SHIFT * fsum(one.vega for one in group)),
        )
        for (name, underlying), group in sorted(groups.items())
    ]
