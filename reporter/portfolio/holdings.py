"""What is held: rows netted into units of each instrument, snapshot by snapshot."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reporter.base.arrays import Bools, Dates, Floats, Ints
from reporter.errors import Fault, InputError
from reporter.inputs.market import MarketData
from reporter.inputs.positions import Positions, gross_balance, is_of_desk, records
from reporter.instruments.interface import Greeks, Holding, Instrument, Row
from reporter.instruments.pricing import Priced
from reporter.portfolio.valuation import Valuation

_EQUIVALENT_TOLERANCE = 0.1
_WITHOUT_CURVE = 0.2  # of a notional: how far off our value may be where a curve is unknown


@dataclass(frozen=True)
class Sizes:
    """(snapshots, instruments). `marks` are the spreads and volatilities that the rows give."""

    net: Floats
    gross: Floats
    marks: Floats
    doubted: list[str]  # the names whose equivalent in the file is far from ours

    def holdings(self, valuation: Valuation, day: np.datetime64) -> list[Holding]:
        """Those of the last snapshot, valued on `day`."""
        priced = valuation.at(np.array([day]), self.marks[-1:])
        is_gone = valuation.pricer.ends <= day
        net = np.where(is_gone, 0.0, self.net[-1])
        return holdings_of(priced, valuation.instruments, net, self.gross[-1])


def holdings_of(
    priced: Priced, instruments: Sequence[Instrument], net: Floats, gross: Floats
) -> list[Holding]:
    """In the first state of `priced`."""
    pricer, rates, marks = priced.pricer, priced.exchange_rates[0], priced.states.marks[0].copy()
    prices, stakes = priced.prices[0], net[pricer.owner] * priced.leg_rates[0]
    values, principals = (
        (stakes * one[0]).tolist() for one in (priced.leg_prices, priced.principals)
    )
    marks[pricer.futures] = priced.futures_prices[0]
    held, underlying = net[pricer.options], priced.option_legs[0]
    each = (
        held * underlying * priced.deltas.density / priced.deviations,
        held * priced.vegas,
        priced.marks[:, pricer.options],
        priced.log_moneyness,
    )
    greeks = dict(
        zip(pricer.options.tolist(), map(Greeks._make, np.vstack(each).T.tolist()), strict=True)
    )
    worth, offsets = net * prices * rates, (gross - abs(net)) * abs(prices) * rates
    figures = np.column_stack(
        [net, prices, worth, offsets, gross, net * priced.parallel_slopes[0], marks, rates]
    )
    legs = map(slice, pricer.first_leg.tolist(), [*pricer.first_leg[1:].tolist(), None])
    return [
        Holding(
            *(
                one,
                amount,
                price,
                value,
                offset,
                size,
                slope,
                None if math.isnan(mark) else mark,
                rate,
            ),
            *(values[own], principals[own], greeks.get(at)),
        )
        for at, (one, own, (amount, price, value, offset, size, slope, mark, rate)) in enumerate(
            zip(instruments, legs, figures.tolist(), strict=False)
        )
        if amount or (one.charged_gross and size)
    ]


def long_and_short(positions: Positions, market: MarketData) -> list[Holding]:
    """Today's holdings before rows net: an instrument may have a long one and a short one."""
    latest, day = positions.latest, np.datetime64(market.as_of)
    if latest.counted.empty:
        return []
    valuation = Valuation.of(
        latest, market, latest.counted["given"].to_numpy("datetime64[D]").min()
    )
    sizes = units_by_snapshot(latest.counted, latest.snapshots, valuation)
    sides = ((sizes.net + sign * sizes.gross) / 2 for sign in (1, -1))
    sides = (np.where(np.abs(side) > 1e-13 * sizes.gross, side, 0.0) for side in sides)
    return [
        holding
        for side in sides
        for holding in replace(sizes, net=side, gross=np.abs(side)).holdings(valuation, day)
    ]


def refuse_doubts(holdings: Sequence[Holding], rows: pd.DataFrame) -> None:
    """Terms that today's market makes implausible, such as an inverted strike."""
    doubts = {one.instrument.key: doubt for one in holdings if (doubt := one.instrument.doubt(one))}
    faults = []
    for row in records(rows[rows["key"].isin(doubts)].drop_duplicates("key")):
        column, cause = doubts[row["key"]]
        faults.append(_fault(row, "implausible_term", cause, "Correct the row.", column))
    if faults:
        raise InputError(*faults)


def units_by_snapshot(
    rows: pd.DataFrame,
    snapshots: Dates,
    valuation: Valuation,
    *,
    desk: str | None = None,
    at_market: bool = True,
) -> Sizes:
    """NaN where a `value` has no price to turn it into units. A `desk` has the bank's marks.

    Outside the trading book a value may be a cost, so it need not be `at_market`.
    """
    instruments = valuation.instruments
    rows = rows[rows["date"].isin(pd.DatetimeIndex(snapshots))]
    snapshot = np.searchsorted(snapshots, rows["date"].to_numpy("datetime64[D]"))
    column = pd.Index([held.key for held in instruments]).get_indexer(pd.Index(rows["key"]))
    days, day = np.unique(rows["given"].to_numpy("datetime64[D]"), return_inverse=True)
    by_day = np.full((len(days), len(instruments)), np.nan)
    by_day[day, column] = rows["mark"]
    priced = valuation.at(days, by_day)
    own_price, home_rate = priced.prices[day, column], priced.exchange_rates[day, column]
    value_rate = np.where(rows["value_currency"] == rows["currency"], 1.0, home_rate)
    amount, value = rows["amount"].to_numpy(), rows["value"].to_numpy() / value_rate

    is_priced = valuation.has_spread[column] & (np.abs(amount * value) > 0)
    ratios = value[is_priced] / (amount * own_price)[is_priced]
    _check_currency(rows[is_priced], ratios, home_rate[is_priced])
    tolerance, of_notional = _tolerances(priced, valuation)
    slack = tolerance[column] * np.abs(own_price) + of_notional[day, column]
    is_checked = at_market | is_priced | valuation.pricer.is_deal[column]
    slack = np.where(is_checked, slack * np.abs(amount) * value_rate, np.inf)
    _check_values(rows, amount * own_price * value_rate, slack)
    if is_priced.any():
        places = day[is_priced], column[is_priced]
        by_day[places] = _spreads(priced, places, amount[is_priced], value[is_priced])[places]
        own_price = valuation.at(days, by_day).prices[day, column]
    marks = np.full((len(snapshots), len(instruments)), np.nan)
    is_marked = is_priced | rows["mark"].notna().to_numpy()
    marks[snapshot[is_marked], column[is_marked]] = by_day[day, column][is_marked]

    worth = amount * own_price * home_rate
    is_far = (
        np.abs(rows["equivalent"].to_numpy() - worth) > _EQUIVALENT_TOLERANCE * np.abs(worth) + 1e3
    )
    is_far &= ~valuation.pricer.is_deal[column]  # a deal's equivalent is that of its notional
    doubted = sorted(set(rows["instrument"][is_far & (rows["date"] == rows["date"].max())]))

    from_value = np.divide(value, own_price, out=np.full(len(rows), np.nan), where=own_price != 0)
    units = np.where(np.isnan(amount), from_value, amount)
    unsigned = np.maximum(np.abs(units), gross_balance(rows).to_numpy())
    own = slice(None) if desk is None else is_of_desk(rows, desk).to_numpy()
    net, gross = _summed(marks.shape, (snapshot[own], column[own]), units[own], unsigned[own])
    return Sizes(np.where(np.abs(net) <= 1e-13 * gross, 0.0, net), gross, marks, doubted)


def _tolerances(priced: Priced, valuation: Valuation) -> tuple[Floats, Floats]:
    """By instrument, as a share of its price; and (days, instruments), for one unit."""
    instruments, curves = valuation.instruments, valuation.market.curves
    shares = [
        one.notional_tolerance and _WITHOUT_CURVE
        if any(not curves[code].is_known for code in one.curves())
        else one.notional_tolerance
        for one in instruments
    ]
    legs = np.abs(priced.legs.prices * priced.leg_rates)
    largest = np.maximum.reduceat(legs, priced.pricer.first_leg, axis=1) / priced.exchange_rates
    return np.array([one.value_tolerance for one in instruments]), largest * shares


def _summed(shape: tuple[int, ...], places: tuple[Ints, Ints], *columns: Floats) -> Floats:
    """In a fixed order, so that the order of the rows cannot move the last digit."""
    order, totals = np.lexsort(columns[::-1]), np.zeros((len(columns), *shape))
    for total, parts in zip(totals, columns, strict=True):
        np.add.at(total, (places[0][order], places[1][order]), parts[order])
    return totals


def _spreads(priced: Priced, places: tuple[Ints, Ints], amounts: Floats, values: Floats) -> Floats:
    """(days, instruments). Several rows of one bond give their mean price."""
    faces, worths = _summed(priced.prices.shape, places, np.abs(amounts), np.abs(values))
    prices = worths / np.where(faces > 0, faces, np.nan)
    return priced.pricer.spreads(priced.states, prices)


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
    for row in records(rows[wrong].drop_duplicates("key")):
        cause = f"this is off by about the rate of {row['currency']}, as if in another currency."
        remedy = (
            "Give it in the reporting currency, or say which it is in: add a column"
            ' `value_currency`, or set defaults = { value_currency = "…" }.'
        )
        faults.append(_fault(row, "wrong_currency", cause, remedy))
    if faults:
        raise InputError(*faults)


def _check_values(rows: pd.DataFrame, worth: Floats, slack: Floats) -> None:
    """A row may give both an amount and a value, if they agree."""
    with np.errstate(invalid="ignore"):
        wrong = np.abs(rows["value"].to_numpy() - worth) > slack + 1
    remedy = "Correct the row or the price, or give only one of the two."
    faults = []
    for row, computed in zip(records(rows[wrong]), worth[wrong], strict=True):
        cause = f"the row's amount is worth {computed:,.2f} at that day's price."
        faults.append(_fault(row, "two_sizes", cause, remedy))
    if faults:
        raise InputError(*dict.fromkeys(faults))


def _fault(row: Row, code: str, cause: str, remedy: str, column: str = "value") -> Fault:
    place = row["file"], row["sheet"] or None, row["row"], column, f"{row[column]:.15g}"
    return Fault(code, cause, remedy, *place)
