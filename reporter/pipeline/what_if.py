"""Today's standing with other positions, or after a shock. It runs one method, for one day."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reporter.base.names import name_key
from reporter.capital.adequacy import assess
from reporter.capital.standardised import standardised_charge
from reporter.config.scenarios import Listed, Scenario
from reporter.errors import Fault, InputError
from reporter.inputs.bank import BankInputs
from reporter.inputs.market import MarketData
from reporter.inputs.positions import BALANCE_SIGNS, Positions
from reporter.instruments import types_that
from reporter.pipeline.books import Books, trading_book
from reporter.pipeline.desks import Desks
from reporter.pipeline.frtb import FrtbStage
from reporter.pipeline.limits import check_limits
from reporter.pipeline.standing import capital_of
from reporter.pipeline.stress import tester_of
from reporter.portfolio.book import Book
from reporter.portfolio.outside import outside_books
from reporter.results.capital import Capital
from reporter.results.limits import Limit
from reporter.results.stress import Stress
from reporter.stress.hypothetical import shock
from reporter.var.methods import DEFAULT_METHOD, METHODS
from reporter.var.rolling import Rolling, roll_model, shown_targets


@dataclass(frozen=True)
class Outcome:
    """After a shock, `stress` has the loss, and the charge and the ratio are those after it."""

    method: str
    var: float
    charge: float | None
    ratio: float | None
    limits: list[Limit]
    stress: Stress | None = None


def what_if(
    inputs: BankInputs, changes: Mapping[str, float], scenario: Scenario | None = None
) -> Outcome:
    """`changes` are in units, by the names of instruments that are held."""
    assert inputs.positions
    inputs = (
        replace(inputs, positions=_changed(inputs.positions, changes, inputs))
        if changes
        else inputs
    )
    by_model = inputs.settings.capital.approach == "internal_model"
    book, model = _measured(inputs, None if by_model else 0)
    capital, stress = _capital(inputs, book, model), None
    if scenario:
        assert inputs.positions
        books = Books(book, outside_books(inputs.positions, inputs.wider_market))
        stress = shock(
            tester_of(inputs, books, capital), Listed("what_if", scenario, scenario, own=True)
        )
        assert stress
        inputs = _shocked(inputs, book, scenario, stress)
        book, model = _measured(inputs, 0)
    return Outcome(
        method=model.method,
        var=float(model.var[shown_targets(inputs.settings.var)[0]][-1]),
        charge=stress.charge_after if stress else capital.charge,
        ratio=stress.ratio_after if stress else capital.ratio_after,
        limits=check_limits(inputs, book, Desks(inputs, len(book.dates) - 1), model),
        stress=stress,
    )


def _measured(inputs: BankInputs, days: int | None) -> tuple[Book, Rolling]:
    settings, book = inputs.settings.var, trading_book(inputs, days=days)
    return book, roll_model(
        settings.method if settings.method in METHODS else DEFAULT_METHOD, book, settings
    )


def _capital(inputs: BankInputs, book: Book, model: Rolling) -> Capital:
    approach, funds, rules = inputs.settings.capital.approach, inputs.funds, inputs.rules
    if approach == "internal_model":
        return capital_of(inputs, book, model)
    stage = FrtbStage.of(inputs, book) if approach == "frtb" else None
    charge = standardised_charge(book.holdings, rules, funds.total)
    return assess(
        approach, funds, rules, standardised=charge, frtb=stage.totals() if stage else None
    )


def _changed(positions: Positions, changes: Mapping[str, float], inputs: BankInputs) -> Positions:
    """As deals of the reporting date, each on the desk that holds most of it."""
    day, counted = pd.Timestamp(inputs.as_of), positions.latest.counted
    deals = []
    for name, units in changes.items():
        rows = counted[counted["key"] == name_key(name)]
        if rows.empty:
            cause = "this position is zero, or outside the trading book."
            raise InputError(Fault("usage", cause, "Change another.", value=name))
        row = rows.loc[[rows["amount"].fillna(rows["value"]).abs().idxmax()]]
        share = units / row["amount"].replace(0, np.nan)
        scaled = {column: row[column] * share for column in ("value", "counter_amount")}
        deals.append(
            row.assign(
                amount=units, equivalent=np.nan, **dict.fromkeys(BALANCE_SIGNS, np.nan), **scaled
            )
        )
    today = pd.concat([positions.latest.rows, *deals]).assign(date=day)
    rows = pd.concat([positions.rows[positions.rows["date"] < day], today], ignore_index=True)
    return replace(positions, rows=rows)


def _shocked(inputs: BankInputs, book: Book, scenario: Scenario, stress: Stress) -> BankInputs:
    """Each price's whole history is scaled, so that its returns stay. Curves stay as they are."""
    assert inputs.positions
    sizes = {
        factor.key: 1 + (getattr(scenario, factor.type) or 0)
        for factor in book.factors
        if factor.is_price
    }

    def scaled(market: MarketData) -> MarketData:
        return replace(
            market, prices=market.prices * [sizes.get(key, 1) for key in market.prices.columns]
        )

    rows = inputs.positions.rows
    own, of_currency = (rows[column].map(sizes).fillna(1) for column in ("key", "currency"))
    value = rows["value"] * own * of_currency.where(rows["value_currency"] != rows["currency"], 1)
    is_needed = rows["amount"].isna() | rows["type"].isin(types_that(lambda kind: kind.has_spread))
    funds = inputs.funds
    return replace(
        inputs,
        positions=replace(
            inputs.positions, rows=rows.assign(value=value.where(is_needed), equivalent=np.nan)
        ),
        market=scaled(inputs.market),
        wider_market=scaled(inputs.wider_market),
        capital=[
            replace(
                funds, total=funds.total if stress.capital_after is None else stress.capital_after
            )
        ],
    )
