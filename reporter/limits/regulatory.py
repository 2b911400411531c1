"""The rulebook's limits on open positions. Each day has the limit that was in force on it."""

from collections.abc import Iterator, Sequence

import numpy as np

from reporter.base.arrays import Floats
from reporter.config.rulebook import Rules
from reporter.limits.month import Month, larger_side, longs
from reporter.portfolio.book import Book
from reporter.portfolio.summary import GOLD
from reporter.results.limits import Limit

_METALS = (GOLD, "XAG", "XPT", "XPD")


def regulatory_limits(book: Book, month: Month, rules_by_day: Sequence[Rules]) -> list[Limit]:
    today = rules_by_day[-1]
    unconfirmed = {rule.id for rule in today.applied if not rule.confirmed}
    limits = []
    for rule, subject, amounts in _measures(book, today):
        held = np.nan_to_num(amounts[month.rows]).any()
        if getattr(today, rule) is not None and (held or not subject):
            rests_on = {
                rule,
                *(["convertible_currencies"] if rule.startswith(("convertible", "closed")) else []),
            }
            limits.append(
                month.check(
                    amounts,
                    np.array([getattr(rules, rule) for rules in rules_by_day], dtype=float),
                    "share_of_capital",
                    id=f"{rule}_{subject}" if subject else rule,
                    origin="rulebook",
                    measure=rule,
                    subject=subject,
                    confirmed=not rests_on & unconfirmed,
                )
            )
    return limits


def overall_open(book: Book) -> Floats:
    """The larger side, plus gold without sign."""
    fx = [one.type == "fx" and one.key != GOLD for one in book.instruments]
    gold = [one.key == GOLD for one in book.instruments]
    total: Floats = larger_side(book.values[:, fx]) + np.abs(book.values[:, gold]).sum(axis=1)
    return total


def _measures(book: Book, rules: Rules) -> Iterator[tuple[str, str | None, Floats]]:
    """Each rule that a rulebook may have, with what it limits, by day."""
    fx = {one.key: at for at, one in enumerate(book.instruments) if one.type == "fx"}
    convertible = set(rules.convertible_currencies or ())
    groups = {"convertible": fx.keys() & convertible, "closed": fx.keys() - convertible - {GOLD}}
    for group, codes in groups.items():
        yield (
            f"{group}_total_limit",
            None,
            larger_side(book.values[:, [fx[code] for code in sorted(codes)]]),
        )
        for code in sorted(codes):
            yield f"{group}_currency_limit", code, np.abs(book.values[:, fx[code]])
    metals = [one.key in _METALS and one.type in ("fx", "commodity") for one in book.instruments]
    yield "metals_limit", None, larger_side(book.values[:, metals])
    yield "total_long_limit", None, longs(book.values[:, list(fx.values())])
    yield "total_short_limit", None, longs(-book.values[:, list(fx.values())])
    yield "open_position_limit", None, overall_open(book)
