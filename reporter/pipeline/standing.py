"""Where the bank stands: its capital, limits and stress tests, on each reading of its inputs."""

from collections.abc import Iterator
from dataclasses import replace

from reporter.capital.adequacy import assess
from reporter.capital.internal_model import internal_model, reserve
from reporter.capital.standardised import standardised_charge
from reporter.capital.thresholds import thresholds
from reporter.errors import InputError
from reporter.inputs.bank import BankInputs
from reporter.pipeline.books import Books, trading_book
from reporter.pipeline.contents import Standing
from reporter.pipeline.desks import Desks
from reporter.pipeline.frtb import FrtbStage
from reporter.pipeline.limits import check_limits
from reporter.pipeline.readings import Reading, compared, with_later_loss
from reporter.pipeline.stress import stress_tests
from reporter.portfolio.book import Book
from reporter.portfolio.open_currencies import with_securities_open
from reporter.portfolio.price_falls import loss_since
from reporter.results.capital import Capital
from reporter.results.frtb import FrtbCharge
from reporter.results.risk.statistics import Market
from reporter.var.rolling import Rolling, roll_model, shown_targets


def standing(
    inputs: BankInputs, books: Books, model: Rolling, market: Market, desks: Desks
) -> Standing:
    """The figures as the inputs stand. A verdict that another reading overturns "depends"."""
    stage = FrtbStage.of(inputs, books.trading)
    frtb = stage.in_full(desks.of_today()[0]) if stage else None
    given = _standing(inputs, books, model, market, desks, frtb)
    stands = compared(given, list(_other_readings(inputs, books, model, market, desks, frtb)))
    capital = with_later_loss(stands.capital, _loss_since_capital(inputs, books))
    if books.trading and (assets := inputs.funds.total_assets):
        euro = inputs.wider_market.exchange_rates(books.trading.dates[-1:], ["EUR"]).item()
        sizes = thresholds(books.trading.holdings, inputs.rules, assets, euro)
        capital = capital.model_copy(update={"thresholds": sizes or None})
    return replace(stands, capital=capital)


def without_positions(inputs: BankInputs) -> Capital:
    stage, approach = FrtbStage.of(inputs, None), inputs.settings.capital.approach
    return assess(approach, inputs.funds, inputs.rules, frtb=stage.in_full({}) if stage else None)


def capital_of(
    inputs: BankInputs, book: Book, model: Rolling, frtb: FrtbCharge | None = None
) -> Capital:
    settings, rules = inputs.settings, inputs.rules
    named = (listed.scenario for listed in inputs.scenarios if not listed.own)
    episodes = [(one.start, one.end) for one in named if one.start and one.end]
    missing_pnl, proxied = settings.backtest.missing_pnl, inputs.market.proxied
    return assess(
        settings.capital.approach,
        inputs.funds,
        rules,
        standardised=standardised_charge(book.holdings, rules, inputs.funds.total),
        internal_model=internal_model(model, book, rules, missing_pnl, proxied, episodes),
        reserve=reserve(model, book),
        frtb=frtb,
    )


def _standing(
    inputs: BankInputs,
    books: Books,
    model: Rolling,
    market: Market,
    desks: Desks,
    frtb: FrtbCharge | None = None,
) -> Standing:
    assert books.trading
    if not frtb and (stage := FrtbStage.of(inputs, books.trading)):
        frtb = stage.totals()
    capital = capital_of(inputs, books.trading, model, frtb)
    return Standing(
        capital,
        check_limits(inputs, books.trading, desks, model),
        stress_tests(inputs, books, capital, market),
    )


def _loss_since_capital(inputs: BankInputs, books: Books) -> float:
    """On all whose losses reach capital."""
    assert inputs.positions
    assert books.trading
    if not (day := inputs.funds.date) or day >= inputs.as_of:
        return 0.0
    others = ((one.holdings, one.market) for one in books.outside if one.name != "banking")
    return loss_since(
        day, inputs.positions, [(books.trading.holdings, inputs.wider_market), *others]
    )


def _other_readings(
    inputs: BankInputs,
    books: Books,
    model: Rolling,
    market: Market,
    desks: Desks,
    frtb: FrtbCharge | None,
) -> Iterator[Reading]:
    """Each adds its doubt to the one before, so that the last has them all."""
    assert inputs.positions
    assert books.trading
    target = shown_targets(inputs.settings.var)[0]
    if currencies := books.currencies_without_row:
        positions = with_securities_open(inputs.positions, books.trading, books.outside)
        opened = replace(inputs, positions=positions, market=inputs.wider_market)
        try:
            book = trading_book(opened)
        except InputError:
            pass  # Without those currencies' history, the coverage shows them as left out.
        else:
            inputs, books, desks = opened, replace(books, trading=book), Desks(opened)
            model = roll_model(model.method, book, inputs.settings.var)
            other = _standing(inputs, books, model, market, desks)
            yield Reading("no_fx_row", currencies, other, model.var[target][-1])
    if doubted := inputs.rules.alternatives:
        by_day = {day: one.with_alternatives() for day, one in inputs.rules_by_day.items()}
        inputs = replace(inputs, rules_by_day=by_day)
        other = _standing(inputs, books, model, market, desks)
        yield Reading("rule_in_doubt", list(doubted), other, model.var[target][-1])
    if inputs.settings.capital.approach == "frtb" and frtb and frtb.without_obligor:
        other = _standing(replace(inputs, one_obligor=True), books, model, market, desks)
        yield Reading("no_obligor", frtb.without_obligor.names, other, model.var[target][-1])
