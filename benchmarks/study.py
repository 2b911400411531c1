"""Every method, out of sample and with its default settings, on real books.

Run: python -m benchmarks.study [FOLDER], where FOLDER has the series that `books.from_files` names.
"""

import math
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

import reporter
from benchmarks import books
from benchmarks.tables import show
from reporter.results import Results
from reporter.results.risk.var import Backtest

GROSS = 10e6  # every book's value, without signs
YEAR = 250


def measure(book: books.Book) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as folder:
        results = reporter.compute(book.write(Path(folder)))
    assert isinstance(results, Results)
    plus = next(rule.value for rule in results.rules if rule.id == "plus_factors")
    whole = results.backtests[0]
    rows = {test.method: _score(test, np.array(plus)) for test in results.backtests}
    span = f"{whole.daily.date[0].year}–{whole.daily.date[-1].year}"
    table = pd.DataFrame(rows).T.rename_axis("method").reset_index()
    return table.assign(book=book.name, floating=book.floating, span=span, of=whole.observations)


def _score(test: Backtest, plus: np.ndarray) -> dict[str, float]:
    var, pnl = pd.Series(test.daily.var), pd.Series(test.daily.pnl)
    hits = pd.Series(test.daily.date).isin([day.date for day in test.exception_days])
    years = hits[: len(hits) // YEAR * YEAR].to_numpy().reshape(-1, YEAR).sum(axis=1)
    # The VaR term of the internal model, with the multiplier that the year before had earned.
    counts = hits.rolling(YEAR, min_periods=1).sum().shift(fill_value=0).astype(int)
    multiplier = 3 + plus[np.minimum(counts, len(plus) - 1)]
    capital = np.maximum(var, multiplier * var.rolling(60, min_periods=1).mean()) * math.sqrt(10)
    return {
        "days": test.observations,
        "rate": test.exceptions / test.observations,
        "green": int((years < 5).sum()),
        "years": len(years),
        "loss": (test.quantile_loss or 0.0) / GROSS,
        "capital": float(capital.mean()) / GROSS,
        "worst": float((-pnl / var)[var > 0].max()),
    }


def report(scores: pd.DataFrame) -> None:
    firsts = scores.drop_duplicates("book")
    kinds = firsts["floating"].map({True: "floating", False: "managed"})
    spans = zip(firsts["book"], kinds, firsts["span"], firsts["of"], strict=True)
    show("Books", ["Book", "Kind", "Tested", "Days"], spans)
    for title, field, scale, form in (
        ("Exceptions at 99%, percent of days", "rate", 100, "{:.2f}"),
        ("Quantile loss, basis points of the book", "loss", 1e4, "{:.2f}"),
        ("Mean capital, percent of the book", "capital", 100, "{:.1f}"),
        ("The worst loss, in VaRs of its day", "worst", 1, "{:,.1f}"),
    ):
        table = scores.pivot_table(field, "method", "book", sort=False) * scale
        rows = (
            [f"`{name}`", *("–" if math.isnan(x) else form.format(x) for x in row)]
            for name, row in table.iterrows()
        )
        show(title, ["Method", *table.columns], rows)
    for title, kind in (("Floating books", True), ("Managed books", False)):
        part = scores[scores["floating"] == kind].copy()
        for field in ("loss", "capital"):
            plain = part[part["method"] == "historical"].set_index("book")[field]
            part[field] /= part["book"].map(plain)
        head = ["Method", "Exceptions", "Lowest", "Highest", "Green years", "Quantile loss"]
        rows = (_summary(str(name), one) for name, one in part.groupby("method", sort=False))
        show(title, [*head, "Capital", "Days with a figure"], rows)


def _summary(method: str, books: pd.DataFrame) -> list[str]:
    """Loss and capital are against historical simulation's, on average over the books."""
    rates, green = books["rate"], books["green"].sum() / books["years"].sum()
    return [
        f"`{method}`",
        *(f"{rate:.2%}" for rate in (rates.mean(), rates.min(), rates.max())),
        f"{green:.0%}",
        *(f"{books[field].mean():.2f}" for field in ("loss", "capital")),
        f"{books['days'].sum() / books['of'].sum():.0%}",
    ]


if __name__ == "__main__":
    folder = Path(sys.argv[1] if sys.argv[1:] else "../shared/data/series")
    wanted = list(books.from_packages())
    if folder.is_dir():
        wanted += books.from_files(folder)
    else:
        print(f"There is no {folder}: the Treasury notes, the hryvnia and the manat are left out.")
    wanted.sort(key=lambda book: not book.floating)
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        report(pd.concat(pool.map(measure, wanted)))
