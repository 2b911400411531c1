"""The limits' part of the results."""

from reporter.base.names import name_key
from reporter.config.limits import OwnLimit
from reporter.inputs.bank import BankInputs
from reporter.limits.month import Limited, Month
from reporter.limits.own import ids_of, limited_position, own_limit
from reporter.limits.regulatory import regulatory_limits
from reporter.pipeline.desks import Desks
from reporter.portfolio.book import Book
from reporter.results.limits import Limit
from reporter.var.rolling import Rolling, shown_targets


def check_limits(inputs: BankInputs, book: Book, desks: Desks, model: Rolling) -> list[Limit]:
    settings = inputs.settings
    month = Month.of(book, inputs.as_of, inputs.capital)
    by_day = [inputs.rules_by_day[day] for day in month.dates]

    def limited(limit: OwnLimit) -> Limited:
        if limit.measure == "position":
            key = limit.instrument and name_key(limit.instrument)
            return limited_position(
                book if limit.desk is None else desks.book(limit.desk), key, limit.type
            )
        rolled = model if limit.desk is None else desks.rolled(limit.desk, model.method)
        known = (book if limit.desk is None else desks.book(limit.desk)).known
        return Limited(rolled.var[shown_targets(settings.var)[0]], known)

    own = [
        own_limit(id, limit, limited(limit), month)
        for id, limit in zip(ids_of(settings.limits), settings.limits, strict=True)
    ]
    return regulatory_limits(book, month, by_day) + own
