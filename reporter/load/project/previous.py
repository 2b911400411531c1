"""An earlier report's results, and its positions as rows that can be valued today."""

import datetime as dt

import pandas as pd

from reporter.base.names import name_key
from reporter.config.settings import BankSettings
from reporter.errors import Fault, InputError, quoted
from reporter.instruments import TYPES, versioned_keys
from reporter.instruments.types.currency import Currency
from reporter.load.files import File
from reporter.results import Results
from reporter.results.book import Position
from reporter.results.parsing import AnyResults, parse_results


def read_previous(file: File, bank: BankSettings, as_of: dt.date, kind: str) -> AnyResults:
    """Refuses a report that today's cannot be held against."""
    results = parse_results(file.data, file.name)
    if results.kind != kind or results.kind == "replication":
        cause = f"this is no report of a {kind}."
    elif name_key(results.bank.name) != name_key(bank.name):
        cause = f"this is a report of {quoted(results.bank.name)}, not of {quoted(bank.name)}."
    elif results.bank.currency != bank.currency:
        cause = f"this report is in {results.bank.currency}, not in {bank.currency}."
    elif results.as_of > as_of:
        cause = f"this report is of {results.as_of}, after {as_of}."
    else:
        return results
    remedy = "Give --previous the bundle of an earlier report, or leave it out."
    raise InputError(Fault("bad_previous", cause, remedy, file.name))


def carried_rows(rows: pd.DataFrame, previous: Results) -> pd.DataFrame:
    """Today's rows from before the previous report, with its positions as the last snapshot."""
    day = pd.Timestamp(previous.as_of)
    # A row of nothing still says that the snapshot exists.
    nothing = {
        "type": Currency.type,
        "key": previous.bank.currency,
        "amount": 0.0,
        "book": "trading",
    }
    held = [position for position in previous.positions if position.price is not None]
    shown = pd.DataFrame([nothing, *map(_row, held)]).assign(date=day, given=day, row=0, source=0)
    joined = pd.concat([rows[rows["date"] < day], shown], ignore_index=True)
    texts = rows.select_dtypes(["str", "object"]).columns
    joined = joined.fillna(dict.fromkeys(texts, "")).astype(rows.dtypes.to_dict())
    return joined.assign(key=joined["key"].mask(joined["date"] == day, versioned_keys(joined)))


def _row(position: Position) -> dict[str, object]:
    row: dict[str, object] = position.model_dump(
        include={"type", "instrument", "currency", "market", "amount"}
    )
    row |= {"key": name_key(position.instrument), "book": "trading"}
    return row | (position.classes or {}) | TYPES[position.type].row_from_report(position)
