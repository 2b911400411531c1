"""Each date of a source must list all that it holds. These checks see where one does not."""

from dataclasses import replace

import numpy as np
import pandas as pd

from reporter.errors import InputError, quoted
from reporter.inputs.positions import Positions, as_fx_rows
from reporter.instruments import types_that
from reporter.load.books.sources import fault_at
from reporter.load.log import Log

_MANY = 5  # snapshots a month, from which a source is no monthly one
_OWN_SOURCE = (
    "Put its rows into a file of their own, and list that as a further source:"
    ' positions = ["daily.csv", "monthly.csv"]. Each then holds until its next date.'
)


def check_comings_and_goings(rows: pd.DataFrame, since: np.datetime64, log: Log) -> None:
    """Month-end bonds among daily currencies would seem to be sold on every other day."""
    rows = rows[rows["given"] >= pd.Timestamp(since)]
    for _, source in rows.groupby("source"):
        days = pd.DatetimeIndex(np.unique(source["given"]))
        months = days.to_period("M")
        is_edge = ~months.duplicated(keep="last") | (days.day == 1)
        is_daily = months.value_counts().reindex(months).to_numpy() >= _MANY
        traded = source[(source["book"] == "trading") | (source["type"] == "fx")]
        for column in ("type", "desk"):
            for name, own in traded[traded[column] != ""].groupby(column):
                there = days.isin(own["given"].unique())
                only_at_edges = not (there & ~is_edge).any()
                if only_at_edges and len(set(months[there & is_daily])) > 1:
                    cause = f"the {column} {quoted(str(name))} is there only at month-ends."
                    log.faults.append(
                        fault_at(own.iloc[0], "only_at_month_ends", cause, _OWN_SOURCE, column)
                    )
                    return
                gaps = ~there[there.argmax() : len(there) - there[::-1].argmax()]
                if gaps.any() or (only_at_edges and there[-1] and is_daily[-1]):
                    details = {"days": int(there.sum()), "snapshots": len(days)}
                    log.note("comes_and_goes", None, str(name), **details)


def note_vanished(rows: pd.DataFrame, column: str, code: str, log: Log) -> None:
    """Notes each word of a column that the last snapshot but one has, and the latest lacks."""
    types = rows.groupby("date")[column].unique().iloc[-2:]
    for kind in sorted(set(types.iloc[0]) - set(types.iloc[-1]) - {""}):
        log.note(code, None, kind, date=f"{types.index[0]:%Y-%m-%d}")


def with_banking_securities(positions: Positions) -> Positions:
    """Where the `fx` rows lack securities, a row of its currency for each one outside VaR.

    It is the bank's own value; for debt without one, the principal.
    """
    rows = positions.rows
    if "securities" in positions.fx_rows_include:
        return positions
    own = rows[
        (positions.left_out_because == "banking_book") & (rows["currency"] != positions.currency)
    ]
    own = own[own["type"].isin(types_that(lambda kind: kind.family == "securities"))]
    if len(unvalued := own[own["value"].isna() & own["maturity"].isna()]):
        cause = "this share's currency counts in the open position, which needs its `value`."
        raise InputError(fault_at(unvalued.iloc[0], "no_value", cause, "Give it.", "value"))
    is_own = own["value_currency"] == own["currency"]
    amount = own["value"].where(is_own, own["amount"].where(own["value"].isna()))
    added = as_fx_rows(own, positions.currency, amount, own["value"].mask(is_own))
    return replace(positions, rows=pd.concat([rows, added], ignore_index=True))
