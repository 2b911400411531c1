"""The types of instrument, one file each. The stages ask an `Instrument`, not for its type."""

from collections.abc import Callable

import pandas as pd

from reporter.instruments.deal import DATED
from reporter.instruments.interface import Instrument
from reporter.instruments.types.bond import Bond
from reporter.instruments.types.commodity import Commodity
from reporter.instruments.types.currency import Currency
from reporter.instruments.types.deposit import Deposit
from reporter.instruments.types.future import Future
from reporter.instruments.types.fx_forward import FxForward
from reporter.instruments.types.option import Option
from reporter.instruments.types.share import Share
from reporter.instruments.types.swap import Swap

_IN_REPORT_ORDER: tuple[type[Instrument], ...] = (
    *(Currency, Share, Commodity, Bond),
    *(Deposit, FxForward, Swap, Future, Option),
)

# By the word in the positions' `type` column.
TYPES = {kind.type: kind for kind in _IN_REPORT_ORDER}
TERM_COLUMNS = tuple(dict.fromkeys(name for kind in TYPES.values() for name in kind.columns))
# Those that a type works out from the file's own. `mark` is an option's volatility, as a decimal.
DERIVED_COLUMNS = (
    *("parts", "is_forward", "is_derived", "counter_ratio", "volatility_series", "mark"),
)
TEXT_COLUMNS = (
    *("issuer", "rating", "day_count", "spread", "counter_currency"),
    *("underlying", "underlying_type", "right", "volatility", "volatility_series"),
)
DATE_COLUMNS = DATED


def types_that(test: Callable[[type[Instrument]], object]) -> list[str]:
    """The words of the types that pass `test`, to pick their rows out of a table."""
    return [word for word, kind in TYPES.items() if test(kind)]


def versioned_keys(rows: pd.DataFrame) -> pd.Series:
    """Each row's `key`, with a mark of the terms that tell it from others of the same name."""
    keys = rows["key"].copy()
    for word, kind in TYPES.items():
        if kind.versioned_by and (is_own := rows["type"] == word).any():
            terms = rows.loc[is_own, list(kind.versioned_by)].dropna(how="all")
            marks = pd.util.hash_pandas_object(terms, index=False).map("|{:016x}".format)
            keys[terms.index] += marks.astype(str)
    return keys
