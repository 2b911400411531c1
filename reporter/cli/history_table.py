"""An archive's key figures as CSV."""

import csv
import io
from collections.abc import Iterable

from reporter.results.history import KeyFigures, Restatement
from reporter.workflows.history import Month

_FIGURES = [name for name in KeyFigures.model_fields if name not in ("reasons", "restated")]
_RESTATED = [name for name in Restatement.model_fields if name != "reasons"]


def as_csv(months: Iterable[Month]) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    restated = [f"restated_{name.removeprefix('found_')}" for name in _RESTATED]
    writer.writerow(
        [_FIGURES[0], "bank", "currency", *_FIGURES[1:], *restated, "revisions", "bundle"]
    )
    for month in months:
        day, *figures = (getattr(month.figures, name) for name in _FIGURES)
        again = [getattr(month.figures.restated, name, None) for name in _RESTATED]
        row = [
            day,
            month.bank,
            month.currency,
            *figures,
            *again,
            len(month.revisions),
            month.bundle,
        ]
        writer.writerow(map(_guarded, row))
    return stream.getvalue()


def _guarded(value: object) -> object:
    """Excel would run such a text as a formula."""
    is_text = not isinstance(value, int | float | None)
    return f"'{value}" if is_text and str(value).startswith(("=", "+", "-", "@")) else value
