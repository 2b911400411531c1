"""The charge as the results list it: by class and bucket, and by what drives it."""

from collections.abc import Mapping, Sequence
from math import fsum
from typing import Any, get_args

import numpy as np
import pandas as pd

from reporter.base.names import name_key
from reporter.capital.frtb import correlations
from reporter.capital.frtb.charge import Charge
from reporter.capital.frtb.sbm import RiskClass, Sbm, scenarios
from reporter.instruments.interface import Holding
from reporter.results.frtb import (
    Driver,
    Factors,
    FrtbCharge,
    Jumps,
    SbmBucket,
    SbmClass,
    ScenarioName,
    WorkedBucket,
)

_DRIVERS = 10
_WORKED_FACTORS = 12  # the most that a page can show against each other


def totals(charge: Charge) -> FrtbCharge:
    sbm = charge.sbm
    return FrtbCharge(
        total=charge.total,
        sbm=sbm.total(sbm.scenario),
        drc=charge.default.total,
        rrao=fsum(charge.residual),
        scenario=sbm.scenario,
        scenarios={name: sbm.total(name) for name in get_args(ScenarioName)},
    )


def details(
    charge: Charge, holdings: Sequence[Holding], desks: Mapping[str, Sequence[Holding]]
) -> dict[str, Any]:
    """The other fields of `FrtbCharge`. `desks` have the same instruments as `holdings`."""
    rows = charge.rows.assign(part=charge.parts())
    elsewhere = rows[rows["holding"].isna()]
    of_holdings = (
        rows.groupby("holding")["part"].sum().reindex(range(len(holdings)), fill_value=0.0)
    )
    residual = rows[charge.is_of("residual")]
    notionals = residual["amount"].abs().groupby(residual["measure"], observed=True).sum()
    return {
        "classes": [_listed(one, charge.sbm) for one in charge.sbm.classes],
        "default_buckets": charge.default.buckets,
        "jumps": _jumps(charge) if charge.default.buckets else None,
        "residual_notionals": notionals.to_dict(),
        "drivers": _drivers(of_holdings, holdings, elsewhere),
        "desks": _desks(of_holdings, holdings, desks, elsewhere),
        "worked": _worked(charge),
    }


def _listed(one: RiskClass, sbm: Sbm) -> SbmClass:
    buckets = []
    for (name, places), own in zip(
        one.buckets.items(), one.outcomes[sbm.scenario].buckets, strict=True
    ):
        rows = sbm.factors.iloc[places]
        columns: dict[str, Any] = {
            key: rows[key].tolist() for key in ("name", "tenor", "detail", "amount", "weight")
        }
        if one.measure == "curvature":
            columns["detail"] = [measure.removeprefix("curvature_") for measure in rows["measure"]]
        buckets.append(
            SbmBucket(bucket=name, charge=own.charge, sum=own.sum, factors=Factors(**columns))
        )
    return SbmClass(
        risk=one.risk,
        measure=one.measure,
        charges={name: outcome.charge for name, outcome in one.outcomes.items()},
        buckets=buckets,
        clipped=[name for name, outcome in one.outcomes.items() if outcome.is_clipped],
        floored=[
            name
            for name, outcome in one.outcomes.items()
            if outcome.is_floored or any(bucket.is_floored for bucket in outcome.buckets)
        ],
    )


def _jumps(charge: Charge) -> Jumps:
    default = charge.default
    rows = charge.rows[charge.is_of("default")].assign(net=default.net, weight=default.weights)
    rows = rows.rename(columns={"detail": "seniority", "amount": "gross"})
    grouped = rows.groupby(["bucket", "name", "seniority", "rating", "weight"], observed=True)
    summed = grouped[["gross", "net"]].sum().reset_index()
    return Jumps.model_validate({name: column.tolist() for name, column in summed.items()})


def _drivers(
    parts: pd.Series, holdings: Sequence[Holding], elsewhere: pd.DataFrame
) -> list[Driver]:
    own = parts.groupby([one.instrument.name for one in holdings]).sum() if holdings else parts
    others = elsewhere.groupby("name", observed=True)["part"].sum()
    amounts, names = np.append(own, others), [*own.index, *others.index]
    order = np.argsort(-np.abs(amounts), kind="stable")
    count = _DRIVERS if len(order) > _DRIVERS + 1 else len(order)
    listed = [
        Driver(name=names[at], charge=amounts[at], priced_elsewhere=at >= len(own))
        for at in order[:count].tolist()
    ]
    if len(rest := order[count:]):
        listed.append(Driver(name="", charge=fsum(amounts[rest]), count=len(rest)))
    return listed


def _desks(
    parts: pd.Series,
    holdings: Sequence[Holding],
    desks: Mapping[str, Sequence[Holding]],
    elsewhere: pd.DataFrame,
) -> list[Driver]:
    """Desks share an instrument's part by their amounts of it. One of no name has all the rest."""
    per_unit = {
        one.instrument.key: part / one.amount
        for one, part in zip(holdings, parts, strict=True)
        if one.amount
    }
    found = [
        (name, fsum(one.amount * per_unit.get(one.instrument.key, 0.0) for one in held))
        for name, held in desks.items()
    ] or [("", fsum(parts))] * bool(holdings)
    found += [
        (str(name), part)
        for name, part in elsewhere.groupby("desk", observed=True)["part"].sum().items()
    ]
    by_key: dict[str, tuple[str, float]] = {}
    for name, part in found:
        spelling, so_far = by_key.get(name_key(name), (name, 0.0))
        by_key[name_key(name)] = spelling, so_far + part
    listed = [Driver(name=name, charge=part) for name, part in by_key.values()]
    return sorted(listed, key=lambda one: -one.charge) if len(listed) > 1 else []


def _worked(charge: Charge) -> WorkedBucket | None:
    """The largest bucket of delta that fits a page; by choice, one with several factors."""
    sbm, rules = charge.sbm, charge.weights.rules
    fitting = [
        (len(places) > 1, own.charge, one.risk, name, places.tolist())
        for one in sbm.classes
        for (name, places), own in zip(
            one.buckets.items(), one.outcomes[sbm.scenario].buckets, strict=True
        )
        if one.measure == "delta"
        and len(places) <= _WORKED_FACTORS
        and not correlations.is_undiversified(one.risk, name)
    ]
    if not fitting:
        return None
    *_, risk, bucket, places = max(fitting)
    within, rows = correlations.of_delta(rules, risk, bucket), sbm.factors.iloc[places]
    at = np.ix_(*[[within.tenors.index(tenor) for tenor in rows["tenor"]]] * 2)
    same_name, same_detail = (
        np.equal.outer(*[rows[key].cat.codes.to_numpy()] * 2) for key in ("name", "detail")
    )
    matrix = np.where(same_detail, within.same[at], within.other[at]) * np.where(
        same_name, 1, within.names
    )
    return WorkedBucket(
        risk=risk, bucket=bucket, correlations=scenarios(rules)[sbm.scenario](matrix).tolist()
    )
