"""What is held: rows netted into units of each instrument, snapshot by snapshot."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.base.arrays import Dates, Floats
from reporter.errors import Fault, InputError
from reporter.inputs.positions import gross_balance
from reporter.instruments.interface import Holding, Instrument

_EQUIVALENT_TOLERANCE = 0.1


@dataclass(frozen=True)
class Sizes:
    """(snapshots, instruments). `net` and `gross` are in units at the model's price.

    `amounts` are as given. They differ for an instrument that is sized by its `value`.
    """

    net: Floats
    gross: Floats
    amounts: Floats
    doubted: list[str]  # the names whose equivalent in the file is far from ours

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
    prices_on: Callable[[Dates], tuple[Floats, Floats]],
) -> Sizes:
    """NaN where a `value` has no price to turn it into units.

    `prices_on` gives each instrument's price and exchange rate, as (dates, instruments).
    """
    rows = rows[rows["date"].isin(pd.DatetimeIndex(snapshots))]
    snapshot = np.searchsorted(snapshots, rows["date"].to_numpy("datetime64[D]"))
    column = pd.Index([held.key for held in instruments]).get_indexer(pd.Index(rows["key"]))
    days, day = np.unique(rows["given"].to_numpy("datetime64[D]"), return_inverse=True)
    own_price, home_rate = (table[day, column] for table in prices_on(days))
    price = own_price * np.where(rows["value_currency"] == "", home_rate, 1.0)
    amount, value = rows["amount"].to_numpy(), rows["value"].to_numpy()
    tolerance = np.array([held.value_tolerance for held in instruments])[column]
    _check_values(rows, amount * price, tolerance)

    worth = amount * own_price * home_rate
    is_far = (
        np.abs(rows["equivalent"].to_numpy() - worth) > _EQUIVALENT_TOLERANCE * np.abs(worth) + 1e3
    )
    doubted = sorted(set(rows["instrument"][is_far & (rows["date"] == rows["date"].max())]))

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
    return Sizes(np.where(closed, 0.0, net), gross, np.where(closed, 0.0, given), doubted)


def _check_values(rows: pd.DataFrame, worth: Floats, tolerance: Floats) -> None:
    """A row may give both an amount and a value, if they agree."""
    wrong = np.abs(rows["value"].to_numpy() - worth) > tolerance * np.abs(worth) + 1
    remedy = "Correct the row or the price, or give only one of the two."
    faults = []
    for row, computed in zip(rows[wrong].to_dict("records"), worth[wrong], strict=True):
        cause = f"the row's amount is worth {computed:,.2f} at that day's price."
        place = row["file"], row["sheet"] or None, row["row"], "value", f"{row['value']:.15g}"
        faults.append(Fault("two_sizes", cause, remedy, *place))
    if faults:
        raise InputError(*dict.fromkeys(faults))
