"""Which factors caused an exception."""

import numpy as np

from reporter.portfolio.book import Book
from reporter.results.risk.var import Cause, ExceptionDay, PnlKind

_NAMED = 3


def explain(book: Book, day: np.datetime64, var: float, loss: float, kind: PnlKind) -> ExceptionDay:
    """By the positions of the close before. What an actual loss has beyond them is unexplained."""
    row = int(np.searchsorted(book.dates, day))
    exposure, moves = book.exposures[row - 1], book.moves[row]
    losses = np.where(exposure == 0, 0.0, -exposure * moves)
    held = book.options[row - 1]
    for column, options in held.by_underlying() if held else ():
        losses[column] -= options.convexity(moves[None, options.columns]).item()
    facts = {"date": day.item(), "var": var, "loss": loss, "excess": loss - var}
    if np.isnan(losses).any():
        return ExceptionDay.explained("no_prices", **facts, causes=[])
    worst = [at for at in np.argsort(-losses, kind="stable")[:_NAMED] if losses[at] > 0]
    causes = [
        Cause(
            factor=book.factors[at].name,
            type=book.factors[at].type,
            changes="absolute" if book.factors[at].absolute else "relative",
            move=moves[at],
            loss=losses[at],
        )
        for at in worst
    ]
    return ExceptionDay.explained(
        "no_prices",
        **facts,
        causes=causes,
        other_factors=np.delete(losses, worst).sum(),
        unexplained=loss + book.hypothetical[row] if kind == "actual" else None,
    )
