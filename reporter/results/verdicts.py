"""The five verdicts, each with its basis. They follow from the figures alone, so that the results
of an earlier release get them too."""

from collections.abc import Iterable, Iterator

from reporter.results.capital import Requirement, is_below
from reporter.results.coverage import Measure, Question, Verdict
from reporter.results.document import Results
from reporter.results.record import Basis
from reporter.results.stress import Stress

_UNMODELLED = ("rates_without_curve", "priced_elsewhere")
_A_YEAR = 250  # days of a backtest
_WEAKEST_FIRST: tuple[Basis, ...] = ("not_tested", "depends", "estimated", "measured")


def judge(results: Results) -> list[Verdict]:
    return [verdict(results) for verdict in (_capital, _limits, _model, _stress, _outlier)]


def of_scenario(test: Stress, results: Results) -> Verdict:
    """Whether capital still meets its minimums. Release 0.1.0 stored no basis, and saw no loans."""
    basis = test.basis or ("not_tested" if "fx" in test.by_class else "measured")
    if test.ratio_after is None:
        basis = "not_tested"
    elif loss := results.capital.loss_since:
        left = (tier.after(loss) for tier in _tiers_after(test, results))
        is_open = basis == "not_tested"
        basis = (
            basis
            if is_open
            else "estimated"
            if all(one.meets_minimum for one in left)
            else "depends"
        )
    return _verdict("stress", test.fails, [basis], [*test.left_out, *_tiers_lacking(results)])


def _tiers_after(test: Stress, results: Results) -> Iterator[Requirement]:
    ratios = {
        "total": test.ratio_after,
        "tier1": test.tier1_ratio_after,
        "cet1": test.cet1_ratio_after,
    }
    weighted = (test.capital_after or 0) / (test.ratio_after or 1)
    for tier in results.capital.requirements:
        ratio = ratios[tier.tier] or 0.0
        yield tier.model_copy(update={"ratio": ratio, "capital": ratio * weighted})


def _verdict(
    question: Question, fails: bool, bases: Iterable[Basis], left_out: Iterable[str] = ()
) -> Verdict:
    """What was not seen cannot undo a failure, and cannot prove a pass."""
    basis = min(bases, key=_WEAKEST_FIRST.index, default="not_tested")
    is_open = basis in ("not_tested", "depends")
    return Verdict.explained(
        basis,
        question=question,
        passed=False if fails else None if is_open else True,
        basis="measured" if fails and is_open else basis,
        left_out=list(dict.fromkeys(left_out)),
    )


def _capital(results: Results) -> Verdict:
    capital, model = results.capital, results.capital.internal_model
    bases: list[Basis] = ["measured"]
    if capital.compliant is None:
        bases.append("depends" if capital.reasons["compliant"] == "depends" else "not_tested")
    is_indicative = capital.approach == "internal_model" and model and model.indicative
    if (
        is_indicative
        or (capital.approach == "frtb" and capital.frtb and capital.frtb.is_estimate)
        or capital.loss_since
        or _has_note(results, "stale_capital", "stale_positions", "stale_sensitivities")
    ):
        bases.append("estimated")
    # The ratio after market risk can only be lower than the one before it.
    is_short = is_below(capital.ratio_before, capital.minimum) or is_below(
        capital.tier1_ratio_before, capital.tier1_minimum
    )
    if capital.cet1 is not None and capital.rwa:
        is_short |= is_below(capital.cet1 / capital.rwa, capital.cet1_minimum)
    left_out = [*_left_out(results, "charge"), *_tiers_lacking(results)]
    return _verdict(
        "capital",
        capital.compliant is False or is_short,
        ["measured"] if is_short else bases,
        left_out,
    )


def _limits(results: Results) -> Verdict:
    breached = any(limit.breached for limit in results.limits)
    bases = [limit.basis if limit.days else "not_tested" for limit in results.limits]
    if breached:
        return _verdict("limits", True, ["measured"])
    tested = [basis for basis in bases if basis != "not_tested"]
    estimated = any(limit.is_estimated_breach for limit in results.limits)
    lacking = ["limits_on_capital"] * (0 < len(tested) < len(bases))
    lacking += [part for part in _left_out(results, "charge") if part == "securities_currency"]
    lacking += [part for part in _left_out(results, "var") if part == "priced_elsewhere"]
    return _verdict("limits", estimated, ["estimated"] if estimated else tested, lacking)


def _model(results: Results) -> Verdict:
    own = results.backtest()
    fails = any(test.zone != "green" for test in results.own_backtests)
    if not own or own.idle:
        return _verdict("model", fails, [])
    lacking = [] if results.backtest(pnl="actual") else ["actual_pnl"]
    lacking += [part for part in _left_out(results, "var") if part in _UNMODELLED]
    is_whole = own.observations >= _A_YEAR and own.days_known in (None, own.observations)
    return _verdict("model", fails, ["measured" if is_whole else "estimated"], lacking)


def _stress(results: Results) -> Verdict:
    tests = [of_scenario(test, results) for test in results.stress if test.kind != "reverse"]
    if failed := [test for test in tests if test.passed is False]:
        return max(failed, key=lambda test: _WEAKEST_FIRST.index(test.basis))
    left_out = [part for test in tests for part in test.left_out]
    return _verdict("stress", False, (test.basis for test in tests), left_out)


def _outlier(results: Results) -> Verdict:
    repricing, left_out = results.repricing, _left_out(results, "outlier_test")
    if not repricing:
        return _verdict("outlier_test", False, [], left_out)
    is_open = repricing.outlier is None and repricing.basis != "depends"
    basis = "not_tested" if is_open else repricing.basis
    return _verdict("outlier_test", bool(repricing.outlier), [basis], left_out)


def _left_out(results: Results, measure: Measure) -> list[str]:
    return [
        row.part for row in results.coverage if (row.measure, row.basis) == (measure, "left_out")
    ]


def _tiers_lacking(results: Results) -> list[str]:
    capital = results.capital
    if capital.total_capital is None:
        return []
    lacks_cet1 = capital.cet1 is None and capital.cet1_minimum is not None
    return ["tier1"] * (capital.tier1 is None) + ["cet1"] * lacks_cet1


def _has_note(results: Results, *codes: str) -> bool:
    return any(note.code in codes for note in results.notes)
