"""Whether a bundle is as it was built, who signed it, and whether its figures follow."""

import datetime as dt
from dataclasses import dataclass, field, replace
from pathlib import Path

from reporter import building
from reporter.errors import BuildError, InputError
from reporter.evidence import signing
from reporter.evidence.difference import Difference, compare
from reporter.evidence.manifest import MANIFEST
from reporter.evidence.provenance import fingerprint, versions
from reporter.evidence.stored import BrokenManifest, Bundled, Problem
from reporter.load.files import Files, Stored
from reporter.load.opening import open_project
from reporter.pipeline import bank
from reporter.resources import DISTRIBUTION
from reporter.results.parsing import RESULTS, AnyResults, parse_results
from reporter.var.methods import METHODS


@dataclass(frozen=True)
class Verification:
    """True if nothing is wrong. `differences` is by results file; `compared` counts figures.

    `signer` is set only if the signature holds. `other_versions` has, for each library that is
    not the bundle's, its version then and now. `lacking` counts the figures that another release
    works out, and the bundle does not hold.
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
    found = Verification(problems, len(manifest.files), inputs, bool(manifest.signed), signer)
    return _with_recomputed(found, bundle, jobs) if recompute else found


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
    differences, compared, lacking = {}, 0, 0
    try:
        for path, again in _recomputed(bundle, jobs).items():
            if path not in bundle.files:
                return replace(found, problems=[*found.problems, Problem("recompute", path)])
            comparison = compare(_stored(bundle, path), again)
            compared += comparison.compared
            # A later release may work out more than the bundle's did, but may not raise more.
            later = DISTRIBUTION in found.other_versions
            figures = [one for one in comparison.figures if not (later and one.only == "after")]
            lacking += sum(one.count for one in comparison.figures if later and one.only == "after")
            if listed := [*comparison.settings * (not later), *figures, *comparison.findings]:
                differences[path] = listed
    except (InputError, BuildError) as error:
        return replace(
            found, problems=[*found.problems, Problem("recompute", "inputs", str(error))]
        )
    return replace(found, differences=differences, compared=compared, lacking=lacking)


def _recomputed(bundle: Bundled, jobs: int) -> dict[str, AnyResults]:
    files: Files = Stored(bundle.manifest.originals(bundle.files))
    if "as_of" not in bundle.manifest.flags:
        from reporter.replication.papers import replicate_papers

        return {RESULTS: replicate_papers(files)[0]}
    try:
        as_of = dt.date.fromisoformat(bundle.manifest.flags["as_of"])
    except ValueError:
        raise BuildError(f"{MANIFEST} has no valid date.") from None
    results, banks = building.compute(open_project(files, as_of, METHODS, bank.read), jobs)
    return {RESULTS: results} | {f"{folder}/{RESULTS}": one for folder, one in banks.items()}
