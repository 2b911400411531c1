"""Builds that are killed, or that run at once."""

import itertools
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

import reporter
from reporter.evidence.bundle import write_bundle
from tests.evidence.bundles import build, contents
from tests.projects import random_prices

# Dies with no clean-up, at its n-th call that changes the disk.
_DYING = """
import os, sys
from pathlib import Path
from reporter.evidence.bundle import write_bundle

source, folder = map(Path, sys.argv[1:])
files = {p.relative_to(source).as_posix(): p.read_bytes() for p in source.rglob("*") if p.is_file()}
for line in sys.stdin:
    if not os.fork():
        left = [int(line)]
        def count(event, arguments):
            writes = event == "open" and arguments[2] & os.O_CREAT
            if writes or event in ("os.mkdir", "os.rename", "os.rmdir", "os.remove"):
                left[0] -= 1
                if not left[0]:
                    os._exit(9)
        sys.addaudithook(count)
        write_bundle(folder, files, replace=True)
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""


@pytest.fixture
def two(project):
    return [build(project.write(prices=random_prices(seed=at)), f"s{at}").path for at in (1, 2)]


def visible(folder):
    return [contents(path) for path in folder.iterdir() if not path.name.startswith(".")]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="the test kills forked copies of one process")
def test_a_build_killed_at_each_step_harms_nothing(two, tmp_path):
    old, new = map(contents, two)
    out, pipes = tmp_path / "step", {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    command = [sys.executable, "-c", _DYING, two[1], out / "b"]
    with subprocess.Popen(command, text=True, **pipes) as dying:
        for step in itertools.count(1):
            write_bundle(out / "b", old, replace=False)
            print(step, file=dying.stdin, flush=True)
            status = int(dying.stdout.readline())
            assert visible(out) in ([old], [old, new], [new, old])
            write_bundle(out / "b", new, replace=True)
            assert (contents(out / "b"), contents(out / "b.rev1")) == (new, old)
            assert not list(out.glob("*.partial"))
            out.rename(tmp_path / f"after {step}")
            if status == 0:
                break
    assert step > len(new)


def test_a_build_stopped_while_it_computes_leaves_nothing(project, tmp_path):
    def interrupt(step):
        if step.startswith("Writing"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        build(project.write(), progress=interrupt)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("replace", [False, True])
def test_builds_at_once_lose_nothing(two, tmp_path, replace):
    bundles, start = [contents(path) for path in two], Barrier(2)

    def write(folder, files):
        start.wait()
        try:
            return bool(write_bundle(folder / "b", files, replace=replace))
        except reporter.InputError:
            return False

    for trial in range(25):
        folder = tmp_path / f"trial {trial}"
        with ThreadPoolExecutor(2) as pool:
            written = list(pool.map(write, [folder] * 2, bundles))
        kept = list(itertools.compress(bundles, written))
        assert len(kept) == 1 + replace
        assert visible(folder) in (kept, kept[::-1])
        assert len(list(folder.iterdir())) == len(kept)
