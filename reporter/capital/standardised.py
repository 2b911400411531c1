"""The standardised charge (Basel 1996; MAR40)."""

from collections.abc import Sequence
from math import fsum

from reporter.config.rulebook import Rules
from reporter.portfolio.holdings import Holding
from reporter.portfolio.summary import OpenPositions
from reporter.results.capital import Standardised


def standardised_charge(holdings: Sequence[Holding], rules: Rules) -> Standardised:
    book = OpenPositions.of(holdings)
    # Longs and shorts offset within a national market, never between two.
    net_by_market = fsum(map(abs, book.equity_by_market.values()))
    fx = rules.fx_rate * book.fx_open
    specific = rules.equity_specific_rate * book.equity_gross
    general = rules.equity_general_rate * net_by_market
    return Standardised(
        fx=fx,
        equity=specific + general,
        # Positions of these kinds are refused on reading, so no book has them.
        interest_rate=0.0,
        interest_rate_general=0.0,
        commodity=0.0,
        total=fx + specific + general,
        fx_base=book.fx_open,
        equity_specific=specific,
        equity_specific_base=book.equity_gross,
        equity_general=general,
        equity_general_base=net_by_market,
    )
