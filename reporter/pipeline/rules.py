"""The rules that decide something for this bank, which are those that its reports list."""

from reporter.config.frtb import FRTB_NAMES, PREFIX
from reporter.config.rulebook import Scope, scope_of
from reporter.inputs.bank import BankInputs
from reporter.pipeline.books import Books
from reporter.portfolio.banking import by_bucket
from reporter.portfolio.charged import ChargedPositions
from reporter.results.capital import AppliedRule
from reporter.results.frtb import FrtbCharge


def rules_used(inputs: BankInputs, books: Books, frtb: FrtbCharge | None) -> list[AppliedRule]:
    book = books.trading
    charged = ChargedPositions.of(book.holdings if book else [], inputs.as_of)
    currencies = set(by_bucket(inputs.banking_book, inputs.market) if inputs.banking_book else ())
    if currencies:
        outside = (held for one in books.outside for held in one.holdings)
        currencies |= {code for held in outside for code in held.instrument.curves()}
    has = {
        Scope.ANY_BANK: True,
        Scope.CHARGE: bool(book or frtb),
        Scope.POSITIONS: book is not None,
        Scope.BONDS: bool(charged.ladder),
        Scope.SHARES: bool(charged.equities),
        Scope.TOTAL_ASSETS: bool(book and inputs.funds.total_assets),
        Scope.COMMODITIES: bool(charged.commodities),
        Scope.BUCKETS: bool(currencies),
        Scope.BUCKETS_IN_UNLISTED_CURRENCY: bool(currencies - inputs.rules.rate_shocks.keys()),
        Scope.BUCKETS_IN_SEVERAL_CURRENCIES: len(currencies) > 1,
    }
    of_frtb = _frtb_prefixes(frtb) if frtb else ()
    return [
        rule
        for rule in inputs.rules.applied
        if (rule.id.startswith(of_frtb) if rule.id in FRTB_NAMES else has[scope_of(rule.id)])
    ]


def _frtb_prefixes(frtb: FrtbCharge) -> tuple[str, ...]:
    kinds = {word for one in frtb.classes for word in ("sbm", one.risk, one.measure)}
    kinds |= {"default"} if frtb.default_buckets else set()
    kinds |= {"residual"} if frtb.residual_notionals else set()
    return tuple(f"{PREFIX}{kind}_" for kind in kinds)
