"""What is held: rows netted into units of each instrument, snapshot by snapshot."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.arrays import Dates, Floats
from reporter.errors import Fault, InputError

# A bank's own valuation may use another fixing of the same day.
_VALUE_TOLERANCE = 0.02


@dataclass(frozen=True)
class Instrument:
    """Each is one risk factor. `currency` is that of its price."""

    key: str
    name: str
    type: str
    currency: str
    market: str


@dataclass(frozen=True)
class Holding:
    """Today's net position; `value` is in the reporting currency."""

    instrument: Instrument
    amount: float
    price: float
    value: float


@dataclass(frozen=True)
class Valuer:
    """The last working day's quote on or before any date. NaN before the first one."""

    quotes: pd.DataFrame
    instruments: list[Instrument]
    currency: str

    def prices(self, dates: Dates) -> Floats:
        return self._on(dates, [instrument.key for instrument in self.instruments])

    def exchange_rates(self, dates: Dates) -> Floats:
        """For each instrument, the reporting currency for one unit of its own."""
        rates = self._on(dates, [instrument.currency for instrument in self.instruments])
        home = [instrument.currency == self.currency for instrument in self.instruments]
        return np.where(home, 1.0, rates)

    def _on(self, dates: Dates, keys: list[str]) -> Floats:
        carried = self.quotes.reindex(columns=sorted(set(keys))).ffill()
        return carried.reindex(pd.DatetimeIndex(dates), method="ffill")[keys].to_numpy(float)


def instruments_of(rows: pd.DataFrame) -> list[Instrument]:
    """In a fixed order and spelling, whatever the order of the rows."""
    columns = ["key", "instrument", "type", "currency", "market"]
    distinct = rows[columns].drop_duplicates()
    # A row that names the market comes before one that does not.
    distinct = distinct.sort_values(
        ["key", "market", "instrument"], ascending=[True, False, True]
    ).drop_duplicates("key")
    return [Instrument(*row) for row in distinct.to_numpy()]


def units_by_snapshot(rows: pd.DataFrame, snapshots: Dates, valuer: Valuer, file: str) -> Floats:
    """(snapshots, instruments). NaN where a `value` has no price to turn it into units."""
    rows = rows[rows["date"].isin(pd.DatetimeIndex(snapshots))]
    snapshot = np.searchsorted(snapshots, rows["date"].to_numpy("datetime64[D]"))
    column = pd.Index([instrument.key for instrument in valuer.instruments]).get_indexer(
        pd.Index(rows["key"])
    )
    price = (valuer.prices(snapshots) * valuer.exchange_rates(snapshots))[snapshot, column]
    amount, value = rows["amount"].to_numpy(), rows["value"].to_numpy()
    _check_values(rows, amount * price, file)

    from_value = np.divide(value, price, out=np.full(len(rows), np.nan), where=price != 0)
    units = np.where(np.isnan(amount), from_value, amount)
    # Summed in a fixed order, so that the order of the rows cannot move the last digit.
    order = np.argsort(units)
    net, gross = np.zeros((2, len(snapshots), len(valuer.instruments)))
    np.add.at(net, (snapshot[order], column[order]), units[order])
    np.add.at(gross, (snapshot, column), np.abs(units))
    return np.where(np.abs(net) <= 1e-13 * gross, 0.0, net)


def _check_values(rows: pd.DataFrame, worth: Floats, file: str) -> None:
    """A row may give both an amount and a value, if they agree."""
    wrong = np.abs(rows["value"].to_numpy() - worth) > _VALUE_TOLERANCE * np.abs(worth) + 1
    remedy = "Correct the row or the price, or give only one of the two."
    faults = [
        Fault(
            "two_sizes",
            f"the row's amount is worth {computed:,.2f} at that day's price.",
            remedy,
            file,
            row=int(row),
            column="value",
            value=f"{given:.15g}",
        )
        for row, given, computed in zip(
            rows["row"][wrong], rows["value"][wrong], worth[wrong], strict=True
        )
    ]
    if faults:
        raise InputError(*faults)
