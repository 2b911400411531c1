"""Findings on whether the bank's model, and the others, can be trusted."""

from collections.abc import Iterator

from reporter.config.rulebook import CAPITAL_DAYS
from reporter.config.var import AUTO
from reporter.results import Results
from reporter.results.record import Finding
from reporter.results.risk.var import REPORTED


def own_backtests(results: Results) -> Iterator[Finding]:
    """Of the bank's model at every level, and of the VaR that it reported."""
    for test in results.backtests:
        if test.method not in (results.selected_method, REPORTED):
            continue
        headline = test.method == REPORTED or test.confidence == results.parameters.confidence[0]
        about = {
            "subject": test.method,
            "details": {"pnl": test.pnl, "confidence": test.confidence},
        }
        if test.zone == "red":
            yield Finding(
                code="backtest_red", severity="breach" if headline else "warning", **about
            )
        elif test.zone == "yellow":
            yield Finding(
                code="backtest_yellow", severity="warning" if headline else "info", **about
            )
        elif headline and test.exceptions < test.kupiec_range[0] and any(test.daily.var):
            yield Finding(code="too_cautious", severity="info", **about)
        if headline and test.tests["independence"].rejected:
            yield Finding(code="exceptions_cluster", severity="warning", **about)


def raised_multiplier(results: Results) -> Iterator[Finding]:
    """Capital has a backtest of its own, which the settings may not show."""
    parameters, model = results.parameters, results.capital.internal_model
    shown = parameters.backtest_days == CAPITAL_DAYS and parameters.confidence[0] == 0.99
    if model and model.plus_factor and not (shown and not parameters.mean):
        yield Finding(code="raised_multiplier", severity="warning", subject=model.method)


def desks(results: Results) -> Iterator[Finding]:
    for desk in results.desks:
        if desk.passed is False:
            kinds = sorted({str(one.pnl) for one in desk.backtests if one.breached})
            yield Finding(
                code="desk_failed", severity="warning", subject=desk.name, details={"on": kinds}
            )


def shortfall(results: Results) -> Iterator[Finding]:
    """Z2 at 97.5% decides; at 99% a year holds too few days of the tail."""
    for test in results.frtb.backtests if results.frtb else ():
        if test.tests["acerbi_szekely"].rejected:
            yield Finding(code="es_understated", severity="info", subject=test.pnl)


def validity(results: Results) -> Iterator[Finding]:
    """A method with no figure on some days; and a desk on which the bank's model has none."""
    for one in results.methods:
        if one.days_without_figure:
            own = one.method == results.parameters.method
            code = "model_filled_in" if one.method == results.selected_method else "model_not_valid"
            yield Finding(
                code=code if own else "method_not_valid",
                severity="warning" if own else "info",
                subject=one.method,
                details={"count": one.days_without_figure},
            )
    for desk in results.desks:
        if desk.method != results.selected_method or desk.days_without_figure:
            yield Finding(code="desk_by_other_method", severity="warning", subject=desk.name)


def length_of_backtest(results: Results) -> Iterator[Finding]:
    test, actual = results.backtest(), results.backtest(pnl="actual")
    if results.book is None:
        return
    if test is None:
        yield Finding(code="no_backtest", severity="warning")
        return
    if test.observations < results.parameters.backtest_days:
        yield Finding(code="short_backtest", severity="warning")
    if results.book.backfilled_days:
        code = "constant_portfolio" if results.book.snapshots == 1 else "backfilled_positions"
        yield Finding(code=code, severity="info")
    if actual is None:
        given = any(source.kind == "pnl" for source in results.sources)
        yield Finding(code="no_actual_pnl", severity="warning" if given else "info")
    elif actual.missing_days:
        yield Finding(code="missing_pnl", severity="warning")


def options(results: Results) -> Iterator[Finding]:
    if blind := [one for one in results.methods if one.misses_options]:
        methods = [one.method for one in blind]
        yield Finding(
            code="options_not_linear",
            severity="warning" if results.selected_method in methods else "info",
            details={"methods": methods, "share": blind[0].misses_options or 0.0},
        )


def choice_of_model(results: Results) -> Iterator[Finding]:
    if (method := results.selected_method) is None:
        return
    own = next(verdict for verdict in results.methods if verdict.method == method)
    if not (own.suitable or own.days_without_figure or own.misses_options):
        yield Finding(code="model_unsuitable", severity="warning", subject=method)
    if not own.meets_age_rule:
        yield Finding(code="model_age", severity="warning", subject=method)
    if results.parameters.method == AUTO:
        yield Finding(code="auto_method", severity="warning", subject=method)
    elif results.recommended_method not in (None, method):
        yield Finding(
            code="other_method_recommended",
            severity="info",
            subject=str(results.recommended_method),
        )

    headline = results.parameters.confidence[0]
    red = (test for test in results.backtests if (test.confidence, test.zone) == (headline, "red"))
    failed = list(dict.fromkeys(test.method for test in red if test.method != REPORTED))
    if set(failed) - {method}:
        yield Finding(code="methods_failed", severity="warning", details={"methods": failed})
