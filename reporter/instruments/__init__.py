"""The types of instrument, one file each. The stages ask an `Instrument`, not for its type."""

from collections.abc import Callable

from reporter.instruments.bond import Bond
from reporter.instruments.commodity import Commodity
from reporter.instruments.currency import Currency
from reporter.instruments.interface import Instrument
from reporter.instruments.share import Share

_IN_REPORT_ORDER: tuple[type[Instrument], ...] = (Currency, Share, Commodity, Bond)

# By the word in the positions' `type` column.
TYPES = {kind.type: kind for kind in _IN_REPORT_ORDER}
TERM_COLUMNS = tuple(dict.fromkeys(name for kind in TYPES.values() for name in kind.columns))


def types_that(test: Callable[[type[Instrument]], object]) -> list[str]:
    """The words of the types that pass `test`, to pick their rows out of a table."""
    return [word for word, kind in TYPES.items() if test(kind)]
