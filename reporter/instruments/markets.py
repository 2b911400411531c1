"""The national market in which a share's general risk nets."""

from collections.abc import Collection
from functools import cache

from babel import Locale
from babel.core import get_global

from reporter.base.names import name_key
from reporter.instruments.charges import EquityPosition

_USUAL = {
    "UK": "GB",
    "EL": "GR",
    "USA": "US",
    "CZECH REPUBLIC": "CZ",
    "TURKEY": "TR",
    "EURO AREA": "EUR",
}


def national_market(share: EquityPosition, joint: Collection[str] = ()) -> str:
    """As its rows name it, or else its currency. Those of `joint` are one, named as the first."""
    market = share.market or share.currency
    if not joint:
        return market
    country = country_of(market) or market
    return next(iter(joint)) if country in joint else country


@cache
def country_of(market: str) -> str | None:
    """From its code, its name in English, or the code of its own currency; "EUR" for the euro."""
    names = Locale("en").territories
    known = {name_key(name): code for code, name in names.items() if code.isalpha()} | _USUAL
    if market == "EUR" or market in known.values():
        return market
    is_currency = market in get_global("all_currencies") and market[:2] in names
    return known.get(market) or (market[:2] if is_currency else None)
