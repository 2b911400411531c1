"""The stress tests that a bank is put through."""

import numpy as np

from reporter.base.arrays import Dates
from reporter.capital.internal_model import recharger
from reporter.inputs.bank import BankInputs
from reporter.pipeline.books import Books
from reporter.pipeline.contents import StressTests
from reporter.pipeline.frtb import FrtbStage
from reporter.portfolio.open_currencies import foreign_currencies, stated_assets
from reporter.portfolio.revaluation import Revaluer
from reporter.results.capital import Capital
from reporter.results.risk.statistics import Market
from reporter.results.stress import Episode, Stress
from reporter.stress.credit import foreign_credit
from reporter.stress.historical import replay, worst_runs
from reporter.stress.hypothetical import shock
from reporter.stress.peg_break import peg_breaks
from reporter.stress.reverse import devaluation, reverse_stresses
from reporter.stress.tester import StressTester


def stress_tests(inputs: BankInputs, books: Books, capital: Capital, market: Market) -> StressTests:
    tester, as_of = tester_of(inputs, books, capital), inputs.as_of
    if not any(book.holdings for book in tester.books) and not tester.credit.may_matter:
        return StressTests(devaluation=devaluation(tester, []))
    outcomes = [
        replay(tester, listed, as_of) if listed.scenario.end else shock(tester, listed)
        for listed in inputs.scenarios
        # A report knows nothing of what came after it.
        if listed.own or not listed.scenario.end or listed.scenario.end <= as_of
    ]
    managed = [factor.name for factor in market.factors if factor.managed_because]
    named = {*inputs.rules.managed_currencies, *inputs.settings.bank.managed_currencies}
    managed += [code for code in tester.credit.currencies if code in named - set(managed)]
    reverse = reverse_stresses(tester)
    return StressTests(
        tests=[
            *worst_runs(tester),
            *(outcome for outcome in outcomes if isinstance(outcome, Stress)),
            *peg_breaks(tester, managed),
            *reverse,
        ],
        not_covered=[outcome for outcome in outcomes if isinstance(outcome, Episode)],
        devaluation=devaluation(tester, reverse),
    )


def tester_of(inputs: BankInputs, books: Books, capital: Capital) -> StressTester:
    book, positions, wider = books.trading, inputs.positions, inputs.wider_market
    assert book
    assert positions
    charge = None
    if capital.approach == "internal_model" and capital.internal_model and book.holdings:
        proxied = inputs.market.proxied
        charge = recharger(capital.internal_model, book, inputs.rules, inputs.settings.var, proxied)
    elif capital.approach == "frtb" and (stage := FrtbStage.of(inputs, book)):
        charge = stage.after
    dates: Dates = book.today.dates
    if not book.holdings:
        dates = np.union1d(dates[-1:], wider.prices.index.to_numpy("datetime64[D]"))
    credit = foreign_credit(
        inputs.funds,
        inputs.settings.stress,
        inputs.banking_assets,
        stated_assets(positions, wider),
        foreign_currencies(positions),
        wider,
        dates,
    )
    return StressTester(
        Revaluer.of_book(book, inputs.market, dates),
        credit,
        inputs.funds,
        inputs.rules,
        outside={
            one.name: Revaluer.of_others(one.holdings, one.market, dates)
            for one in books.outside
            if one.holdings
        },
        unpriced=[one.name for one in books.outside if one.unpriced],
        has_sensitivities=bool(inputs.sensitivities),
        own_charge=charge,
    )
