"""What is held: rows netted into units of each instrument, snapshot by snapshot."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.base.arrays import Bools, Dates, Floats, Ints
from reporter.errors import Fault, InputError
from reporter.inputs.positions import gross_balance
from reporter.instruments.interface import Holding, Row
from reporter.portfolio.valuation import Valuation

_EQUIVALENT_TOLERANCE = 0.1


@dataclass(frozen=True)
class Sizes:
    """(snapshots, instruments). `spreads` are NaN where the bank gave no price of its own."""

    net: Floats
    gross: Floats
    spreads: Floats
    doubted: list[str]  # the names whose equivalent in the file is far from ours

    def holdings(self, valuation: Valuation, day: np.datetime64) -> list[Holding]:
        """Those of the last snapshot, valued on `day`."""
        net, gross, spreads = self.net[-1], self.gross[-1], self.spreads[-1]
        state = valuation.states(np.array([day]), spreads[None])
        (prices,), (rates,) = valuation.pricer.prices(state), valuation.exchange_rates(state.days)
        (slopes,) = valuation.pricer.parallel_slopes(state)
        return [
            Holding(
                instrument,
                amount=float(net[n]),
                price=float(prices[n]),
                value=float(net[n] * prices[n] * rates[n]),
                offset=float((gross[n] - abs(net[n])) * abs(prices[n]) * rates[n]),
                gross_amount=float(gross[n]),
                slope=float(net[n] * slopes[n] * rates[n]),
                spread=None if np.isnan(spreads[n]) else float(spreads[n]),
            )
            for n, instrument in enumerate(valuation.instruments)
            if net[n] or (instrument.charged_gross and gross[n])
        ]


def units_by_snapshot(
    rows: pd.DataFrame, snapshots: Dates, valuation: Valuation, *, at_market: bool = True
) -> Sizes:
    """NaN where a `value` has no price to turn it into units.

    Outside the trading book a value may be a cost, so it need not be `at_market`.
    """
    instruments = valuation.instruments
    rows = rows[rows["date"].isin(pd.DatetimeIndex(snapshots))]
    snapshot = np.searchsorted(snapshots, rows["date"].to_numpy("datetime64[D]"))
    column = pd.Index([held.key for held in instruments]).get_indexer(pd.Index(rows["key"]))
    days, day = np.unique(rows["given"].to_numpy("datetime64[D]"), return_inverse=True)
    own_price = valuation.pricer.prices(valuation.states(days))[day, column]
    home_rate = valuation.exchange_rates(days)[day, column]
    value_rate = np.where(rows["value_currency"] == rows["currency"], 1.0, home_rate)
    amount, value = rows["amount"].to_numpy(), rows["value"].to_numpy() / value_rate

    is_priced = valuation.has_spread[column] & (np.abs(amount * value) > 0)
    ratios = value[is_priced] / (amount * own_price)[is_priced]
    _check_currency(rows[is_priced], ratios, home_rate[is_priced])
    tolerance = np.array([held.value_tolerance for held in instruments])[column]
    tolerance = np.where(at_market | is_priced, tolerance, np.inf)
    _check_values(rows, amount * own_price * value_rate, tolerance)
    spreads = np.full((len(snapshots), len(instruments)), np.nan)
    if is_priced.any():
        places = day[is_priced], column[is_priced]
        by_day = _spreads(valuation, days, places, amount[is_priced], value[is_priced])
        spreads[snapshot[is_priced], places[1]] = by_day[places]
        own_price = valuation.pricer.prices(valuation.states(days, by_day))[day, column]

    worth = amount * own_price * home_rate
    is_far = (
        np.abs(rows["equivalent"].to_numpy() - worth) > _EQUIVALENT_TOLERANCE * np.abs(worth) + 1e3
    )
    doubted = sorted(set(rows["instrument"][is_far & (rows["date"] == rows["date"].max())]))

    from_value = np.divide(value, own_price, out=np.full(len(rows), np.nan), where=own_price != 0)
    units = np.where(np.isnan(amount), from_value, amount)
    unsigned = np.maximum(np.abs(units), gross_balance(rows).to_numpy())
    net, gross = _summed(spreads.shape, (snapshot, column), units, unsigned)
    return Sizes(np.where(np.abs(net) <= 1e-13 * gross, 0.0, net), gross, spreads, doubted)


def _summed(shape: tuple[int, ...], places: tuple[Ints, Ints], *columns: Floats) -> Floats:
    """In a fixed order, so that the order of the rows cannot move the last digit."""
    order, totals = np.lexsort(columns[::-1]), np.zeros((len(columns), *shape))
    for total, parts in zip(totals, columns, strict=True):
        np.add.at(total, (places[0][order], places[1][order]), parts[order])
    return totals


def _spreads(
    valuation: Valuation, days: Dates, places: tuple[Ints, Ints], amounts: Floats, values: Floats
) -> Floats:
    """(days, instruments). Several rows of one bond give their mean price."""
    shape = len(days), len(valuation.instruments)
    faces, worths = _summed(shape, places, np.abs(amounts), np.abs(values))
    prices = worths / np.where(faces > 0, faces, np.nan)
    return valuation.pricer.spreads(valuation.states(days), prices)


def _check_currency(rows: pd.DataFrame, ratios: Floats, rates: Floats) -> None:
    """`ratios` are of bonds' values to ours. One that is off by the exchange rate is no spread."""
    is_own = (rows["value_currency"] == rows["currency"]).to_numpy()
    with np.errstate(divide="ignore", invalid="ignore"):
        off = np.abs(np.log(ratios))
        off_otherwise = np.abs(np.log(ratios * np.where(is_own, 1 / rates, rates)))
    is_unsaid = (rows["value_currency"] == "").to_numpy()
    # A small difference could be a spread, so it counts only if every bond of the currency has it.
    fits = pd.Series((off > 0.05) & (off_otherwise < off / 4))
    all_fit = fits.groupby(rows["currency"].to_numpy()).transform("all").to_numpy()
    is_far = (off > 0.2) & (off_otherwise < off / 3)
    wrong: Bools = (is_unsaid & (is_far | all_fit)) | (is_far & (ratios > 1.5))
    faults = []
    for row in rows[wrong].drop_duplicates("key").to_dict("records"):
        cause = f"this is off by about the rate of {row['currency']}, as if in another currency."
        remedy = (
            "Give it in the reporting currency, or say which it is in: add a column"
            ' `value_currency`, or set defaults = { value_currency = "…" }.'
        )
        faults.append(_at_value(row, "wrong_currency", cause, remedy))
    if faults:
        raise InputError(*faults)


def _check_values(rows: pd.DataFrame, worth: Floats, tolerance: Floats) -> None:
    """A row may give both an amount and a value, if they agree."""
    with np.errstate(invalid="ignore"):
        wrong = np.abs(rows["value"].to_numpy() - worth) > tolerance * np.abs(worth) + 1
    remedy = "Correct the row or the price, or give only one of the two."
    faults = []
    for row, computed in zip(rows[wrong].to_dict("records"), worth[wrong], strict=True):
        cause = f"the row's amount is worth {computed:,.2f} at that day's price."
        faults.append(_at_value(row, "two_sizes", cause, remedy))
    if faults:
        raise InputError(*dict.fromkeys(faults))


def _at_value(row: Row, code: str, cause: str, remedy: str) -> Fault:
    place = row["file"], row["sheet"] or None, row["row"], "value", f"{row['value']:.15g}"
    return Fault(code, cause, remedy, *place)
