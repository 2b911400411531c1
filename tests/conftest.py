import os
import pickle
import shutil

import pytest
from filelock import FileLock
from hypothesis import settings

import reporter
from reporter.base.workers import collect_seldom

pytest.register_assert_rewrite("tests.projects", "tests.documents")
from tests.golden.approval import Golden  # noqa: E402
from tests.programs import needs  # noqa: E402
from tests.projects import DEMO, Project  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
collect_seldom()


def pytest_addoption(parser):
    parser.addoption("--approve", action="store_true", help="write the golden files anew")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "golden" in item.fixturenames:
            item.add_marker("golden")


@pytest.fixture
def golden(request):
    return Golden(request.config.getoption("--approve"))


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "project")


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo bank's bundle, built once for all of the run's processes."""
    own = tmp_path_factory.getbasetemp()
    folder = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    with FileLock(folder / "demo.lock"):
        if not (kept := folder / "demo.pickle").exists():
            kept.write_bytes(pickle.dumps(reporter.build(DEMO, out=folder / "demo" / "bundle")))
    return pickle.loads(kept.read_bytes())


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    program = shutil.which("chromium") or shutil.which("chromium-browser")
    needs("Chromium, to open the HTML", program)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)
