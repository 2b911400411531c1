"""Which inputs are missing, and so leave a verdict open or estimated."""

from reporter.config.rulebook import CAPITAL_DAYS
from reporter.load.project.bank import Project
from reporter.results.document import InputSummary

_MOST_DAYS = 15  # of a month's twenty or so


def missing_inputs(project: Project, summary: InputSummary) -> list[str]:
    """Codes, which the page words with the verdict that each would firm up."""
    inputs, funds = project.inputs, project.inputs.funds
    positions, has_capital = inputs.positions, funds.total is not None
    first = inputs.as_of.replace(day=1)
    known = sum(day >= first for day in positions.snapshots.tolist()) if positions else 0
    wanted = inputs.settings.var.window + max(inputs.settings.backtest.days, CAPITAL_DAYS)
    lacking = {
        "positions": not positions,
        "capital": not has_capital,
        "tier1": has_capital and funds.tier1 is None,
        "cet1": has_capital and funds.tiers.get("cet1") is None and inputs.rules.minimums["cet1"],
        "rwa_fx": positions and has_capital and funds.rwa_fx is None,
        "fx_rows": any(note.code == "no_fx_row" for note in summary.notes),
        "daily_positions": positions and known < min(_MOST_DAYS, inputs.as_of.day // 2),
        "history": positions and len(inputs.market.prices) <= wanted,
        "pnl": positions and not inputs.pnl,
        "banking_book": not summary.banking_book,
    }
    return [code for code, is_lacking in lacking.items() if is_lacking]
