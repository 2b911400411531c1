"""A treasury's book of any number of deals. The bank, its deals and the curves are simulated."""

import datetime as dt
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks import projects
from benchmarks.peer import Market
from reporter.load.project.bank import Project
from reporter.load.project.entry import files_of, open_project
from reporter.pipeline.bank import check_inputs
from reporter.pipeline.books import trading_book
from reporter.portfolio.revaluation import Revaluer
from reporter.var.methods import METHODS

_FOREIGN = ("USD", "GBP", "CHF", "PLN")
_TENORS = ("3M", "6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y")
_TYPES = ("option", *["fx_forward"] * 3, *["swap"] * 3, "deposit", "bond", "future")
_TODAY = dt.date.fromisoformat(projects.END)


def write(folder: Path, count: int) -> Path:
    folder.mkdir(parents=True)
    prices = _prices()
    prices.to_csv(folder / "prices.csv")
    pd.DataFrame(_deals(count, prices.iloc[-1])).to_csv(folder / "positions.csv", index=False)
    names = [f"{code} {tenor}" for code in ("EUR", *_FOREIGN) for tenor in _TENORS]
    random, days = np.random.default_rng(3), len(prices)
    moves = np.repeat(random.normal(0, 0.03, (days, 5)), len(_TENORS), axis=1)
    rates = 4 + (moves + random.normal(0, 0.01, moves.shape)).cumsum(axis=0) / 2
    pd.DataFrame(rates.round(4), prices.index, names).to_csv(folder / "rates.csv")
    (folder / "capital.csv").write_text(f"date,total_capital,rwa\n{_TODAY},2e8,1e9", "utf-8")
    inputs = (f'{name} = "{name}.csv"\n' for name in ("positions", "prices", "rates", "capital"))
    (folder / "report.toml").write_text(
        '[bank]\nname = "Benchmark"\ncurrency = "EUR"\nfictional = true\n[inputs]\n'
        + "".join(inputs),
        encoding="utf-8",
    )
    return folder


def race(folder: Path, count: int) -> tuple[float, float]:
    """The seconds that the product and QuantLib take over the last 250 days' moves, once set up."""
    project = open_project(files_of(folder), None, METHODS, check_inputs)
    assert isinstance(project, Project)
    inputs = project.inputs
    book = trading_book(inputs, days=1)
    ours = Revaluer.of_book(book, inputs.market, book.today.dates)
    levels = ours.replayed(ours.history[-251:-1], ours.history[-250:])
    start = time.perf_counter()
    losses = ours.losses(levels)
    our_seconds = time.perf_counter() - start

    rates: dict[str, dict[float, float]] = {}
    spots = {"EUR": 1.0}
    for factor, level in zip(ours.factors, ours.today, strict=True):
        if factor.is_tenor:
            rates.setdefault(factor.currency, {})[factor.years] = level
        else:
            spots[factor.name] = level
    market = Market(_TODAY, rates, spots)
    quotes = [
        market.rates[one.currency][one.years] if one.is_tenor else market.spots[one.name]
        for one in ours.factors
    ]
    valuers = [market.valuer(row) for row in _deals(count, _prices().iloc[-1])]
    today, start, theirs = sum(worth() for worth in valuers), time.perf_counter(), []
    for scenario in levels:
        for quote, level in zip(quotes, scenario, strict=True):
            quote.setValue(level)
        theirs.append(today - sum(worth() for worth in valuers))
    their_seconds = time.perf_counter() - start
    if np.abs(losses - theirs).max() > 1e-3 * np.abs(losses).max():
        sys.exit("QuantLib and the product disagree")
    return our_seconds, their_seconds


def _prices() -> pd.DataFrame:
    currencies = projects.currencies()[list(_FOREIGN)]
    return currencies.join(projects.shares(5).set_axis(currencies.index))


def _deals(count: int, spots: pd.Series) -> Iterator[dict[str, Any]]:
    """Deposits and bonds are in euros, so that no `fx` row is needed."""
    random = np.random.default_rng(4)
    for at in range(count):
        kind, code = _TYPES[at % len(_TYPES)], random.choice(_FOREIGN).item()
        soon = pd.Timestamp(2026, int(random.integers(1, 13)), int(random.integers(1, 28)))
        late = soon + pd.DateOffset(years=int(random.integers(1, 10)))
        share, off = f"SHARE{random.integers(5)}", random.uniform(0.9, 1.1)
        fixed = {"maturity": late, "coupon": round(4 * off, 2), "frequency": 2}
        reset = soon.replace(month=(soon.month - 1) % 3 + 1)
        on_share = {"underlying": share, "underlying_type": "equity", "strike": spots[share] * off}
        on_pair = {"underlying": code, "underlying_type": "fx", "strike": spots[code] * off}
        terms: dict[str, dict[str, Any]] = {
            "option": (on_share if at % 30 == 0 else on_pair)
            | {"right": random.choice(["call", "put"]).item(), "volatility": round(12 * off, 1)},
            "fx_forward": {
                "currency": code,
                "counter_currency": "EUR",
                "strike": spots[code] * off,
            },
            "swap": fixed | {"currency": code, "reset": reset, "floating_rate": 4},
            "deposit": {"coupon": 4, "start": "2025-10-15"},
            "bond": fixed | {"issuer": "other"},
            "future": on_share,
        }
        row = {"date": _TODAY, "type": kind, "instrument": f"Deal {at}", "currency": "EUR"}
        row |= {"maturity": soon} | terms[kind]
        price = spots[share] if row.get("underlying") == share else 1
        yield row | {"amount": round(random.normal(0, 1e6) / price)}
