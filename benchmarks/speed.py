"""The product's time and memory as whole processes, beside an analyst's script.

Run: python -m benchmarks.speed [the names of some of PARTS]
"""

import compileall
import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import pandas as pd
import pypdfium2

import reporter
from benchmarks import projects, sensitivities, treasury
from benchmarks.tables import show
from benchmarks.timing import Cost, python
from reporter.api import open_for_check
from reporter.base.resources import EXAMPLES
from reporter.config.scenarios import Scenario
from reporter.load.project.bank import Project
from reporter.pipeline.what_if import what_if as outcome_of

Rows = Iterator[list[str]]
DEMO = EXAMPLES / "demo"
FIRST_RELEASE = "8d4ba68"
_WEASYPRINT = """\
import sys, weasyprint
from weasyprint.text.fonts import FontConfiguration
for page in sys.argv[1:]:
    weasyprint.HTML(page).write_pdf(font_config=FontConfiguration(), pdf_variant="pdf/a-3a")
"""


def build(project: Path, out: Path, *options: str, code: Path | None = None) -> Cost:
    shutil.rmtree(out, ignore_errors=True)
    return python(
        "-m", "reporter", "build", project, "--out", out, "--quiet", *options, within=code
    )


def _first_release(work: Path) -> Path:
    """Its code, from git. It runs on today's libraries."""
    if not (folder := work / "release").exists():
        packed = work / "release.zip"
        subprocess.run(["git", "archive", "--output", packed, FIRST_RELEASE], check=True)
        shutil.unpack_archive(packed, folder)
        compileall.compile_dir(folder / "reporter", quiet=1)
    return folder


def _in_turn(rounds: int, *runs: Callable[[], Cost]) -> list[Cost]:
    """Each one's best. They take turns, since a shared machine's speed changes by the minute."""
    costs = [[run() for run in runs] for _ in range(rounds)]
    return [min(own) for own in zip(*costs, strict=True)]


def _against_release(work: Path, name: str, rounds: int, project: Path, *options: str) -> Rows:
    run = partial(build, project, work / "out", *options)
    then, now = _in_turn(rounds, partial(run, code=_first_release(work)), run)
    yield [f"{name}: release 0.1.0", *then.cells(), ""]
    yield ["Today's", *now.cells(), f"{now.seconds / then.seconds:.2f} of that time"]


def baseline(work: Path) -> Rows:
    for name, prices, rounds in (
        ("20 currencies", projects.currencies(), 3),
        ("200 shares", projects.shares(200), 2),
    ):
        project = projects.write(work / name, prices, methods=projects.EIGHT)
        script, ours = _in_turn(
            rounds,
            partial(python, "-m", "benchmarks.baseline", project),
            partial(build, project, work / "out", "--format", "json"),
        )
        _check_agreement(project, work / "out")
        yield [f"Eight methods, {name}: the script", *script.cells(), ""]
        yield ["The product", *ours.cells(), f"{script.seconds / ours.seconds:.1f} times as fast"]


def _check_agreement(project: Path, out: Path) -> None:
    """A race is fair only if both reach the same place."""
    theirs = json.loads((project / "baseline.json").read_bytes())
    for row in json.loads((out / "results.json").read_bytes())["var"]:
        loose = row["method"].startswith(("garch", "monte_carlo"))
        ratio = row["var"] / theirs[f"{row['method']} {row['confidence']}"][0]
        if row["horizon"] == 1 and abs(ratio - 1) > (0.1 if loose else 1e-6):
            sys.exit(f"the script and the product disagree: {row}")


def demo(work: Path) -> Rows:
    yield [
        "`reporter --help`",
        *min(python("-m", "reporter", "--help") for _ in range(5)).cells(),
        "",
    ]
    ours = build(DEMO, work / "out")
    alone = python("-c", _WEASYPRINT, *(work / "out").glob("*.html"))
    yield ["The demo: all methods, reports and formats", *ours.cells(), _pages(work / "out")]
    yield [
        "WeasyPrint alone, on its HTML",
        *alone.cells(),
        f"the demo takes {ours.seconds / alone.seconds:.2f} times this",
    ]


def release(work: Path) -> Rows:
    project = _first_release(work) / "inputs/demo"
    yield from _against_release(work, "The demo of release 0.1.0", 3, project)


def what_if(work: Path) -> Rows:
    """As the page asks it, with the files already read."""
    bank = open_for_check(DEMO)
    assert isinstance(bank, Project)
    start = time.perf_counter()
    outcome_of(bank.inputs, {"USD": 1e6}, Scenario(name="What if", fx=0.3))
    yield ["A what-if on the demo", f"{time.perf_counter() - start:.1f}", "", ""]


def stages(work: Path) -> Rows:
    """In one process, so that the stages do not overlap."""
    marks = [("Imports", time.perf_counter())]
    reporter.build(
        DEMO, out=work / "stages", progress=lambda step: marks.append((step, time.perf_counter()))
    )
    for (step, start), (_, end) in pairwise([*marks, ("", time.perf_counter())]):
        if end - start >= 0.1:
            yield [step, f"{end - start:.1f}", "", ""]


def sector(work: Path) -> Rows:
    project = projects.write(work / "sector", projects.currencies(), banks=32)
    options = ("--report", "supervisory,sector", "--format", "pdf")
    yield from _against_release(work, "32 banks, each with its PDF", 1, project, *options)


def large(work: Path) -> Rows:
    project = projects.write(work / "large", projects.shares(2000, 2500), snapshots=250)
    yield from _against_release(work, "2,000 shares, 10 years, 500,000 rows", 1, project)


def deals(work: Path) -> Rows:
    costs = [
        build(treasury.write(work / f"{count} deals", count), work / "out", "--format", "json")
        for count in (500, 5000)
    ]
    yield ["5,000 deals, 500 of them options: all methods, JSON", *_against_a_tenth(*costs)]
    ours, theirs = treasury.race(work / "5000 deals", 5000)
    yield ["Revaluing them in 250 scenarios: a QuantLib loop", f"{theirs:.1f}", "", ""]
    yield ["The product", f"{ours:.2f}", "", f"{theirs / ours:.0f} times as fast"]


def growth(work: Path) -> Rows:
    """All methods, `--format json`."""
    axes: dict[str, tuple[int, Callable[[int], tuple[pd.DataFrame, dict[str, Any]]]]] = {
        "shares": (50, lambda size: (projects.shares(size), {})),
        "days of history": (1500, lambda size: (projects.shares(20, size), {})),
        "position rows": (
            50_000,
            lambda size: (projects.shares(20), {"snapshots": 250, "repeats": size // 5000}),
        ),
        "banks": (2, lambda size: (projects.currencies(), {"banks": size})),
    }
    for name, (small, make) in axes.items():
        costs = []
        for size in (small, 10 * small):
            prices, options = make(size)
            project = projects.write(work / f"{size} {name}", prices, **options)
            costs.append(build(project, work / "out", "--format", "json"))
        yield [f"{10 * small:,} {name}", *_against_a_tenth(*costs)]


def frtb(work: Path) -> Rows:
    costs = [
        build(sensitivities.write(work / f"{count} rows", count), work / "out", "--format", "json")
        for count in (100_000, 1_000_000)
    ]
    yield ["A million sensitivities on 100,000 names, from CSV to JSON", *_against_a_tenth(*costs)]


def _against_a_tenth(tenth: Cost, whole: Cost) -> list[str]:
    times = (f"{after / before:.1f}" for before, after in zip(tenth, whole, strict=True))
    return [*whole.cells(), "{} times the time and {} times the memory of a tenth".format(*times)]


def _pages(out: Path) -> str:
    return f"supervisory report of {len(pypdfium2.PdfDocument(out / 'supervisory-en.pdf'))} pages"


PARTS = {
    part.__name__: part
    for part in (baseline, demo, release, what_if, stages, sector, large, deals, frtb, growth)
}

if __name__ == "__main__":
    # As pip does on installing; a checkout may never have been allowed to.
    compileall.compile_dir(Path(reporter.__file__).parent, quiet=1)
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or PARTS:
            show(
                name.replace("_", " ").capitalize(),
                ["Work", "Seconds", "Peak MB", "Remark"],
                PARTS[name](Path(folder)),
            )
