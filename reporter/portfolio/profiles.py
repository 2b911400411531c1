"""What the options on each underlying gain if it moves at once."""

from dataclasses import replace

import numpy as np

from reporter.inputs.market import MarketData
from reporter.instruments.interface import Holding
from reporter.portfolio.book import Book
from reporter.portfolio.revaluation import Revaluer
from reporter.results.deals import OptionProfile

_MOVES = np.linspace(-0.3, 0.3, 61).round(2)
_CHARTED = 4


def option_profiles(book: Book, market: MarketData) -> list[OptionProfile]:
    """Of the underlyings with the largest notionals."""
    by_key: dict[str, list[Holding]] = {}
    for holding in (one for one in book.holdings if one.instrument.side):
        held, (underlying, strike) = holding.instrument, holding.instrument.legs
        currency = strike.currency if underlying.currency == held.home else underlying.currency
        # Here it bears its currencies, whether or not the `fx` rows hold its delta.
        bearing = replace(holding, instrument=replace(held, open_in=frozenset(held.foreign)))
        by_key.setdefault(underlying.spot.key if underlying.spot else currency, []).append(bearing)
    sizes = {
        key: sum(abs(one.instrument.notional(one)) for one in held) for key, held in by_key.items()
    }
    largest = sorted(sizes, key=lambda key: (-sizes[key], key))[:_CHARTED]
    return [_profile(key, by_key[key], market) for key in largest]


def _profile(key: str, holdings: list[Holding], market: MarketData) -> OptionProfile:
    options = Revaluer.of_others(holdings, market, np.array([np.datetime64(market.as_of)]))
    is_moved = np.array([factor.key == key for factor in options.factors])
    pnl = 0.0 - options.losses(options.today * (1 + _MOVES[:, None] * is_moved))
    exposures = options.before.exposures(options.units[None])[0]
    delta = (exposures * np.where(options.absolute, options.today, 1.0))[is_moved].item()
    return OptionProfile(
        name=options.factors[int(is_moved.argmax())].name,
        moves=_MOVES.tolist(),
        pnl=pnl.tolist(),
        delta_pnl=(0.0 + delta * _MOVES).tolist(),
    )
