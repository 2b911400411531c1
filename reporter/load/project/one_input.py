"""Any one input as a clean table, with no settings file."""

from pathlib import Path
from typing import cast

import pandas as pd
from pydantic import ValidationError

from reporter.config.inputs import AmountFile, InputFile, PriceFile, RateFile, SeriesFile
from reporter.errors import Fault, InputError, suggest
from reporter.instruments.charges import UNRATED
from reporter.load.books.sources import READERS, read_input
from reporter.load.files import Files
from reporter.load.log import Log
from reporter.load.market.series import read_series
from reporter.results.record import Note

SPECS: dict[str, type[SeriesFile | AmountFile]] = {"prices": PriceFile, "rates": RateFile}
KINDS = (*SPECS, *READERS)


def read_one_input(
    path: str, kind: str, options: dict[str, object]
) -> tuple[pd.DataFrame, list[Note]]:
    """`options` are those of an input's table in the settings."""
    if kind not in KINDS:
        raise InputError(Fault("usage", "there is no such kind.", suggest(kind, KINDS), value=kind))
    try:
        spec = SPECS.get(kind, AmountFile).model_validate({"path": path, **options})
    except ValidationError as error:
        first = error.errors()[0]
        cause = f"--{str(first['loc'][0]).replace('_', '-')} does not fit {kind}."
        remedy = "Leave it out." if first["type"] == "extra_forbidden" else f"{first['msg']}."
        raise InputError(Fault("usage", cause, remedy)) from None
    return read_source(Files(Path()), kind, spec)


def read_source(
    files: Files, kind: str, spec: InputFile, currency: str | None = None
) -> tuple[pd.DataFrame, list[Note]]:
    log = Log()
    with log.gathering():
        frame = (
            _series(files, spec, log)
            if isinstance(spec, SeriesFile)
            else _rows(files, cast("AmountFile", spec), kind, currency, log)
        )
    log.raise_faults()
    return frame, log.notes


def _series(files: Files, spec: SeriesFile, log: Log) -> pd.DataFrame:
    sets = read_series(files, spec, log)
    if len(sets) > 1:
        cause = "these files quote against different currencies."
        raise InputError(Fault("many_bases", cause, "Read each publisher's alone.", spec.path))
    wide = sets[0].table.rename(columns=sets[0].names) if sets else pd.DataFrame()
    long = wide.rename_axis(index="date", columns="instrument").stack().dropna()
    return pd.DataFrame({"price": long}).reset_index()


def _rows(
    files: Files, spec: AmountFile, kind: str, currency: str | None, log: Log
) -> pd.DataFrame:
    """The columns that the file has, or that hold anything but their default."""
    columns = READERS[kind].columns
    rows, sources = read_input(kind, [spec], files, currency, log)
    if rows is None:
        return pd.DataFrame(columns=columns)
    usual = {"book": "trading", "frequency": 1, "issuer": "other", "rating": UNRATED}
    shown = [
        name
        for name in (*columns, *rows.columns.intersection(["price"]))
        if name in sources[0].columns
        or (rows[name].notna() & ~rows[name].isin(["", usual.get(name)])).any()
    ]
    if "frequency" in shown:
        rows["frequency"] = rows["frequency"].where(
            (rows["coupon"] != 0) | (rows["type"] != "bond")
        )
    return rows.sort_values("date", kind="stable")[shown]
