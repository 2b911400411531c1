"""The returns, against the figures of the report."""

from collections.abc import Iterator
from math import fsum

from reporter.evidence.tie_outs.case import Case
from reporter.results import Results
from reporter.results.returns import Corep


def return_cases(r: Results) -> Iterator[Case]:
    if not (r.returns and r.book):
        return
    for day in r.returns.days:
        rows = [one for one in r.returns.currencies if one.date == day.date]
        values = {one.currency: one.net * (one.rate or 0) for one in rows}
        gold, size = abs(values.pop("XAU", 0.0)), fsum(map(abs, values.values()))
        overall = (size + abs(fsum(values.values()))) / 2 + gold
        yield Case("open_position_return", day.overall, overall)
        if day.date == r.as_of:
            yield Case("open_position_return", day.overall, r.book.fx_open.value, _gross(r))
    if r.returns.corep:
        yield from _corep(r, r.returns.corep)


def _corep(r: Results, corep: Corep) -> Iterator[Case]:
    rule = {one.id: one.value for one in r.rules if isinstance(one.value, float)}
    charge, model = r.capital.standardised, r.capital.internal_model
    assert charge
    assert model
    assert r.book

    def filed(risk: str, *rows: str) -> float:
        weighted = fsum(corep.value("C_02.00", row, "0010") for row in rows)
        return rule.get(f"{risk}_scalar", 1.0) * weighted / rule["charge_to_rwa"]

    by_risk = {
        "interest_rate": filed("interest_rate", "0540"),
        "equity": filed("equity", "0550", "0555"),
        "fx": filed("fx", "0560"),
        "commodity": filed("commodity", "0570"),
    }
    if corep.approach == "internal_model":
        yield Case("corep", fsum([*by_risk.values(), filed("", "0580")]), model.total)
        return
    for risk, amount in by_risk.items():
        yield Case(
            "corep", amount, getattr(charge, risk), _gross(r) if risk == "fx" else charge.total
        )
    for column, side in (("0040", r.book.fx_long), ("0050", r.book.fx_short)):
        yield Case("corep_positions", corep.value("C_22.00", "0030", column), side.value, _gross(r))
    bands = [band for ladder in charge.ladders for band in ladder.bands]
    for column, name in (("0030", "long"), ("0040", "short")):
        on_ladders = fsum(getattr(band, name) for band in bands)
        yield Case("corep_positions", corep.value("C_18.00", "0020", column, "0001"), on_ladders)


def _gross(r: Results) -> float:
    """What the open position is the small difference of."""
    legs = (
        max(one.legs.assets, one.legs.liabilities) * (one.price or 0)
        for one in r.positions
        if one.legs
    )
    return fsum([*legs, *(one.deal.notional for one in r.positions if one.deal)])
