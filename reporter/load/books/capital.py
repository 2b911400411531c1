"""The bank's capital, from a table by date or from its statement."""

import numpy as np
import pandas as pd

from reporter.base.arrays import Floats
from reporter.config.inputs import AmountFile
from reporter.inputs.capital import Funds
from reporter.load import concepts
from reporter.load.books.amounts import check_currency, must_agree, places, read_amounts, scale_of
from reporter.load.books.unread import check_unread
from reporter.load.tables.header import Layout
from reporter.load.tables.table import Table

_OPTIONAL = ("tier1", "cet1", "rwa_fx", "capital_fx", "unhedged_fx_loans", "total_assets")
_FUNDS = ("total_capital", *_OPTIONAL)
_RWA_PARTS = ("credit_rwa", "operational_rwa", "market_rwa")
LAYOUT = Layout(
    "capital",
    required=(("total_capital",), ("rwa", "credit_rwa")),
    texts=("bank", "currency"),
    numbers=(*_FUNDS, "rwa", *_RWA_PARTS),
    sums=(*_FUNDS, "rwa", *_RWA_PARTS),
    across=("date",),
    optional=True,
)
COLUMNS = ("date", "bank", *_FUNDS, "rwa")


def read_capital(table: Table, spec: AmountFile, currency: str | None) -> pd.DataFrame:
    """The sound rows. `rwa` is for credit and operational risk."""
    frame = pd.DataFrame({"date": table.dates(), "bank": table.texts("bank")})
    amounts = {}
    for role in LAYOUT.numbers:
        check_currency(table, role, currency)
        amounts[role] = read_amounts(table, role, spec, currency)
    total = amounts["total_capital"]
    rwa = _without_market_risk(table, spec, amounts)
    table.require(total, "total_capital", np.isfinite, "the capital is missing.")
    role = "rwa" if "rwa" in table else "credit_rwa"
    table.require(rwa, role, lambda rwa: rwa > 0, "risk-weighted assets must be above zero.")
    _check_parts(table, amounts, rwa)
    check_unread(table)
    frame = frame.assign(**{role: amounts[role] for role in _FUNDS}, rwa=rwa, **places(table))
    return frame.drop(index=sorted(table.faulty))


def _check_parts(table: Table, amounts: dict[str, Floats], rwa: Floats) -> None:
    total, tier1 = amounts["total_capital"], amounts["tier1"]
    wholes = {
        "tier1": (total, "Tier 1 is a part of total capital"),
        "cet1": (np.fmin(tier1, total), "CET1 is a part of Tier 1"),
        "rwa_fx": (rwa, "this is a part of the weighted assets for credit and operational risk"),
        "capital_fx": (np.where(total > 0, total, np.inf), "this is a part of total capital"),
    }
    for role, (whole, cause) in wholes.items():
        excess = amounts[role] - whole
        table.require(excess, role, lambda excess: ~(excess > 0), f"{cause}, and cannot exceed it.")
    for role in ("rwa_fx", "capital_fx", "unhedged_fx_loans", "total_assets"):
        table.require(amounts[role], role, lambda values: ~(values < 0), "this is negative.")


def _without_market_risk(table: Table, spec: AmountFile, amounts: dict[str, Floats]) -> Floats:
    parts = [role for role in _RWA_PARTS if role in table]
    if not parts or "rwa" in spec.columns:
        for role in parts:
            del table.columns[role]
        return amounts["rwa"]
    credit, operational, market = (np.nan_to_num(amounts[role]) for role in _RWA_PARTS)
    table.note("rwa_parts", columns=[table.heading(role) for role in parts])
    if "rwa" in table and "credit_rwa" in table:
        slack = 2 * scale_of(table, table.columns["rwa"], spec)
        with_market = np.abs(amounts["rwa"] - credit - operational) > slack
        summed = credit + operational + market * with_market
        must_agree(table, "rwa", amounts["rwa"], summed, slack, "the sum of its kinds")
        return credit + operational
    # Nothing proves the parts. A capital requirement is 8% or 10% of its weighted assets.
    for role in set(parts) - spec.columns.keys():
        heading = table.heading(role)
        is_doubtful = "rwa" in table and not concepts.has(table.heading("rwa"), "total")
        if is_doubtful or concepts.has(heading, "requirement") or not concepts.has(heading, "rwa"):
            cause = "this may or may not be a weighted amount, and a part of the bank's total."
            remedy = (
                "Name the line of weighted assets for credit and operational risk together, or add"
                ' one: columns = { rwa = "…" }.'
            )
            table.fault(None, role, "ambiguous_column", cause, remedy)
    return amounts["rwa"] - market if "rwa" in table else amounts["credit_rwa"] + operational


def funds_history(rows: pd.DataFrame) -> list[Funds]:
    """Oldest first."""
    return [
        Funds(
            row["date"].date(),
            row["total_capital"],
            rwa=row["rwa"],
            **{role: row[role] for role in _OPTIONAL if not np.isnan(row[role])},
        )
        for row in rows.sort_values("date").to_dict("records")
    ]
