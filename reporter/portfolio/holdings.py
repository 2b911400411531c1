"""What is held: rows netted into units of each instrument, snapshot by snapshot."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.base.arrays import Dates, Floats
from reporter.errors import Fault, InputError
from reporter.load.books.positions import commodity_legs
from reporter.load.market.curves import Curve
from reporter.portfolio.bonds import Terms, value_bond

# A bank's own valuation may use another fixing of the same day.
_VALUE_TOLERANCE = 0.02
# A bond's value has its credit spread in it, which the curve has not.
_BOND_TOLERANCE = 0.9


@dataclass(frozen=True)
class Instrument:
    """`currency` is that of its price. Only a bond has `terms`."""

    key: str
    name: str
    type: str
    currency: str
    market: str
    terms: Terms | None = None


@dataclass(frozen=True)
class Holding:
    """Today's net position. All money is in the reporting currency, but for `price`."""

    instrument: Instrument
    amount: float
    price: float
    value: float
    offset: float = 0.0  # the value of the rows that net each other out, both sides counted
    gross_amount: float = 0.0
    slope: float = 0.0  # of a bond's value to its whole curve


@dataclass(frozen=True)
class Valuer:
    """From the last working day's quote on or before any date. NaN before the first one."""

    quotes: pd.DataFrame
    instruments: list[Instrument]
    currency: str
    curves: Mapping[str, Curve]

    def prices(self, dates: Dates) -> Floats:
        prices = self.levels(dates, [instrument.key for instrument in self.instruments])
        for at, one in enumerate(self.instruments):
            if one.terms:
                prices[:, at] = value_bond(one.terms, self.curves[one.currency], dates)[0]
        return prices

    def exchange_rates(self, dates: Dates) -> Floats:
        """For each instrument, the reporting currency for one unit of its own."""
        rates = self.levels(dates, [instrument.currency for instrument in self.instruments])
        home = [instrument.currency == self.currency for instrument in self.instruments]
        return np.where(home, 1.0, rates)

    def levels(self, dates: Dates, keys: list[str]) -> Floats:
        carried = self.quotes.reindex(columns=sorted(set(keys))).ffill()
        return carried.reindex(pd.DatetimeIndex(dates), method="ffill")[keys].to_numpy(
            float, copy=True
        )


@dataclass(frozen=True)
class Sizes:
    """(snapshots, instruments). `net` and `gross` are in units at the model's price.

    `amounts` are as given. They differ for a bond whose sensitivities are scaled to its `value`.
    """

    net: Floats
    gross: Floats
    amounts: Floats

    def holdings(
        self,
        instruments: list[Instrument],
        prices: Floats,
        rates: Floats,
        slopes: Mapping[str, float],
    ) -> list[Holding]:
        """Of the last snapshot. A commodity that nets to nothing still bears a charge."""
        net, gross, amounts = self.net[-1], self.gross[-1], self.amounts[-1]
        return [
            Holding(
                instrument,
                amount=float(amounts[at]),
                price=float(prices[at] * (net[at] / amounts[at] if amounts[at] else 1.0)),
                value=float(net[at] * prices[at] * rates[at]),
                offset=float((gross[at] - abs(net[at])) * abs(prices[at]) * rates[at]),
                gross_amount=float(gross[at]),
                slope=slopes.get(instrument.key, 0.0),
            )
            for at, instrument in enumerate(instruments)
            if net[at] or (instrument.type == "commodity" and gross[at])
        ]


def instruments_of(rows: pd.DataFrame) -> list[Instrument]:
    """In a fixed order and spelling, whatever the order of the rows."""
    # Any row may name the market. A rating is the latest one.
    order = rows.sort_values(["key", "date", "instrument"], ascending=[True, False, True])
    markets = rows[rows["market"] != ""].groupby("key")["market"].first()
    return [
        Instrument(
            row["key"],
            row["instrument"],
            row["type"],
            row["currency"],
            markets.get(row["key"], ""),
            Terms(
                row["maturity"].date(),
                row["coupon"],
                int(row["frequency"]),
                row["issuer"],
                row["rating"],
            )
            if row["type"] == "bond"
            else None,
        )
        for row in order.drop_duplicates("key").to_dict("records")
    ]


def units_by_snapshot(rows: pd.DataFrame, snapshots: Dates, valuer: Valuer, file: str) -> Sizes:
    """NaN where a `value` has no price to turn it into units."""
    rows = rows[rows["date"].isin(pd.DatetimeIndex(snapshots))]
    snapshot = np.searchsorted(snapshots, rows["date"].to_numpy("datetime64[D]"))
    column = pd.Index([one.key for one in valuer.instruments]).get_indexer(pd.Index(rows["key"]))
    price = (valuer.prices(snapshots) * valuer.exchange_rates(snapshots))[snapshot, column]
    amount, value = rows["amount"].to_numpy(), rows["value"].to_numpy()
    is_bond = (rows["type"] == "bond").to_numpy()
    _check_values(rows, amount * price, np.where(is_bond, _BOND_TOLERANCE, _VALUE_TOLERANCE), file)

    from_value = np.divide(value, price, out=np.full(len(rows), np.nan), where=price != 0)
    amounts = np.where(np.isnan(amount), from_value, amount)
    units = np.where(is_bond & ~np.isnan(value), from_value, amounts)
    unsigned = np.maximum(np.abs(units), commodity_legs(rows).to_numpy())
    # Summed in a fixed order, so that the order of the rows cannot move the last digit.
    order = np.lexsort((unsigned, units))
    net, gross, given = np.zeros((3, len(snapshots), len(valuer.instruments)))
    for total, parts in ((net, units), (gross, unsigned), (given, amounts)):
        np.add.at(total, (snapshot[order], column[order]), parts[order])
    closed = np.abs(net) <= 1e-13 * gross
    return Sizes(np.where(closed, 0.0, net), gross, np.where(closed, 0.0, given))


def _check_values(rows: pd.DataFrame, worth: Floats, tolerance: Floats, file: str) -> None:
    """A row may give both an amount and a value, if they agree."""
    wrong = np.abs(rows["value"].to_numpy() - worth) > tolerance * np.abs(worth) + 1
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
