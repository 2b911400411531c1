"""C 22.00: foreign exchange, with gross positions by kind and by currency."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import fsum

import numpy as np

from reporter.config.rulebook import Rules
from reporter.inputs.market import MarketData
from reporter.inputs.positions import BALANCE_SIGNS, OF_SECURITIES, Positions, records
from reporter.instruments.charges import GOLD
from reporter.instruments.interface import Holding
from reporter.results.capital import Standardised
from reporter.returns.corep.options import put_options
from reporter.returns.corep.sheet import Sheet

_CURRENCIES = (
    "EUR ALL ARS AUD BRL BGN CAD CZK DKK EGP GBP HUF JPY - LTL MKD MXN PLN RON RUB RSD SEK CHF TRY"
    " UAH USD ISK NOK HKD TWD NZD SGD KRW CNY"
)
_ROWS, _OTHER = {code: 130 + 10 * at for at, code in enumerate(_CURRENCIES.split())}, 470
_TOTAL, _FOREIGN, _GOLD, _OPTIONS = 10, 30, 40, 50
_KINDS = _ON_BALANCE, _OFF_BALANCE, _DERIVATIVES = 100, 110, 120
_GROSS, _NET, _CHARGED, _CHARGE, _WEIGHTED = 20, 40, 60, 90, 100
_BOTH_GROSS, _BOTH_NET = (20, 30), (40, 50)


@dataclass
class _Currency:
    """In the reporting currency. `items` are gross, each with its row of kind and its name."""

    items: list[tuple[int, str, float]] = field(default_factory=list)
    given_net: float | None = None
    rounding: float = 0.0  # by which a stated net differs from its parts
    is_stated: bool = False
    hides_derivatives: bool = False


def currencies(
    positions: Positions,
    holdings: Sequence[Holding],
    sides: Sequence[Holding],
    market: MarketData,
    charge: Standardised,
    rules: Rules,
    unstated: Sequence[str],
) -> list[Sheet]:
    """`unstated` are the currencies in which securities are held, and that have no row."""
    held, home = _gathered(positions, holdings, sides, market), positions.currency
    if held.keys() <= {home} and not unstated:
        return []
    sheet = Sheet("C_22.00")
    for code in unstated:
        sheet.leave([_ROWS.get(code, _OTHER), _FOREIGN, *_KINDS], _BOTH_GROSS, "not_stated", [code])
    for code, one in sorted(held.items()):
        own = [] if code == GOLD else [_ROWS.get(code, _OTHER)]
        rows = own + ([] if code == home else [_GOLD if code == GOLD else _FOREIGN])
        net: dict[str, float] = defaultdict(
            float, {f"{code}, net rows": one.given_net} if one.given_net else {}
        )
        if abs(one.rounding) > 0.005:
            net[f"{code}, rounding"] = one.rounding
        for kind, name, amount in one.items:
            net[name] += amount
            for row in (*rows, *[kind] * bool(own)):
                sheet.put_by_side(row, _GROSS, {name: amount})
        for row in rows:
            sheet.put_by_side(row, _NET, net)
        if one.given_net is not None:
            sheet.leave([*rows, *_KINDS * bool(own)], _BOTH_GROSS, "net_only", [code])
        if one.hides_derivatives and own:
            sheet.leave(_KINDS, _BOTH_GROSS, "derivatives_not_apart", [code])
    if not held[home].is_stated:
        sheet.leave([_ROWS.get(home, _OTHER)], (*_BOTH_GROSS, *_BOTH_NET), "own_currency", [home])
        sheet.leave(_KINDS, _BOTH_GROSS, "own_currency", [home])

    for row in () if charge.fx_waived else (_FOREIGN, _GOLD):
        for side in (0, 10):
            sheet.scale(row, _CHARGED + side, _NET + side, 1)
        larger = max(sheet[row, _CHARGED], sheet[row, _CHARGED + 10])
        sheet.derive(
            row,
            _CHARGE,
            rules.fx_rate * larger,
            f"{rules.fx_rate:g} × the larger of c0060 and c0070",
        )
    put_options(sheet, (one for one in charge.options if one.risk_class == "fx"), _OPTIONS, _CHARGE)
    sheet.add_rows(_TOTAL, (_FOREIGN, _GOLD), range(20, 80, 10))
    sheet.add_rows(_TOTAL, (_FOREIGN, _GOLD, _OPTIONS), [_CHARGE])
    sheet.scale(_TOTAL, _WEIGHTED, _CHARGE, rules.charge_to_rwa)
    return [sheet]


def _gathered(
    positions: Positions, holdings: Sequence[Holding], sides: Sequence[Holding], market: MarketData
) -> dict[str, _Currency]:
    held, rows = defaultdict(_Currency, {positions.currency: _Currency()}), positions.latest.rows
    rows = rows[(rows["type"] == "fx") & (rows["book"] != "structural")]
    codes = sorted(set(rows["key"]))
    rates = dict(
        zip(
            codes,
            market.exchange_rates(np.array([np.datetime64(market.as_of)]), codes)[0],
            strict=True,
        )
    )
    for row in records(rows):
        code, one = row["key"], held[row["key"]]
        rate, one.is_stated = rates[code], True
        parts = {
            role: sign * row[role] * rate for role, sign in BALANCE_SIGNS.items() if row[role] > 0
        }
        for role, amount in parts.items():
            kind = _OFF_BALANCE if role.startswith("off") else _ON_BALANCE
            one.items.append((kind, f"{code}, {role.replace('_', ' ')}", amount))
        value = row["value"] if np.isnan(row["amount"]) else row["amount"] and row["amount"] * rate
        if row["remarks"] == OF_SECURITIES:
            one.items.append((_ON_BALANCE, f"{code}, securities", value))
        elif np.isnan([row[role] for role in BALANCE_SIGNS]).all():
            one.given_net = (one.given_net or 0.0) + value
    # The book's own figure, since an equivalent of an earlier day has moved with the rate.
    values = {one.instrument.key: one.value for one in holdings if one.instrument.type == "fx"}
    for code, one in held.items():
        rest = values.get(code, 0.0) - fsum(amount for *_, amount in one.items)
        is_large = abs(rest) > 1e-6 * fsum(abs(amount) for *_, amount in one.items)
        if code != positions.currency and (one.given_net is not None or is_large):
            one.given_net = rest
        elif code != positions.currency:
            one.rounding = rest
    _add_legs(held, sides, positions)
    return held


def _add_legs(held: dict[str, _Currency], sides: Sequence[Holding], positions: Positions) -> None:
    """Where the rows hold the derivatives already, those are taken out of the off-balance items."""
    inside: dict[tuple[str, bool], float] = defaultdict(float)
    for holding in sides:
        instrument, legs = holding.instrument, defaultdict[str, float](float)
        is_derivative = instrument.family == "derivatives"
        for leg, size in zip(instrument.legs, holding.leg_principals, strict=True):
            legs[leg.currency] += size
        for code, size in legs.items():
            if size and (code in instrument.open_in or (is_derivative and instrument.foreign)):
                held[code].items.append(
                    (_DERIVATIVES if is_derivative else _ON_BALANCE, instrument.name, size)
                )
                is_inside = (
                    "derivatives" in positions.fx_rows_include and code not in instrument.open_in
                )
                inside[code, size > 0] += size * (is_derivative and is_inside)
    for (code, is_long), size in inside.items():
        one = held[code]
        name = f"{code}, off balance {'assets' if is_long else 'liabilities'}"
        stated = fsum(amount for _, own, amount in one.items if own == name)
        if size and abs(stated) >= abs(size) * (1 - 1e-9):
            one.items = [item for item in one.items if item[1] != name]
            one.items.append((_OFF_BALANCE, f"{name} less derivatives", stated - size))
        elif size:
            one.hides_derivatives = True
            one.items = [
                item for item in one.items if (item[0], item[2] > 0) != (_DERIVATIVES, is_long)
            ]
