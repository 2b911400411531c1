"""The rulebook's limits on open positions. Each day has the limit that was in force on it."""

from collections.abc import Iterator, Sequence

import numpy as np

from reporter.base.arrays import Bools, Floats
from reporter.config.rulebook import Rules, rules_behind
from reporter.instruments.charges import GOLD
from reporter.limits.month import Limited, Month, larger_side, longs
from reporter.portfolio.book import Book
from reporter.results.limits import Limit

_METALS = (GOLD, "XAG", "XPT", "XPD")


def regulatory_limits(book: Book, month: Month, rules_by_day: Sequence[Rules]) -> list[Limit]:
    today = rules_by_day[-1]
    unconfirmed = {rule.id for rule in today.applied if not rule.confirmed}
    limits, known = [], currencies_known(book)
    for rule, subject, amounts in measures(book, today):
        held = np.nan_to_num(amounts[month.rows]).any()
        if getattr(today, rule) is not None and (held or not subject):
            limits.append(
                month.check(
                    Limited(amounts, known),
                    np.array([getattr(rules, rule) for rules in rules_by_day], dtype=float),
                    "share_of_capital",
                    id=f"{rule}_{subject}" if subject else rule,
                    origin="rulebook",
                    measure=rule,
                    subject=subject,
                    confirmed=not rules_behind(rule) & unconfirmed,
                )
            )
    return limits


def currencies_known(book: Book) -> Bools:
    """A daily sheet of currencies shows a breach, even if the securities come monthly."""
    chosen = [
        held.type == "fx" or bool(held.open_in) or held.key in _METALS for held in book.instruments
    ]
    return book.known_days.of_instruments(np.array(chosen, dtype=bool))


def overall_open(book: Book) -> Floats:
    """By day: the larger side, plus gold without sign."""
    currencies = _open(book, [code for code in book.open_positions if code != GOLD])
    total: Floats = larger_side(currencies) + np.abs(book.open_positions.get(GOLD, 0.0))
    return total


def measures(book: Book, rules: Rules) -> Iterator[tuple[str, str | None, Floats]]:
    """Each rule that a rulebook may have, with what it limits, by day."""
    held = book.open_positions.keys()
    convertible = set(rules.convertible_currencies or ())
    groups = {"convertible": held & convertible, "closed": held - convertible - {GOLD}}
    for group, codes in groups.items():
        yield f"{group}_total_limit", None, larger_side(_open(book, sorted(codes)))
        for code in sorted(codes):
            yield f"{group}_currency_limit", code, np.abs(book.open_positions[code])
    metals = [metal.key in _METALS and metal.type != "equity" for metal in book.factors]
    yield "metals_limit", None, larger_side(book.net_positions[:, metals])
    yield "total_long_limit", None, longs(_open(book, list(held)))
    yield "total_short_limit", None, longs(-_open(book, list(held)))
    yield "open_position_limit", None, overall_open(book)


def _open(book: Book, codes: Sequence[str]) -> Floats:
    """(days, codes): the open positions."""
    return np.reshape([book.open_positions[code] for code in codes], (-1, len(book.dates))).T
