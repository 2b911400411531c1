"""Which methods suit the data, which did best, and which is the bank's model."""

from collections.abc import Mapping, Sequence
from typing import get_args

from reporter.config.var import AUTO, VarSettings
from reporter.results.risk.statistics import PORTFOLIO, Diagnostic
from reporter.results.risk.var import Backtest, MethodVerdict, Zone
from reporter.var.methods import DEFAULT_METHOD, METHODS
from reporter.var.weights import LEAST_MEAN_AGE, mean_age

_MOST_MISSED = 0.1


def judge(
    days_without_figure: Mapping[str, int],
    diagnostics: Sequence[Diagnostic],
    backtests: Sequence[Backtest],
    settings: VarSettings,
    missed: float | None = None,
) -> list[MethodVerdict]:
    """A verdict on each method that `days_without_figure` names.

    `missed` is the share of historical VaR that options' deltas and vegas do not show.
    """
    blind = {name for name in METHODS if METHODS[name].is_linear and (missed or 0) > _MOST_MISSED}
    suitable = [
        name
        for name, lacking in days_without_figure.items()
        if not (lacking or name in blind or _normality_rejected(name, diagnostics))
    ]
    contest = [
        test
        for test in backtests
        if (test.confidence, test.pnl) == (settings.confidence[0], "hypothetical")
        and test.method in suitable
    ]
    # Of methods that tie on everything, the bank's own stays.
    contest.sort(key=lambda test: (*_merit(test), test.method != settings.method))
    ranks = {test.method: rank for rank, test in enumerate(contest, 1)}

    def verdict(name: str) -> MethodVerdict:
        method = METHODS[name]
        age = mean_age(settings.window, method.decay(settings)) if method.decay else None
        return MethodVerdict(
            method=name,
            assumes_normal=method.assumes_normal,
            suitable=name in suitable,
            days_without_figure=days_without_figure[name],
            meets_age_rule=age is None or age >= LEAST_MEAN_AGE,
            mean_age=age,
            rank=ranks.get(name),
            misses_options=missed if name in blind else None,
        )

    return [verdict(name) for name in days_without_figure]


def recommended(verdicts: Sequence[MethodVerdict]) -> str | None:
    ranked = sorted((verdict.rank, verdict.method) for verdict in verdicts if verdict.rank)
    return ranked[0][1] if ranked else None


def selected(verdicts: Sequence[MethodVerdict], settings: VarSettings) -> str:
    if settings.method != AUTO:
        return settings.method
    return recommended([one for one in verdicts if one.meets_age_rule]) or DEFAULT_METHOD


def _merit(test: Backtest) -> tuple[int, float, float]:
    """The zone, then Kravets' rule of the least binomial statistic, then quantile loss."""
    # Rounded, or two exceptions would beat three where 2.5 are due.
    distance = round(abs(test.tests["binomial"].statistic or 0), 9)
    return get_args(Zone).index(test.zone), distance, test.quantile_loss or 0


def _normality_rejected(method: str, diagnostics: Sequence[Diagnostic]) -> bool:
    assumption = METHODS[method].assumes_normal
    judged_on = ("returns", None) if assumption == "pnl" else ("residuals", method)
    return assumption != "nothing" and any(
        (test.series, test.test, test.basis, test.method) == (PORTFOLIO, "jarque_bera", *judged_on)
        and test.rejected
        for test in diagnostics
    )
