"""Matches the bank's explanations to today's findings and exceptions."""

from collections.abc import Iterable, Sequence

from reporter.base.names import name_key
from reporter.config.explanations import OwnExplanation
from reporter.findings.data import ON_DATA
from reporter.results import Results
from reporter.results.explanations import Explanation
from reporter.results.record import Finding


def explain(
    given: Iterable[OwnExplanation], today: Results, previous: Results | None
) -> list[Explanation]:
    return [_matched(one, today, previous) for one in given]


def _matched(given: OwnExplanation, today: Results, previous: Results | None) -> Explanation:
    one = Explanation(**given.model_dump(), state="applies")
    findings = list(filter(one.is_of, today.findings))
    days = {day.date for test in today.backtests for day in test.exception_days}
    if not (findings or one.exception in days):
        return one.model_copy(update={"state": "unmatched"})
    if one.until and one.until < today.as_of:
        return one.model_copy(update={"state": "expired"})
    if previous and one.finding in ON_DATA and _is_overtaken(one, findings, previous):
        return one.model_copy(update={"state": "overtaken"})
    # Words that name no subject must not hide that of a warning which is yet to come.
    is_named = all(name_key(found.subject) == name_key(one.subject or "") for found in findings)
    return one.model_copy(update={"sets_aside": one.finding in ON_DATA and is_named})


def _is_overtaken(one: Explanation, findings: Sequence[Finding], previous: Results) -> bool:
    """A finding stands for all the jumps or gaps of a series, and the words for those till then."""
    words = {"finding", "subject", "text"}
    states = {
        old.state
        for old in previous.explanations
        if old.model_dump(include=words) == one.model_dump(include=words)
    }
    if "applies" not in states:
        return "overtaken" in states
    known = max(map(_began, filter(one.is_of, previous.findings)), default="")
    return any(_began(finding) > known for finding in findings)


def _began(finding: Finding) -> str:
    return str(finding.details.get("start", finding.details.get("end", "")))
