"""The rules that decide something for this bank, which are those that its reports list."""

from reporter.config.rulebook import Scope, scope_of
from reporter.inputs.bank import BankInputs
from reporter.pipeline.books import Books
from reporter.portfolio.banking import by_bucket
from reporter.portfolio.charged import ChargedPositions
from reporter.results.capital import AppliedRule


def rules_used(inputs: BankInputs, books: Books) -> list[AppliedRule]:
    book = books.trading
    charged = ChargedPositions.of(book.holdings if book else [], inputs.as_of)
    currencies = set(by_bucket(inputs.banking_book, inputs.market) if inputs.banking_book else ())
    if currencies:
        outside = (held for one in books.outside for held in one.holdings)
        currencies |= {code for held in outside for code in held.instrument.curves()}
    has = {
        Scope.ANY_BANK: True,
        Scope.POSITIONS: book is not None,
        Scope.BONDS: bool(charged.ladder),
        Scope.COMMODITIES: bool(charged.commodities),
        Scope.BUCKETS: bool(currencies),
        Scope.BUCKETS_IN_UNLISTED_CURRENCY: bool(currencies - inputs.rules.rate_shocks.keys()),
        Scope.BUCKETS_IN_SEVERAL_CURRENCIES: len(currencies) > 1,
    }
    return [rule for rule in inputs.rules.applied if has[scope_of(rule.id)]]
