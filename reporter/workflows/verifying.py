"""Whether a bundle is as it was built, who signed it, and whether its figures follow."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from reporter.base.resources import DISTRIBUTION
from reporter.errors import BuildError, InputError
from reporter.evidence import signing
from reporter.evidence.correction import Correction
from reporter.evidence.corrections import refusal_excused
from reporter.evidence.difference import Difference
from reporter.evidence.manifest import MANIFEST
from reporter.evidence.provenance import fingerprint, versions
from reporter.evidence.recomputation import Corrected, Recomputation, reconcile
from reporter.evidence.stored import BrokenManifest, Bundled, Problem
from reporter.load.files import Files, Stored
from reporter.load.project.entry import open_project
from reporter.pipeline import bank
from reporter.results import Results
from reporter.results.parsing import RESULTS, AnyResults, parse_results
from reporter.var.methods import METHODS
from reporter.workflows import building
from reporter.workflows.proofreading import Proofread, proofread


@dataclass(frozen=True)
class Verification:
    """True if nothing is wrong. `differences` is by results file; `compared` counts figures.

    `signer` is set only if the signature holds. `other_versions` has, for each library that is
    not the bundle's, its version then and now. `clutter` is what a desktop left in the folder.

    For a bundle of an earlier `release`, none of these is a failure: `lacking` counts the figures
    that it does not hold, `corrected` has those that were since mended, and `new_findings` those
    that it could not raise. `refused` has why today's release does not read its inputs at all.
    """

    problems: list[Problem]
    files: int = 0
    fingerprint: str | None = None
    signed: bool = False
    signer: str | None = None
    compared: int | None = None
    differences: dict[str, list[Difference]] = field(default_factory=dict)
    other_versions: dict[str, tuple[str | None, str | None]] = field(default_factory=dict)
    lacking: int = 0
    corrected: dict[str, list[Corrected]] = field(default_factory=dict)
    new_findings: dict[str, list[Difference]] = field(default_factory=dict)
    refused: tuple[Correction, str] | None = None
    release: str | None = None
    clutter: list[str] = field(default_factory=list)
    documents: Proofread | None = None

    @property
    def unconfirmed(self) -> int:
        """How many stored figures a correction has moved."""
        accounts = (account for listed in self.corrected.values() for account in listed)
        return sum(figure.count for account in accounts for figure in account.figures)

    @property
    def ok(self) -> bool:
        return not (self.problems or self.differences)

    def __bool__(self) -> bool:
        return self.ok


def verify(root: Path, *, recompute: bool, certificate: Path | None, jobs: int) -> Verification:
    trusted = signing.read_certificates(certificate) if certificate else None
    try:
        bundle = Bundled.open(root)
    except BrokenManifest as error:
        return Verification([error.problem])
    manifest, problems, signer = bundle.manifest, bundle.damage(), None
    inputs = fingerprint(one for one in manifest.files.items() if one[0].startswith("inputs/"))
    if not problems and (stated := _stated_fingerprint(bundle)) != inputs:
        detail = (
            "it was made from other inputs than these"
            if stated
            else "it cannot be read, or contradicts itself"
        )
        problems.append(Problem("changed", RESULTS, detail))
    if trusted:
        wrong, signer = signing.check_signatures(bundle.files, manifest, trusted)
        problems += wrong
    else:
        problems += signing.signature_damage(bundle)
    found = Verification(
        problems,
        files=len(manifest.files),
        fingerprint=inputs,
        signed=bool(manifest.signed),
        signer=signer,
        release=manifest.product.get("version"),
        clutter=bundle.clutter(),
    )
    return _with_recomputed(found, bundle, jobs) if recompute else found


def with_documents(
    found: Verification, root: Path, templates: Mapping[str, str], jobs: int
) -> Verification:
    try:
        read = proofread(Bundled.open(root), templates, jobs)
    except (InputError, BuildError, KeyError) as error:
        problem = Problem("document", RESULTS, f"the documents cannot be made again: {error}")
        return replace(found, problems=[*found.problems, problem])
    wrong = [Problem("document", path) for path in read.changes]
    return replace(found, problems=[*found.problems, *wrong], documents=read)


def _stated_fingerprint(bundle: Bundled) -> str | None:
    try:
        evidence = _stored(bundle, RESULTS).evidence
    except (InputError, KeyError):
        return None
    listed = evidence and fingerprint((one.path, one.sha256) for one in evidence.inputs)
    return listed if evidence and listed == evidence.fingerprint else None


def _stored(bundle: Bundled, path: str) -> AnyResults:
    return parse_results(bundle.files[path], path)


def _with_recomputed(found: Verification, bundle: Bundled, jobs: int) -> Verification:
    then = bundle.manifest.libraries | {DISTRIBUTION: bundle.manifest.product.get("version", "")}
    pairs = {name: (then.get(name), versions().get(name)) for name in sorted(then | versions())}
    found = replace(found, other_versions={k: v for k, v in pairs.items() if v[0] != v[1]})
    outcomes: dict[str, Recomputation] = {}
    try:
        recomputed = _recomputed(bundle, jobs)
        for path, again in recomputed.items():
            if path not in bundle.files:
                return replace(found, problems=[*found.problems, Problem("recompute", path)])
            within = [again] if isinstance(again, Results) else recomputed.values()
            banks = [results for results in within if isinstance(results, Results)]
            releases = then[DISTRIBUTION], versions()[DISTRIBUTION]
            outcomes[path] = reconcile(_stored(bundle, path), again, banks, *releases)
    except (InputError, BuildError) as error:
        codes = {fault.code for fault in error.faults} if isinstance(error, InputError) else set()
        if correction := refusal_excused(then[DISTRIBUTION], codes):
            return replace(found, refused=(correction, str(error)))
        return replace(
            found, problems=[*found.problems, Problem("recompute", "inputs", str(error))]
        )
    return replace(
        found,
        compared=sum(one.compared for one in outcomes.values()),
        lacking=sum(one.lacking for one in outcomes.values()),
        differences={path: one.differences for path, one in outcomes.items() if one.differences},
        corrected={path: one.corrected for path, one in outcomes.items() if one.corrected},
        new_findings={path: one.new_findings for path, one in outcomes.items() if one.new_findings},
    )


def _recomputed(bundle: Bundled, jobs: int) -> dict[str, AnyResults]:
    files: Files = Stored(bundle.manifest.originals(bundle.files))
    if "as_of" not in bundle.manifest.flags:
        from reporter.replication.papers import replicate_papers

        return {RESULTS: replicate_papers(files)[0]}
    try:
        as_of = dt.date.fromisoformat(bundle.manifest.flags["as_of"])
    except ValueError:
        raise BuildError(f"{MANIFEST} has no valid date.") from None
    results, banks = building.compute(open_project(files, as_of, METHODS, bank.check_inputs), jobs)
    return {RESULTS: results} | {f"{folder}/{RESULTS}": one for folder, one in banks.items()}
