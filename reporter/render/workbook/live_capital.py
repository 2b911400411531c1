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
    values, gold_value = _write_currencies(sheets, r, linked)

    has_deals = any(one.deal for one in r.positions)
    rule = {one.id: one.value for one in r.rules}
    steps: list[list[tuple[Any, str | None]]] = []

    def step(label: str, value: Any, unit: str | None = "money") -> str:
        steps.append([(label, None), (Formula(value) if isinstance(value, str) else value, unit)])
        return f"Charge!B{FIRST + len(steps) - 1}"

    long = step("Long positions", f'=SUMIF({values},">0")')
    short = step("Short positions", f'=-SUMIF({values},"<0")')
    metal = step("Gold, without its sign", f"=ABS(SUM({gold_value}))")
    base = step("Overall open position", f"=MAX({long},{short})+{metal}")
    text = f"{base}*{step('Rate of the charge', rule['fx_rate'], 'fraction')}"
    text += f"*{(scalar := step('Scalar', rule.get('fx_scalar', 1.0), None))}"
    capital = c.total_capital is not None and step("Total capital", c.total_capital)
    if capital and (threshold := rule.get("fx_charge_threshold")):
        free = step("Share of capital up to which no charge is due", threshold, "fraction")
        text = f"IF({base}<={free}*{capital},0,{text})"
    if options := [one.gamma + one.vega for one in charge.options if one.risk_class == "fx"]:
        text += f"+{step('Gamma and vega of options on currencies', sum(options))}*{scalar}"
    fx = step("Charge for currencies and gold", f"={text}")
    others = [
        step("Charge for shares", charge.equity),
        step(
            "Charge for interest rates" if has_deals else "Charge for bonds", charge.interest_rate
        ),
        step("Charge for commodities", charge.commodity),
    ]
    binding = step("Standardised charge", "=" + "+".join([fx, *others]))
    yield Check("Overall open currency position", f"={base}", r.book.fx_open.value, "money")
    yield Check("FX charge", f"={fx}", charge.fx, "money")
    yield Check("Standardised charge", f"={binding}", charge.total, "money")
    if other := {"internal_model": "the internal model", "frtb": "FRTB"}.get(c.approach):
        binding = step(f"Charge by {other}, which binds", c.charge)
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


def _write_currencies(
    sheets: Sheets, r: Results, linked: Mapping[str, tuple[Formula, Formula]]
) -> tuple[str, str]:
    """Returns the ranges of the currencies' values and of gold's."""
    assert r.book
    held: dict[str, list[tuple[Any, str | None]]] = {}
    if built := r.book.open_positions:
        headings, formula = (
            ["fx rows", "Securities", "Forwards and swaps", "Options"],
            "=SUM(B{0}:E{0})",
        )
        for one in built:
            parts = one.rows, one.securities, one.forwards, one.options
            held[one.currency] = [(part, "money") for part in parts]
    else:
        headings, formula = ["Amount", "Price"], "=B{0}*C{0}"
        # With derivatives, the quantities of the model hold those too.
        linked = {} if any(one.deal for one in r.positions) else linked
        for row in (row for row in r.positions if row.type == "fx"):
            amount, price = linked.get(row.instrument, (row.amount, row.price))
            held[row.instrument] = [(amount, "money"), (price, None)]
    rows = [
        [
            (code, None),
            *cells,
            *[(None, None)] * (code == "XAU"),
            (Formula(formula.format(at)), "money"),
        ]
        for at, (code, cells) in enumerate(held.items(), FIRST)
    ]
    sheet = sheets.add("Currencies", "Open currency positions", "Long is positive.", live=True)
    sheet.table(["Currency", *headings, "Value", "Value of gold"], rows)
    values, gold = (
        f"Currencies!{at}{FIRST}:{at}{FIRST + len(rows)}" for at in ("FG" if built else "DE")
    )
    return values, gold
