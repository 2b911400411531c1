"""`reporter read`: a table on standard output."""

import sys

import pandas as pd


def print_csv(frame: pd.DataFrame) -> None:
    """In UTF-8, whatever the locale. Text that Excel would run as a formula gets an apostrophe."""
    texts = frame.select_dtypes(["str", "object"]).columns
    safe = frame.assign(**{name: frame[name].replace(_guarded(frame[name])) for name in texts})
    text = safe.to_csv(
        index=False, float_format="%.15g", date_format="%Y-%m-%d", lineterminator="\n"
    )
    sys.stdout.buffer.write(text.encode())
    sys.stdout.flush()


def _guarded(column: pd.Series) -> dict[str, str]:
    return {text: f"'{text}" for text in column.unique() if text.startswith(("=", "+", "-", "@"))}
