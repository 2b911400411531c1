"""The open position on each day of the month on which it is known."""

import datetime as dt
from collections.abc import Sequence

import numpy as np
import pandas as pd

from reporter.config.rulebook import Rules
from reporter.inputs.market import MarketData
from reporter.inputs.positions import BALANCE_SIGNS, Positions
from reporter.instruments.charges import GOLD
from reporter.limits.month import Month
from reporter.limits.regulatory import currencies_known, measures
from reporter.portfolio.book import Book
from reporter.results.returns import CurrencyDay, LimitOfDay, OpenDay


def open_position(
    positions: Positions,
    book: Book,
    market: MarketData,
    month: Month,
    rules_by_day: Sequence[Rules],
) -> tuple[list[OpenDay], list[CurrencyDay]]:
    """`rules_by_day` are for the days of `month`."""
    days, currencies, known = [], [], currencies_known(book)
    rows = positions.fx_rows
    rows = rows[rows["date"].isin(pd.DatetimeIndex(book.snapshots[month.rows]))]
    stated = rows.groupby(["date", "key"])[list(BALANCE_SIGNS)].sum(min_count=1).to_dict("index")
    codes = sorted({*rows["key"], *book.open_positions}, key=lambda code: (code == GOLD, code))
    rates = market.exchange_rates(np.array(month.dates, "datetime64[D]"), codes)
    limited = list(measures(book, rules_by_day[-1]))
    for at, (row, day, rules) in enumerate(zip(month.rows, month.dates, rules_by_day, strict=True)):
        if not known[row]:
            continue
        capital = None if month.capital is None else float(month.capital[at])
        limits = {(name, code): getattr(rules, name) for name, code, _ in limited}
        values = {code: float(amounts[row]) for code, amounts in book.open_positions.items()}
        for code, rate in zip(codes, rates[at].tolist(), strict=True):
            given = stated.get((pd.Timestamp(book.snapshots[row]), code))
            if given or values.get(code):
                own = next((one for (_, of), one in limits.items() if of == code), None)
                sizes = {
                    str(role): size for role, size in (given or {}).items() if not np.isnan(size)
                }
                currencies.append(
                    _currency(day, code, sizes, values.get(code, 0.0), rate, capital, own)
                )
        gold = values.pop(GOLD, 0.0)
        long, short = (sum(max(sign * value, 0.0) for value in values.values()) for sign in (1, -1))
        days.append(
            OpenDay(
                date=day,
                capital=capital,
                long=long,
                short=short,
                gold=gold,
                overall=(overall := max(long, short) + abs(gold)),
                share_of_capital=_share(overall, capital),
                limits=[
                    LimitOfDay(
                        id=name,
                        amount=amounts[row],
                        share_of_capital=_share(amounts[row], capital),
                        limit=limit,
                    )
                    for name, code, amounts in limited
                    if not code and (limit := limits[name, code]) is not None
                ],
            )
        )
    return days, currencies


def _currency(
    day: dt.date,
    code: str,
    sizes: dict[str, float],
    value: float,
    rate: float,
    capital: float | None,
    limit: float | None,
) -> CurrencyDay:
    net = value / rate if value else 0.0
    other = net - sum(BALANCE_SIGNS[role] * size for role, size in sizes.items())
    return CurrencyDay.model_validate(
        sizes
        | {
            "date": day,
            "currency": code,
            "other": other if abs(other) > 1e-9 * max(sizes.values(), default=0) else 0.0,
            "net": net,
            "rate": None if np.isnan(rate) else rate,
            "equivalent": value,
            "long": max(value, 0.0),
            "short": max(0.0, -value),
            "share_of_capital": _share(abs(value), capital),
            "limit": limit,
        }
    )


def _share(amount: float, capital: float | None) -> float | None:
    return amount / capital if capital and capital > 0 else None
