"""FRTB's charge for one bank, where its rulebook has the rules."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from reporter.capital.frtb import listing
from reporter.capital.frtb.charge import Charge
from reporter.capital.frtb.classify import Classifier
from reporter.capital.frtb.weights import Weights
from reporter.inputs.bank import BankInputs
from reporter.portfolio.book import Book
from reporter.portfolio.revaluation import Revalued, Revaluer
from reporter.results.frtb import FrtbCharge, WhatIf


@dataclass(frozen=True)
class FrtbStage:
    inputs: BankInputs
    book: Book | None
    classifier: Classifier

    @classmethod
    def of(cls, inputs: BankInputs, book: Book | None) -> "FrtbStage | None":
        if not (inputs.rules.frtb and (book or inputs.sensitivities)):
            return None
        classes = inputs.positions.classes if inputs.positions else {}
        weights = Weights(inputs.rules.frtb, inputs.bank.currency)
        return cls(inputs, book, Classifier(classes, weights, one_obligor=inputs.one_obligor))

    def after(self, state: Revalued) -> float:
        """A book that is priced elsewhere cannot be revalued, and keeps its sensitivities."""
        return self._charge(state, self.classifier).total

    def totals(self) -> FrtbCharge:
        return listing.totals(self._today)

    def in_full(self, desks: Mapping[str, Book]) -> FrtbCharge:
        holdings, given = self.book.holdings if self.book else [], self.inputs.sensitivities
        by_desk = {name: book.holdings for name, book in desks.items()}
        securities = {own for one in holdings if (own := one.instrument.security)}
        placed = {(one.name, self.classifier.place(one)) for one in securities}
        unclassified = sorted({name for name, one in placed if one.is_open})
        unnamed = {(one.bucket, name) for name, one in placed if one.lacks_obligor}
        # Alone in its bucket, a bond's issuer changes nothing.
        counts = Counter(bucket for bucket, _ in unnamed)
        shared = sorted({name for bucket, name in unnamed if counts[bucket] > 1})
        more = {
            "unclassified": self._what_if(unclassified, replace(self.classifier, lightest=True)),
            "without_obligor": self._what_if(shared, replace(self.classifier, one_obligor=True)),
            "sensitivities_date": given and given.day,
        }
        return FrtbCharge(
            **dict(self.totals()) | listing.details(self._today, holdings, by_desk) | more
        )

    def _what_if(self, names: list[str], classifier: Classifier) -> WhatIf | None:
        return (
            WhatIf(names=names, total=self._charge(self._state, classifier).total)
            if names
            else None
        )

    @cached_property
    def _state(self) -> Revalued | None:
        if not self.book:
            return None
        revaluer = Revaluer.of_book(self.book, self.inputs.market, self.book.dates[-1:])
        return revaluer.at(revaluer.today)

    @cached_property
    def _today(self) -> Charge:
        return self._charge(self._state, self.classifier)

    def _charge(self, state: Revalued | None, classifier: Classifier) -> Charge:
        return Charge.of(state, self.inputs.sensitivities, classifier, self.inputs.as_of)
