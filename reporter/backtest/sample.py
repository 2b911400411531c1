"""The days of a backtest: each day's P&L beside the VaR made at the close before."""

from dataclasses import dataclass

import numpy as np

from reporter.base.arrays import Bools, Dates, Floats
from reporter.portfolio.book import Book
from reporter.results.risk.var import PnlKind


@dataclass(frozen=True)
class Sample:
    """`pnl` is NaN on a day that the bank's file lacks."""

    dates: Dates
    var: Floats
    pnl: Floats
    missing_is_exception: bool = False
    es: Floats | None = None

    @property
    def known(self) -> Bools:
        return ~np.isnan(self.pnl)

    @property
    def exceeded(self) -> Bools:
        """A loss strictly above the VaR. One that equals it but for rounding is no exception."""
        return -self.pnl > self.var + 1e-9 * np.abs(self.var)

    @property
    def hits(self) -> Bools:
        """One value for each day that counts."""
        return (
            self.exceeded | ~self.known if self.missing_is_exception else self.exceeded[self.known]
        )


def take_sample(
    book: Book, var: Floats, kind: PnlKind, days: int, missing_pnl: str, es: Floats | None = None
) -> Sample | None:
    """The last `days` days, as far as they have a VaR; `None` if none can."""
    tested, pnl = ~np.isnan(var[:-1]), book.hypothetical[1:]
    tested[:-days] = False
    if kind == "actual":
        if book.actual is None:
            return None
        tested &= book.actual.due[1:]
        pnl = book.actual.pnl[1:]
    else:
        tested &= ~np.isnan(pnl)
    sample = Sample(
        book.dates[1:][tested],
        var[:-1][tested],
        pnl[tested],
        missing_pnl == "exception",
        None if es is None else es[:-1][tested],
    )
    return sample if len(sample.hits) else None
