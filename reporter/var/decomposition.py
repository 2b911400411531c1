"""Stand-alone, component and incremental VaR, by factor, by class of risk and by desk."""

from collections.abc import Mapping
from dataclasses import replace
from math import fsum, isclose

import numpy as np

from reporter.base.arrays import Floats
from reporter.config.var import VarSettings
from reporter.portfolio.book import Book
from reporter.portfolio.run import Run, without_noise
from reporter.results.risk.decomposition import Decomposition, Part
from reporter.results.stress import RISK_CLASSES
from reporter.var.methods import METHODS
from reporter.var.rolling import shown_targets
from reporter.var.var_function import VarFunction


def decompose(
    method: str, book: Book, desks: Mapping[str, Book], settings: VarSettings
) -> list[Decomposition]:
    """At the headline level and horizon. An option's convexity counts with its underlying."""
    today, target = book.today, shown_targets(settings)[0]
    exposure = today.exposures[0]
    if not len(held := np.flatnonzero(exposure)):
        return []
    var_function = METHODS[method].var_function(today, target, settings)
    by_factor = (var_function.outcomes * exposure[held]).T
    all_options = book.options[-1]
    for column, options in all_options.by_underlying() if all_options else ():
        by_factor[np.searchsorted(held, column)] += var_function.beyond(options, held)
    classes = np.array([book.factors[at].risk_class for at in held])
    groups = {
        "factor": (
            var_function,
            dict(zip([today.factors[at] for at in held], by_factor, strict=True)),
        ),
        "risk_class": (
            var_function,
            {
                str(name): by_factor[classes == name].sum(axis=0)
                for name in RISK_CLASSES
                if name in classes
            },
        ),
    }
    if desks and (by_desk := _by_desk(method, today, var_function, desks, settings)):
        groups["desk"] = by_desk
    terms = {"method": method, "confidence": target.confidence, "horizon": target.horizon}
    return [
        Decomposition.model_validate(terms | {"by": by} | split)
        for by, group in groups.items()
        if (split := _split(*group))
    ]


def _by_desk(
    method: str,
    today: Run,
    var_function: VarFunction,
    desks: Mapping[str, Book],
    settings: VarSettings,
) -> tuple[VarFunction, dict[str, Floats]] | None:
    """`None` if the desks' parts would not add up to the bank's VaR."""
    exposure = today.exposures[0]
    touched = np.abs([exposure, *(desk.exposures[-1] for desk in desks.values())]).sum(axis=0)
    # Two desks may hold a factor that the bank as a whole does not.
    if np.count_nonzero(touched) > np.count_nonzero(exposure):
        whole = var_function.var_of(exposure[exposure != 0])
        wider = replace(today, exposures=np.where(exposure != 0, exposure, touched)[None])
        var_function = METHODS[method].var_function(wider, shown_targets(settings)[0], settings)
        # Such a factor may have a shorter history, which some methods then use.
        summed = var_function.var_of(exposure[touched != 0])
        if not isclose(summed, whole, rel_tol=1e-9, abs_tol=1e-12 * touched.sum()):
            return None
    return var_function, {
        name: var_function.outcomes @ desk.exposures[-1, touched != 0]
        + var_function.beyond(desk.options[-1], np.flatnonzero(touched))
        for name, desk in desks.items()
    }


def _split(var_function: VarFunction, named: Mapping[str, Floats]) -> dict[str, object] | None:
    """`None` if the method has no figure for one of the parts."""
    parts = np.array(list(named.values()))
    noise = np.abs(parts).max(axis=1).sum()
    whole = without_noise(parts.sum(axis=0), noise)
    total, alone, without = (
        without_noise(var_function.var(pnl), noise) for pnl in (whole[None], parts, whole - parts)
    )
    var, components = float(total[0]), without_noise(var_function.components(parts), noise)
    if np.isnan([alone, without, components]).any():
        return None
    names = list(named)
    return {
        "var": var,
        "undiversified": fsum(alone),
        "diversification": float(without_noise(np.asarray(fsum(alone) - var), noise)),
        "parts": [
            Part.explained(
                "no_var",
                name=names[at],
                standalone=alone[at],
                component=components[at],
                share=components[at] / var if var > 0 else None,
                incremental=var - without[at],
            )
            for at in np.argsort(-np.abs(components), kind="stable")
        ],
    }
