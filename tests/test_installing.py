"""The product away from its checkout. `.ci/run` also tries the wheel in an empty environment."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.programs import needs
from tests.projects import DEMO, ROOT, Project


def python(*arguments, cwd, **environment):
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | environment,
        capture_output=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout.decode(errors="replace")


@pytest.mark.parametrize("kind", ["wheel", "sdist", "git"])
def test_init_and_build_once_installed(tmp_path, kind):
    if kind == "git":
        needs("git, and a checkout", shutil.which("git") and (ROOT / ".git").exists())
        source = f"git+{ROOT.as_uri()}"
    else:
        python("-m", "hatchling", "build", "-t", kind, "-d", tmp_path / "dist", cwd=ROOT)
        (source,) = (tmp_path / "dist").iterdir()
    site = tmp_path / "site"
    offline = "--no-deps", "--no-index", "--no-build-isolation", "--no-compile"
    python("-m", "pip", "install", *offline, "--target", site, source, cwd=tmp_path)

    away = {"cwd": tmp_path, "PYTHONPATH": str(site), "LC_ALL": "C", "PYTHONUTF8": "0"}
    where = python("-c", "from reporter.base.resources import TEMPLATES; print(TEMPLATES)", **away)
    assert where.strip() == str(site / "reporter" / "templates")
    python("-m", "reporter", "init", "bank", **away)
    assert {path.name for path in DEMO.iterdir()} <= {
        path.name for path in (tmp_path / "bank").iterdir()
    }
    Project(tmp_path / "small").write()
    options = "--report", "board", "--lang", "az", "--format", "pdf" if kind == "wheel" else "html"
    python("-m", "reporter", "build", "small", "--out", "out", *options, **away)
    assert len(list((tmp_path / "out").glob("board-az.*"))) == 1
