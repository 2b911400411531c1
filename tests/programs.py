"""The product, and other programs, as processes of their own."""

import os
import shutil
import subprocess
import sys

import openpyxl
import pytest

from tests.projects import shared


def in_a_process(*arguments, cwd=None, **environment):
    command = [sys.executable, "-m", "reporter", *map(str, arguments)]
    return subprocess.run(
        command, env=os.environ | environment, cwd=cwd, capture_output=True, check=False
    )


def needs(what, found):
    """CI installs every program, so there a missing one is a failure."""
    if not found:
        (pytest.fail if os.environ.get("REQUIRE_PROGRAMS") else pytest.skip)(f"needs {what}")
    return found


def recalculated(path, folder):
    """The workbook's values, after LibreOffice has worked out its formulas."""
    office = needs("LibreOffice, to recalculate a workbook", shutil.which("soffice"))
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return openpyxl.load_workbook(folder / f"{path.stem}.xlsx", data_only=True)


def assert_pdfa(paths):
    needs("Java, to validate PDF/A", shutil.which("java"))
    needs("Debian's libjaxb-java", os.path.exists("/usr/share/java/jaxb-runtime.jar"))  # noqa: PTH110
    command = [shared("tools/pdfa-check"), "3a", *paths]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.stdout.count("PASS 3a") == len(paths) > 0, result.stdout + result.stderr
