"""Market-risk reports from a bank's positions. Only the names in `__all__` are public."""

from typing import TYPE_CHECKING

from reporter.errors import BuildError, InputError

if TYPE_CHECKING:
    from reporter.api import build, compute, load_results, replicate, verify

__all__ = ["BuildError", "InputError", "build", "compute", "load_results", "replicate", "verify"]


def __getattr__(name: str) -> object:
    # Late, so that `reporter --help` does not wait for pandas.
    if name in __all__:
        from reporter import api

        return getattr(api, name)
    raise AttributeError(f"module 'reporter' has no attribute {name!r}")
