"""C 23.00: commodities, by the simplified approach."""

from collections.abc import Mapping, Sequence

from reporter.capital.frtb.classify import METALS, PRECIOUS_METALS
from reporter.config.rulebook import Rules
from reporter.inputs.classes import Classes
from reporter.instruments.charges import CommodityPosition
from reporter.results.deals import OptionCharge
from reporter.returns.corep.entries import Entries, parts_by
from reporter.returns.corep.options import put_options
from reporter.returns.corep.sheet import Sheet

# By FRTB's bucket. Oil and gas are a part of the others.
_ROWS = {"7": [20], "5": [30], "8": [40], "9": [40], "10": [40], "2": [50, 60], "6": [50, 60]}
_CLASSES, _OTHERS, _SIMPLIFIED, _OPTIONS = (20, 30, 40, 50, 60), 50, 90, 100
_GROSS, _NET, _CHARGED, _CHARGE, _WEIGHTED = 10, 30, 50, 60, 70


def commodities(
    entries: Entries, options: Sequence[OptionCharge], classes: Mapping[str, Classes], rules: Rules
) -> list[Sheet]:
    sheet, gross = Sheet("C_23.00"), entries.gross(CommodityPosition)
    if not gross:
        return []

    def rows_of(key: str) -> list[int]:
        if bucket := classes.get(key, {}).get("frtb_bucket") or PRECIOUS_METALS * (key in METALS):
            return [_SIMPLIFIED, *_ROWS.get(bucket, [_OTHERS])]
        sheet.leave(_CLASSES, range(10, 70, 10), "commodity_class", [key])
        return [_SIMPLIFIED]

    for held in gross:
        for row in rows_of(held.position.key):
            sheet.put_by_side(row, _GROSS, held.part)
    parts = parts_by(entries.net(CommodityPosition), lambda one: one.key)
    for goods in entries.charged.commodities:
        net = abs(goods.value)
        charge = rules.commodity_net_rate * net + rules.commodity_gross_rate * (net + goods.offset)
        for row in rows_of(goods.key):
            sheet.put_by_side(row, _NET, parts[goods.key])
            sheet.put(row, _CHARGED, {goods.key: net})
            sheet.put(row, _CHARGE, {goods.key: charge})
    put_options(sheet, options, _OPTIONS, _CHARGE)
    sheet.add_rows(10, [_SIMPLIFIED], range(10, 60, 10))
    sheet.add_rows(10, (_SIMPLIFIED, _OPTIONS), [_CHARGE])
    sheet.scale(10, _WEIGHTED, _CHARGE, rules.charge_to_rwa)
    return [sheet]
