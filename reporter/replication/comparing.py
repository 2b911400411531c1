"""Sets a printed figure beside the recomputed and the corrected one."""

import io
import tomllib
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from reporter.base.resources import EXAMPLES
from reporter.load.files import File, Files, Originals
from reporter.results.replication import Comparison

Figures = float | Iterable[float] | None
PRINTED = "printed.toml"


class Sources:
    """The papers' tables and printed figures, each read once for the bundle."""

    def __init__(self, files: Files | None = None) -> None:
        folder = EXAMPLES / "papers"
        printed = File(PRINTED, (folder / PRINTED).read_bytes())
        self.files = files or Files(folder, kept=Originals(settings=printed, settings_name=PRINTED))

    @cached_property
    def printed(self) -> dict[str, Any]:
        return tomllib.loads(self.files.kept.settings.data.decode())

    def table(self, name: str) -> pd.DataFrame:
        return pd.read_csv(io.BytesIO(self.files.one(f"{name}.csv").data), index_col=0)


def compare(
    id: str,
    digits: int,
    printed: Figures | str = None,
    recomputed: Figures = None,
    corrected: Figures = None,
    *,
    subject: str = "",
    rounded_inputs: bool = False,
    **details: float | str,
) -> Comparison:
    """With `rounded_inputs`, the paper worked from more digits than it prints: 0.01% is allowed."""
    shown = printed if isinstance(printed, str) else _listed(printed)
    again, matches = _listed(recomputed), None
    if isinstance(shown, list) and again:
        # Half a unit of the last digit printed.
        places = max(len(f"{value:.10f}".rstrip("0").partition(".")[2]) for value in shown)
        matches = np.allclose(again, shown, rtol=1e-4 * rounded_inputs, atol=0.5001 * 10**-places)
    return Comparison.explained(
        "not_recomputable",
        id=id,
        subject=subject,
        digits=digits,
        printed=shown,
        recomputed=again,
        corrected=_listed(corrected),
        matches=matches,
        details=details,
    )


def _listed(figures: Figures) -> list[float] | None:
    if figures is None:
        return None
    return (
        [float(value) for value in figures] if isinstance(figures, Iterable) else [float(figures)]
    )
