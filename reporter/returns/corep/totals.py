"""C 24.00, for the internal model; and the rows of C 02.00 that add the templates up."""

from collections.abc import Mapping, Sequence

from reporter.config.rulebook import Rules
from reporter.results.capital import InternalModel
from reporter.returns.corep.sheet import TOTAL, Sheet

# Each template's row of C 02.00, and its own column of risk exposure amounts.
_TIES = {
    "C_18.00": (540, 70),
    "C_21.00": (550, 70),
    "C_22.00": (560, 100),
    "C_23.00": (570, 70),
    "C_24.00": (580, 130),
}


def internal_model(model: InternalModel, rules: Rules) -> Sheet:
    """What the model leaves out is in the standardised templates."""
    sheet, times = Sheet("C_24.00"), f"{model.multiplier:g} × the mean of {model.mean_days} days"
    for column, value, how in (
        (30, model.multiplier * model.mean_var, f"{times} of VaR"),
        (40, model.var, "the last VaR"),
        (50, model.multiplier * model.mean_stressed_var, f"{times} of stressed VaR"),
        (60, model.stressed_var, "the last stressed VaR"),
        (120, model.var_term + model.stressed_var_term, "max(c0030, c0040) + max(c0050, c0060)"),
        *(
            (column, model.multiplier, "the base multiplier and the plus factor")
            for column in (150, 160)
        ),
    ):
        sheet.derive(10, column, max(value, 0.0), how)
    sheet.scale(10, 130, 120, rules.charge_to_rwa)
    if counts := [
        one for one in (model.hypothetical_exceptions, model.actual_exceptions) if one is not None
    ]:
        sheet.derive(10, 140, max(counts), "the larger count, on hypothetical and actual P&L")
    else:
        sheet.leave([10], [140], "no_backtest")
    sheet.leave(range(20, 120, 10), (30, 40, 50, 60, 130), "not_split")
    return sheet


def own_funds(sheets: Sequence[Sheet], funds: Mapping[str, float], rules: Rules) -> Sheet:
    """`funds` are the charges on funds of shares, by name."""
    summary = Sheet("C_02.00")
    for sheet in (one for one in sheets if one.code <= TOTAL):
        row, column = _TIES[sheet.template]
        summary.derive(row, 10, sheet[10, column], f"{sheet.template} r0010 c{column:04}")
    summary.put(557, 10, {name: rules.charge_to_rwa * charge for name, charge in funds.items()})
    for row, rows in {555: [557], 530: [540, 550, 555, 560, 570], 520: [530, 580]}.items():
        summary.add_rows(row, rows, [10])
    return summary
