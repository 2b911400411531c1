"""What is held: rows netted into units of each instrument, snapshot by snapshot."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.base.arrays import Dates, Floats
from reporter.errors import Fault, InputError
from reporter.inputs.positions import gross_balance
from reporter.instruments.interface import Holding, Instrument


@dataclass(frozen=True)
class Sizes:
    """(snapshots, instruments). `net` and `gross` are in units at the model's price.

    `amounts` are as given. They differ for an instrument that is sized by its `value`.
    """

    net: Floats
    gross: Floats
    amounts: Floats

    def holdings(
        self, instruments: list[Instrument], prices: Floats, rates: Floats, slopes: Floats
    ) -> list[Holding]:
        """Of the last snapshot, from each instrument's price, exchange rate and slope."""
        net, gross, amounts = self.net[-1], self.gross[-1], self.amounts[-1]
        return [
            Holding(
                instrument,
                amount=float(amounts[n]),
                price=float(prices[n] * (net[n] / amounts[n] if amounts[n] else 1.0)),
                value=float(net[n] * prices[n] * rates[n]),
                offset=float((gross[n] - abs(net[n])) * abs(prices[n]) * rates[n]),
                gross_amount=float(gross[n]),
                slope=float(net[n] * slopes[n] * rates[n]),
            )
            for n, instrument in enumerate(instruments)
            if net[n] or (instrument.charged_gross and gross[n])
        ]


def units_by_snapshot(
    rows: pd.DataFrame,
    snapshots: Dates,
    instruments: list[Instrument],
    unit_values: Floats,
    file: str,
) -> Sizes:
    """NaN where a `value` has no price to turn it into units.

    `unit_values` are (snapshots, instruments), in the reporting currency.
    """
    rows = rows[rows["date"].isin(pd.DatetimeIndex(snapshots))]
    snapshot = np.searchsorted(snapshots, rows["date"].to_numpy("datetime64[D]"))
    column = pd.Index([held.key for held in instruments]).get_indexer(pd.Index(rows["key"]))
    price = unit_values[snapshot, column]
    amount, value = rows["amount"].to_numpy(), rows["value"].to_numpy()
    tolerance = np.array([held.value_tolerance for held in instruments])[column]
    _check_values(rows, amount * price, tolerance, file)

    from_value = np.divide(value, price, out=np.full(len(rows), np.nan), where=price != 0)
    amounts = np.where(np.isnan(amount), from_value, amount)
    by_value = np.array([held.sized_by_value for held in instruments], dtype=bool)[column]
    units = np.where(by_value & ~np.isnan(value), from_value, amounts)
    unsigned = np.maximum(np.abs(units), gross_balance(rows).to_numpy())
    # Summed in a fixed order, so that the order of the rows cannot move the last digit.
    order = np.lexsort((unsigned, units))
    net, gross, given = np.zeros((3, len(snapshots), len(instruments)))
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
