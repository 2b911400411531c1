"""Sorts what differs between stored and recomputed results into the excused and the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from reporter.evidence.correction import Correction
from reporter.evidence.corrections import corrections_since, could_raise, is_earlier
from reporter.evidence.difference import Difference, compare
from reporter.results import Results
from reporter.results.parsing import AnyResults
from reporter.results.paths import keys_and_labels, row_label


@dataclass(frozen=True)
class Corrected:
    """The stored figures and findings that one correction accounts for."""

    correction: Correction
    figures: list[Difference] = field(default_factory=list)
    findings: list[Difference] = field(default_factory=list)


@dataclass
class Recomputation:
    """Of one results file. Only `differences` fail it.

    `compared` counts the stored figures; `lacking`, those that only today's release gives.
    """

    compared: int
    lacking: int = 0
    differences: list[Difference] = field(default_factory=list)
    corrected: list[Corrected] = field(default_factory=list)
    new_findings: list[Difference] = field(default_factory=list)


def reconcile(
    stored: AnyResults, again: AnyResults, banks: Sequence[Results], then: str, now: str
) -> Recomputation:
    """`banks` are the new results of the banks that `again` speaks of; `then` stored it."""
    comparison = compare(stored, again, stated_only=True)
    outcome = Recomputation(comparison.compared)
    if not is_earlier(then, now):
        outcome.differences = [*comparison.settings, *comparison.figures, *comparison.findings]
        return outcome

    accounts = [Corrected(correction) for correction in corrections_since(then)]
    # A later release has more settings, and may store one in another form.
    outcome.differences = [setting for setting in comparison.settings if not setting.only]
    for figure in comparison.figures:
        concerned = _banks_named(figure.path, banks)
        if figure.only == "after":
            outcome.lacking += figure.count
        elif account := _account_for(figure.path, accounts, concerned):
            account.figures.append(figure)
        else:
            outcome.differences.append(figure)
    for finding in comparison.findings:
        code = finding.path.split(" ")[0].rstrip("′")
        if finding.only == "after" and not could_raise(then, code):
            outcome.new_findings.append(finding)
        elif account := _account_for(f"findings[{code}]", accounts, banks):
            account.findings.append(finding)
        else:
            outcome.differences.append(finding)
    outcome.corrected = [account for account in accounts if account.figures or account.findings]
    return outcome


def _account_for(
    path: str, accounts: list[Corrected], banks: Sequence[Results]
) -> Corrected | None:
    for account in accounts:
        if account.correction.can_move(path) and any(map(account.correction.applies, banks)):
            return account
    return None


def _banks_named(path: str, banks: Sequence[Results]) -> Sequence[Results]:
    """A row of a sector's results may be of one bank; a total is of them all."""
    labels = [f"{label}, " for label in keys_and_labels(path)[1]]
    named = [
        bank
        for bank in banks
        if any(label.startswith(f"{row_label(bank.bank.name)}, ") for label in labels)
    ]
    return named or banks
