"""What `verify` and `diff` found, as lines for a terminal."""

from collections.abc import Iterator, Mapping, Sequence

from reporter.evidence.difference import ABSOLUTE, RELATIVE, Comparison, Difference
from reporter.evidence.document_changes import TextChange
from reporter.workflows.proofreading import Proofread
from reporter.workflows.verifying import Verification

Lines = Iterator[tuple[str, str]]

_SHOWN = 15
_TOLERANCE = f"one part in {1 / RELATIVE:,.0f}, or {ABSOLUTE:.8f}"
_PROBLEMS = {
    "changed": "Changed",
    "missing": "Missing",
    "added": "Added",
    "not_a_file": "A link or a device, which is not opened",
    "signature": "Signature",
    "recompute": "Cannot be recomputed",
    "document": "Does not say what results.json says",
}


def verification_lines(found: Verification, *, everything: bool) -> Lines:
    for problem in found.problems:
        first, *rest = problem.detail.split("\n")
        yield (
            "breach",
            _safe(f"{_PROBLEMS[problem.kind]}: {problem.path}{': ' * bool(first)}{first}"),
        )
        yield from (("item", _safe(line)) for line in rest)
    if all(problem.kind in ("signature", "recompute", "document") for problem in found.problems):
        yield "good", f"All {found.files:,} files are as the manifest lists them."
        yield "", f"The inputs' fingerprint is {found.fingerprint}."
    for path in found.clutter:
        yield "warning", _safe(f"Left by the desktop, and no part of the bundle: {path}")
    if found.signer:
        yield "good", _safe(f"The manifest is signed by {found.signer}.")
    elif found.signed and all(problem.kind != "signature" for problem in found.problems):
        yield "warning", "It is signed, but by whom is not checked: add --certificate."
    elif found.files and not found.signed:
        yield "", "It is not signed. Hashes show accidents; only a signature shows forgery."
    if found.other_versions:
        yield "warning", "Recomputed under other versions, which may move a figure:"
        for name, (then, now) in found.other_versions.items():
            yield "item", _safe(f"{name}: {then or 'absent'} then, {now or 'absent'} now")
    if found.lacking:
        yield "warning", f"This release also gives {found.lacking:,} figures that the bundle lacks."
    yield from _excused(found, everything)
    for path, differences in found.differences.items():
        title = f"In {path}, as stored -> as recomputed; beyond {_TOLERANCE}"
        yield from _listed(title, differences, everything)
    if found.compared is not None and not found.differences:
        confirmed = f"{found.compared - found.unconfirmed:,} figures recompute, to {_TOLERANCE}."
        yield "good", f"{'The other' if found.unconfirmed else 'All'} {confirmed}"
    if found.documents:
        yield from _proofread(found.documents, everything)
    if not found:
        yield "breach", "Not verified."
    elif found.refused:
        yield "warning", "The files are verified, but no figure is confirmed."
    elif found.corrected:
        yield "warning", "Verified, but for what has been corrected since."
    elif found.documents and (found.documents.in_brief or found.documents.not_read):
        yield "warning", "Verified, but not every document was compared in full."
    else:
        yield "good", "Verified."


def _proofread(read: Proofread, everything: bool) -> Lines:
    yield from document_lines(
        read.changes, everything=everything, sides="as stored -> as it should be"
    )
    if whole := [path for path in read.in_full if path not in read.changes]:
        yield "good", _safe(f"These say what results.json says: {_some(whole)}.")
    if read.in_brief:
        why = " ".join(read.why_brief) or "This machine makes no PDF."
        text = "Only the key figures, and a PDF's attached results, are checked in"
        yield "warning", _safe(f"{text} {_some(read.in_brief)}. {why}")
    if read.not_read:
        yield "warning", _safe(f"Not compared with results.json: {_some(read.not_read)}.")


def _some(paths: Sequence[str]) -> str:
    return ", ".join(paths[:9]) + f" and {len(paths) - 9:,} more" * bool(paths[9:])


def document_lines(
    found: Mapping[str, Sequence[TextChange]], *, everything: bool, sides: str = "before -> after"
) -> Lines:
    for path, changes in found.items():
        yield "heading", _safe(f"In {path}, {sides} ({len(changes):,})")
        for one in changes if everything else changes[:_SHOWN]:
            before, after = (text[:400] or "nothing" for text in (one.before, one.after))
            yield "item", _safe(f"{one.place}: {before} -> {after}")
        if changes[_SHOWN:] and not everything:
            yield "item", f"and {len(changes) - _SHOWN:,} more: add --all"


def _excused(found: Verification, everything: bool) -> Lines:
    """What differs because the bundle is of an earlier release."""
    if found.refused:
        correction, faults = found.refused
        yield "heading", f"Since {correction.release}, these inputs are refused. {correction.wrong}"
        yield from (("item", _safe(line)) for line in faults.split("\n"))
        yield "warning", _safe(f"To reproduce the figures, use release {found.release}.")
    for path, accounts in found.corrected.items():
        for account in accounts:
            correction = account.correction
            title = f"In {path}, corrected in {correction.release}; as stored -> as recomputed"
            yield from _listed(title, account.figures + account.findings, everything)
            yield "item", f"Why: {correction.wrong} It applies to {correction.when}."
    if found.unconfirmed:
        are = "figure is" if found.unconfirmed == 1 else "figures are"
        advice = f"To reproduce, use release {found.release}."
        yield "warning", _safe(f"{found.unconfirmed:,} stored {are} not confirmed. {advice}")
    for path, findings in found.new_findings.items():
        title = f"In {path}, findings that release {found.release} could not raise"
        yield from _listed(title, findings, everything=True)


def comparison_lines(found: Comparison, *, everything: bool) -> Lines:
    if not found:
        yield "good", f"No input, setting or finding differs, and no figure beyond {_TOLERANCE}."
    changed = [one for one in found.figures if one.size]
    for title, differences in {
        "Inputs": found.inputs,
        "Settings": found.settings,
        "Versions": found.versions,
        "Amounts, the largest change first": [one for one in changed if one.unit == "money"],
        "Ratios and shares, likewise": [one for one in changed if one.unit == "fraction"],
        "Other numbers, by their relative change": [one for one in changed if not one.unit],
        "Words and dates, and what only one has": [one for one in found.figures if not one.size],
        "Findings": found.findings,
    }.items():
        yield from _listed(title, differences, everything or title in ("Settings", "Findings"))


def _listed(title: str, differences: Sequence[Difference], everything: bool) -> Lines:
    if differences:
        yield "heading", _safe(f"{title} ({len(differences):,})")
    for one in differences if everything else differences[:_SHOWN]:
        sides = [
            "absent" if one.only == other else _value(value, one.unit)
            for value, other in ((one.before, "after"), (one.after, "before"))
        ]
        if sides[0] == sides[1] and one.change:
            sides = [repr(one.before), repr(one.after)]
        text = f"{one.path}: {' -> '.join(sides)}"
        if one.change and one.unit == "money":
            text += f" ({one.change:+,.2f})"
        yield "item", _safe(text + f", and {one.count - 1:,} more of this series" * (one.count > 1))
    if differences[_SHOWN:] and not everything:
        yield "item", f"and {len(differences) - _SHOWN:,} more: add --all"


def _value(value: object, unit: str | None) -> str:
    if isinstance(value, float):
        return format(value, {"money": ",.2f", "fraction": ".4%", None: ",.8g"}[unit])
    text = "not computed" if value is None else str(value)
    is_hash = len(text) == 64 and text.isalnum()
    return f"{text[:12]}…" if is_hash else text if len(text) <= 80 else f"{text[:79]}…"


def _safe(text: str) -> str:
    """A bundle's text may hold what a terminal would obey."""
    return "".join(char if char.isprintable() else "?" for char in text)
