"""C 21.00: equities, a sheet a national market."""

from collections.abc import Collection, Sequence

from reporter.config.rulebook import Rules
from reporter.instruments.charges import EquityPosition
from reporter.instruments.markets import country_of, national_market
from reporter.results.deals import OptionCharge
from reporter.returns.corep.entries import Entries, parts_by
from reporter.returns.corep.options import put_options
from reporter.returns.corep.sheet import Sheet

_SHEETS = {
    **{"BG": 4, "CZ": 6, "DK": 7, "HU": 13, "PL": 21, "RO": 23, "SE": 27, "GB": 28, "AL": 29},
    **{"JP": 30, "MK": 31, "RU": 32, "RS": 33, "CH": 34, "TR": 35, "UA": 36, "US": 37, "NO": 38},
    **{"EG": 39, "IS": 40, "LI": 41, "HR": 43, "EUR": 44},
}
_OTHER = 42
_GENERAL, _PLAIN, _SPECIFIC, _OPTIONS = 20, 40, 50, 90
_GROSS, _NET, _CHARGED, _CHARGE, _WEIGHTED = 10, 30, 50, 60, 70


def equity(
    entries: Entries,
    options: Sequence[OptionCharge],
    rules: Rules,
    only_specific: Collection[str] | None,
) -> list[Sheet]:
    """Beside a model, only the shares `only_specific` are charged, and for specific risk alone."""
    sheets: dict[int, Sheet] = {}
    shares = {one.key: one for one in entries.charged.equities}
    is_whole = only_specific is None

    def of(market: str) -> Sheet:
        code = _SHEETS.get(country_of(market) or market, _OTHER)
        return sheets.setdefault(code, Sheet("C_21.00", code))

    def market_of(share: EquityPosition) -> str:
        return national_market(shares.get(share.key, share), rules.joint_equity_market)

    def counts(share: EquityPosition) -> bool:
        is_fund = shares.get(share.key, share).is_fund and rules.fund_rate is not None
        return not is_fund if only_specific is None else share.key in only_specific

    for held in (one for one in entries.gross(EquityPosition) if counts(one.position)):
        for row in (_SPECIFIC, *[_PLAIN, 21 if held.is_derivative else 22] * is_whole):
            of(market_of(held.position)).put_by_side(row, _GROSS, held.part)
    net = [one for one in entries.net(EquityPosition) if counts(one.position)]
    for key, parts in parts_by(net, lambda one: one.key).items():
        for row in (_SPECIFIC, *[_PLAIN] * is_whole):
            of(market_of(shares[key])).put_by_side(row, _NET, parts)
    for market, parts in parts_by(net, market_of).items() if is_whole else ():
        sign = 1 if sum(parts.values()) > 0 else -1
        of(market).put(_GENERAL, _CHARGED, {name: sign * amount for name, amount in parts.items()})
    for one in options if is_whole else ():
        put_options(of(one.underlying), [one], _OPTIONS, _CHARGE)

    for sheet in sheets.values():
        sheet.add_rows(_GENERAL, [_PLAIN], (10, 20, 30, 40))
        sheet.derive(
            _SPECIFIC, _CHARGED, sheet[_SPECIFIC, 30] + sheet[_SPECIFIC, 40], "c0030 + c0040"
        )
        sheet.scale(_GENERAL, _CHARGE, _CHARGED, rules.equity_general_rate)
        sheet.scale(_SPECIFIC, _CHARGE, _CHARGED, rules.equity_specific_rate)
        sheet.add_rows(10, (_GENERAL, _SPECIFIC, _OPTIONS), [_CHARGE])
        sheet.scale(10, _WEIGHTED, _CHARGE, rules.charge_to_rwa)
    listed = [sheets[code] for code in sorted(sheets)]
    return [Sheet.total_of(listed), *listed] if listed else []
