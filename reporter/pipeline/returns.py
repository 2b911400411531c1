"""The returns' part of the results."""

from reporter.inputs.bank import BankInputs
from reporter.instruments.markets import country_of
from reporter.limits.month import Month
from reporter.portfolio.book import Book
from reporter.portfolio.charged import ChargedPositions
from reporter.portfolio.holdings import long_and_short
from reporter.portfolio.open_currencies import currencies_without_row
from reporter.results.capital import Capital
from reporter.results.returns import Corep, Returns
from reporter.returns.corep import totals
from reporter.returns.corep.commodities import commodities
from reporter.returns.corep.currencies import currencies
from reporter.returns.corep.debt import debt
from reporter.returns.corep.entries import Entries
from reporter.returns.corep.equity import equity
from reporter.returns.open_position import open_position

# Each template's totals, and the count of exceptions, are reported even if they are zero.
_ALWAYS = {
    "C_02.00": [(520, 10)],
    "C_22.00": [(10, 90), (10, 100)],
    "C_24.00": [(10, 120), (10, 130), (10, 140)],
}


def returns(inputs: BankInputs, book: Book, capital: Capital) -> Returns:
    assert inputs.positions
    month = Month.of(book, inputs.as_of, inputs.capital)
    by_day = [inputs.rules_by_day[day] for day in month.dates]
    days, by_currency = open_position(inputs.positions, book, inputs.wider_market, month, by_day)
    corep = _corep(inputs, book, capital) if inputs.rules.official_return == "corep" else None
    last = [one for one in by_currency if one.date == days[-1].date]
    return Returns(days=days, currencies=by_currency, today=last, corep=corep)


def _corep(inputs: BankInputs, book: Book, capital: Capital) -> Corep:
    positions, rules, charge = inputs.positions, inputs.rules, capital.standardised
    assert positions
    assert charge
    assert capital.internal_model
    charged = ChargedPositions.of(book.holdings, rules.day, rules.joint_equity_market)
    entries = Entries(book.holdings, long_and_short(positions, inputs.market), charged, rules.day)
    funds = {}
    if has_model := capital.approach == "internal_model":
        sheets = [
            *debt(entries, rules, book.without_curve),
            *equity(entries, [], rules, inputs.market.proxied),
            totals.internal_model(capital.internal_model, rules),
        ]
    else:
        on_shares, on_goods = (
            [one for one in charge.options if one.risk_class == name]
            for name in ("equity", "commodity")
        )
        unstated = currencies_without_row(positions)
        sheets = [
            *debt(entries, rules, None),
            *equity(entries, on_shares, rules, None),
            *currencies(
                positions,
                book.holdings,
                entries.sides,
                inputs.wider_market,
                charge,
                rules,
                unstated,
            ),
            *commodities(entries, on_goods, positions.classes, rules),
        ]
        funds = {
            one.key: (rules.fund_rate or 0) * abs(one.value)
            for one in charged.equities
            if one.is_fund
        }
    sheets.insert(0, totals.own_funds(sheets, funds, rules))
    return Corep(
        **inputs.settings.bank.model_dump(include={"lei", "country", "consolidated", "accounting"}),
        approach="internal_model" if has_model else "standardised",
        cells=[
            cell
            for one in sheets
            for cell in one.cells(_ALWAYS.get(one.template, [(10, 60), (10, 70)]))
        ],
        empty=[cell for one in sheets for cell in one.empty_cells()],
        unknown_markets=sorted(
            {one.market for one in charged.equities if one.market and not country_of(one.market)}
        ),
    )
