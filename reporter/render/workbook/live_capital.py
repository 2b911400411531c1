"""Formulas from the currency positions to the FX charge and the capital ratio."""

from collections.abc import Iterator, Mapping
from typing import Any

from reporter.render.workbook.proof import Check
from reporter.render.workbook.sheets import FIRST, Formula, Sheets
from reporter.results import Results


def write_capital(
    sheets: Sheets, r: Results, linked: Mapping[str, tuple[Formula, Formula]]
) -> Iterator[Check]:
    """`linked` has the cells of other sheets that hold a currency's amount and price."""
    c, charge = r.capital, r.capital.standardised
    assert charge
    assert r.book
    held = [one for one in r.positions if one.type == "fx"]
    rows = []
    for row, one in enumerate(held, FIRST):
        amount, price = linked.get(one.instrument, (one.amount, one.price))
        value, gold = (Formula(f"=B{row}*C{row}"), "money"), one.instrument == "XAU"
        cells = [(None, None), value] if gold else [value]
        rows.append([(one.instrument, None), (amount, "money"), (price, None), *cells])
    sheet = sheets.add("Currencies", "Open currency positions", "Long is positive.", live=True)
    sheet.table(["Currency", "Amount", "Price", "Value", "Value of gold"], rows)

    rule = {one.id: one.value for one in r.rules}
    steps: list[list[tuple[Any, str | None]]] = []

    def step(label: str, value: Any, unit: str | None = "money") -> str:
        steps.append([(label, None), (Formula(value) if isinstance(value, str) else value, unit)])
        return f"Charge!B{FIRST + len(steps) - 1}"

    values, gold_value = (f"Currencies!{at}{FIRST}:{at}{FIRST + len(held)}" for at in "DE")
    long = step("Long positions", f'=SUMIF({values},">0")')
    short = step("Short positions", f'=-SUMIF({values},"<0")')
    metal = step("Gold, without its sign", f"=ABS(SUM({gold_value}))")
    base = step("Overall open position", f"=MAX({long},{short})+{metal}")
    text = f"{base}*{step('Rate of the charge', rule['fx_rate'], 'fraction')}"
    text += f"*{step('Scalar', rule.get('fx_scalar', 1.0), None)}"
    capital = c.total_capital is not None and step("Total capital", c.total_capital)
    if capital and (threshold := rule.get("fx_charge_threshold")):
        free = step("Share of capital up to which no charge is due", threshold, "fraction")
        text = f"IF({base}<={free}*{capital},0,{text})"
    fx = step("Charge for currencies and gold", f"={text}")
    others = [
        step("Charge for shares", charge.equity),
        step("Charge for bonds", charge.interest_rate),
        step("Charge for commodities", charge.commodity),
    ]
    binding = step("Standardised charge", "=" + "+".join([fx, *others]))
    yield Check("Overall open currency position", f"={base}", r.book.fx_open.value, "money")
    yield Check("FX charge", f"={fx}", charge.fx, "money")
    yield Check("Standardised charge", f"={binding}", charge.total, "money")
    if c.approach == "internal_model":
        binding = step("Charge by the internal model, which binds", c.charge)
    if capital:
        rwa = step("Risk-weighted assets for credit and operational risk", c.rwa)
        factor = step("From charge to risk-weighted assets", rule["charge_to_rwa"], None)
        after = step("Capital ratio", f"={capital}/({rwa}+{factor}*{binding})", "fraction")
        yield Check(
            "Capital ratio before market risk", f"={capital}/{rwa}", c.ratio_before, "fraction"
        )
        yield Check("Capital ratio after market risk", f"={after}", c.ratio_after, "fraction")
    note = "A figure in blue is an input, a rule, or a charge as the product works it out."
    sheet = sheets.add("Charge", "From the positions to the capital ratio", note, live=True)
    sheet.table(["Step", "Value"], steps)
