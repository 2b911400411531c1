"""Market-risk reports from a bank's positions. Only the names in `__all__` are public."""

from importlib import import_module
from typing import TYPE_CHECKING

from reporter.errors import BuildError, InputError

if TYPE_CHECKING:
    from reporter.api import build, compute, load_results, replicate, verify
    from reporter.workflows.plain_series import backtest_var, value_at_risk

__all__ = [
    "BuildError",
    "InputError",
    "backtest_var",
    "build",
    "compute",
    "load_results",
    "replicate",
    "value_at_risk",
    "verify",
]


def __getattr__(name: str) -> object:
    # Late, so that `reporter --help` does not wait for pandas.
    if name in __all__:
        on_series = name in ("backtest_var", "value_at_risk")
        module = "workflows.plain_series" if on_series else "api"
        return getattr(import_module(f"reporter.{module}"), name)
    raise AttributeError(f"module 'reporter' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
