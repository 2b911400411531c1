"""FRTB's charge for one bank, where its rulebook has the rules."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from reporter.base.names import name_key
from reporter.capital.frtb import listing
from reporter.capital.frtb.charge import Charge
from reporter.capital.frtb.classify import OWN_GOVERNMENT, Classifier
from reporter.capital.frtb.weights import Weights
from reporter.inputs.bank import BankInputs
from reporter.instruments.interface import Security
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
        named = (
            classes.get(name_key(one.name), {}).get("obligor")
            for one in _securities(book)
            if one.issuer == "own_government"
        )
        own = min(filter(None, named), default=OWN_GOVERNMENT)
        return cls(inputs, book, Classifier(classes, weights, own, one_obligor=inputs.one_obligor))

    def after(self, state: Revalued) -> float:
        """A book that is priced elsewhere cannot be revalued, and keeps its sensitivities."""
        return self._charge(state, self.classifier).total

    def totals(self) -> FrtbCharge:
        return listing.totals(self._today)

    def in_full(self, desks: Mapping[str, Book]) -> FrtbCharge:
        holdings, given = self.book.holdings if self.book else [], self.inputs.sensitivities
        by_desk = {name: book.holdings for name, book in desks.items()}
        placed = {(one.name, self.classifier.place(one)) for one in _securities(self.book)}
        unclassified = sorted({name for name, one in placed if one.is_open})
        unnamed = {(one.bucket, name) for name, one in placed if one.lacks_obligor}
        # Alone in its bucket, a bond's issuer changes nothing.
        counts = Counter(bucket for bucket, _ in unnamed)
        shared = sorted({name for bucket, name in unnamed if counts[bucket] > 1})
        more = {
            "unclassified": self._what_if(unclassified, replace(self.classifier, lightest=True)),
            "without_obligor": self._what_if(shared, replace(self.classifier, one_obligor=True)),
            "odd_buckets": sorted({name for name, one in placed if one.is_odd}),
            "is_estimate": bool(self.inputs.rules.national_frtb),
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
        return Charge.of(state, self._given, classifier, self.inputs.as_of)

    @cached_property
    def _given(self) -> pd.DataFrame | None:
        """A row that names one of the positions' securities is of that security's obligor."""
        if not self.inputs.sensitivities:
            return None
        rows = self.inputs.sensitivities.latest
        obligors = {
            name_key(one.name): self.classifier.place(one).obligor for one in _securities(self.book)
        }
        names = rows["name"].unique() if obligors else ()
        known = {name: obligors[name_key(name)] for name in names if name_key(name) in obligors}
        is_issuer = rows["risk"].isin(["credit", "equity", "default"]) & rows["name"].isin(
            list(known)
        )
        return rows.assign(name=rows["name"].mask(is_issuer, rows["name"][is_issuer].map(known)))


def _securities(book: Book | None) -> set[Security]:
    return {own for one in (book.holdings if book else ()) if (own := one.instrument.security)}
