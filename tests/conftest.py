import pytest
from hypothesis import settings

import reporter

pytest.register_assert_rewrite("tests.projects", "tests.documents")
from tests.projects import DEMO, Project  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--approve", action="store_true", help="write the golden files anew")


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "project")


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo bank's bundle, built once."""
    return reporter.build(DEMO, out=tmp_path_factory.mktemp("demo") / "bundle")
