"""The stress tests that a bank's book is put through."""

from reporter.capital.internal_model import recharger
from reporter.inputs.bank import BankInputs
from reporter.pipeline.contents import StressTests
from reporter.portfolio.book import Book
from reporter.portfolio.revaluation import Revaluer
from reporter.results.capital import Capital
from reporter.results.risk.statistics import Market
from reporter.results.stress import Episode, Stress
from reporter.stress.historical import replay, worst_runs
from reporter.stress.hypothetical import shock
from reporter.stress.peg_break import peg_breaks
from reporter.stress.reverse import reverse_stresses
from reporter.stress.tester import StressTester


def stress_tests(inputs: BankInputs, book: Book, capital: Capital, market: Market) -> StressTests:
    if not book.holdings:
        return StressTests()
    rules, as_of = inputs.rules, inputs.as_of
    charge = None
    if capital.approach == "internal_model" and capital.internal_model:
        proxied = inputs.market.proxied
        charge = recharger(capital.internal_model, book, rules, inputs.settings.var, proxied)
    tester = StressTester(Revaluer(book, inputs.market), inputs.funds, rules, charge)
    outcomes = [
        replay(tester, listed, as_of) if listed.scenario.end else shock(tester, listed)
        for listed in inputs.scenarios
        # A report knows nothing of what came after it.
        if listed.own or not listed.scenario.end or listed.scenario.end <= as_of
    ]
    managed = [factor.name for factor in market.factors if factor.managed_because]
    return StressTests(
        tests=[
            *worst_runs(tester),
            *(outcome for outcome in outcomes if isinstance(outcome, Stress)),
            *peg_breaks(tester, managed),
            *reverse_stresses(tester),
        ],
        not_covered=[outcome for outcome in outcomes if isinstance(outcome, Episode)],
    )
