"""Where two sets of results differ, beyond what another machine's arithmetic explains."""

import math
from dataclasses import dataclass, replace
from typing import Any

from reporter.results.parsing import AnyResults
from reporter.results.paths import Figure, figures

RELATIVE, ABSOLUTE = 1e-6, 1e-8
_UNITS = ("money", "fraction", None)


@dataclass(frozen=True)
class Difference:
    """One value in two results. `only` names the side, if just one has it.

    A value of a daily series stands for `count` of them that differ, of which it is the largest.
    """

    path: str
    before: Any
    after: Any
    unit: str | None = None
    only: str | None = None
    count: int = 1

    @property
    def change(self) -> float | None:
        numbers = all(type(side) in (int, float) for side in (self.before, self.after))
        return self.after - self.before if numbers else None

    @property
    def size(self) -> float:
        """Amounts and fractions by their change; other numbers, by that over the larger side."""
        if self.change is None:
            return 0.0
        return abs(self.change) / (1 if self.unit else max(abs(self.before), abs(self.after)))


@dataclass(frozen=True)
class Comparison:
    """`figures` are amounts, then fractions, then all else: each with the largest first."""

    inputs: list[Difference]
    settings: list[Difference]
    versions: list[Difference]
    figures: list[Difference]
    findings: list[Difference]
    compared: int

    def __bool__(self) -> bool:
        return any((self.inputs, self.settings, self.versions, self.figures, self.findings))


def compare(before: AnyResults, after: AnyResults, *, stated_only: bool = False) -> Comparison:
    """With `stated_only`, a key that the file of `before` lacked is absent, not at its default."""
    first, second = _parts(before, stated_only), _parts(after, False)
    found = {name: _differences(first[name], second[name]) for name in first}
    found["figures"].sort(key=lambda one: (not one.size, _UNITS.index(one.unit), -one.size))
    return Comparison(**found, compared=len(first["figures"]))


def _parts(results: AnyResults, stated_only: bool) -> dict[str, dict[str, Figure]]:
    evidence, findings = results.evidence, dict[str, Figure]()
    for one in getattr(results, "findings", ()):
        about = [one.subject, *(v for k, v in one.details.items() if k in ("pnl", "confidence"))]
        name = " ".join(map(str, filter(None, (one.code, *about))))
        while name in findings:
            name += "′"
        findings[name] = Figure(one.severity, None)
    bare = results.model_copy(update={"evidence": None, "style": None})
    stored = evidence.inputs if evidence else []
    return {
        "inputs": {one.path: Figure(one.sha256, None) for one in stored},
        "settings": dict(figures(evidence.settings if evidence else {})),
        "versions": {
            k: Figure(v, None) for k, v in (evidence.versions if evidence else {}).items()
        },
        "figures": dict(figures(bare, stated_only=stated_only)),
        "findings": findings,
    }


def _differences(before: dict[str, Figure], after: dict[str, Figure]) -> list[Difference]:
    groups: dict[str, list[Difference]] = {}
    for path in before | after:
        old, new = before.get(path), after.get(path)
        if old and new and agree(old.value, new.value):
            continue
        figure, only = old or new, None if old and new else "before" if old else "after"
        assert figure
        found = Difference(path, old and old.value, new and new.value, figure.unit, only)
        groups.setdefault(figure.series or path, []).append(found)
    return [
        replace(max(group, key=lambda one: one.size), count=len(group)) for group in groups.values()
    ]


def agree(before: object, after: object) -> bool:
    if isinstance(before, float) and isinstance(after, float):
        return math.isclose(before, after, rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    if isinstance(before, list | tuple) and isinstance(after, list | tuple):
        return len(before) == len(after) and all(map(agree, before, after))
    return before == after
