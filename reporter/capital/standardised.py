"""The standardised charge (Basel 1996; MAR40)."""

from collections import defaultdict
from collections.abc import Sequence
from math import fsum

from reporter.capital.delta_plus import option_charges
from reporter.capital.ladder import ladders
from reporter.capital.specific import specific_risks
from reporter.config.rulebook import Rules
from reporter.instruments.interface import Holding
from reporter.instruments.markets import national_market
from reporter.portfolio.charged import ChargedPositions
from reporter.results.capital import Standardised


def standardised_charge(
    holdings: Sequence[Holding], rules: Rules, capital: float | None = None
) -> Standardised:
    """`capital` matters only where a rulebook waives the charge on a small currency position."""
    book = ChargedPositions.of(holdings, rules.day, rules.joint_equity_market)
    threshold = rules.fx_charge_threshold
    waived = bool(threshold and capital and 0 < book.fx_open <= threshold * capital)
    fx = 0.0 if waived else rules.fx_scalar * rules.fx_rate * book.fx_open

    # Longs and shorts offset within a national market, never between two.
    by_market, funds = defaultdict[str, list[float]](list), list[float]()
    for share in book.equities:
        is_fund = share.is_fund and rules.fund_rate is not None
        (funds if is_fund else by_market[national_market(share, rules.joint_equity_market)]).append(
            share.value
        )
    net_by_market = fsum(abs(fsum(values)) for values in by_market.values())
    equity_gross = fsum(abs(value) for values in by_market.values() for value in values)
    on_funds = rules.equity_scalar * (rules.fund_rate or 0) * fsum(map(abs, funds))
    equity_specific = rules.equity_scalar * rules.equity_specific_rate * equity_gross
    equity_general = rules.equity_scalar * rules.equity_general_rate * net_by_market

    by_currency = ladders(book.ladder, rules)
    by_issue = specific_risks(book.issues, rules)
    general = rules.interest_rate_scalar * fsum(ladder.total for ladder in by_currency)
    specific = rules.interest_rate_scalar * fsum(risk.charge for risk in by_issue)

    net = fsum(abs(goods.value) for goods in book.commodities)
    gross = net + fsum(goods.offset for goods in book.commodities)
    on_net = rules.commodity_scalar * rules.commodity_net_rate * net
    on_gross = rules.commodity_scalar * rules.commodity_gross_rate * gross

    options = option_charges(book.options, rules)
    scalars = {
        "fx": rules.fx_scalar,
        "equity": rules.equity_scalar,
        "commodity": rules.commodity_scalar,
    }
    more = {
        name: scalar * fsum(one.gamma + one.vega for one in options if one.risk_class == name)
        for name, scalar in scalars.items()
    }

    return Standardised(
        fx=fx + more["fx"],
        equity=equity_specific + equity_general + on_funds + more["equity"],
        interest_rate=general + specific,
        interest_rate_general=general,
        interest_rate_specific=specific,
        commodity=on_net + on_gross + more["commodity"],
        total=fsum(
            [
                fx,
                equity_specific,
                equity_general,
                on_funds,
                general,
                specific,
                on_net,
                on_gross,
                *more.values(),
            ]
        ),
        fx_base=book.fx_open,
        fx_waived=waived,
        equity_specific=equity_specific,
        equity_specific_base=equity_gross,
        equity_general=equity_general,
        equity_general_base=net_by_market,
        commodity_net=on_net,
        commodity_net_base=net,
        commodity_gross=on_gross,
        commodity_gross_base=gross,
        ladders=by_currency,
        specific_risks=by_issue,
        gamma=fsum(one.gamma for one in options),
        vega=fsum(one.vega for one in options),
        options=options,
        funds=on_funds if funds else None,
        funds_base=fsum(map(abs, funds)) if funds else None,
    )
